// The entry point of the thread that reads the shell's keys while the main thread cannot.
import { parentPort, workerData } from "node:worker_threads";
import { watchKeys } from "./cli/shell/watchdog.js";

watchKeys(workerData as Int32Array, (keys) => parentPort!.postMessage(keys));
