// The entry point of the thread on which Node.js runs module hooks, for `flintset run` and the shell.
export { load, resolve } from "./cli/typescript/hooks.js";
