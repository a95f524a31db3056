export { fitLength } from "./fit-length.js";
