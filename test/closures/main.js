import { faultsOf } from "./run-cases.js";

const library = process.argv[2];
import(library).then((closures) => faultsOf(closures, library)).then((faults) => console.log(JSON.stringify(faults)));
