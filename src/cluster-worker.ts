// The entry point of Node.js on a cluster's executors. Its arguments are the two ends of its pipes to Python.
import { serveTasks } from "./connect/code/serve.js";
import * as library from "./index.js";

await serveTasks(Number(process.argv[2]), Number(process.argv[3]), library);
