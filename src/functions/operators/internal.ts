export { castCall } from "./cast.js";
