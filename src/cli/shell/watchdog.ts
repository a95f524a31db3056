// In raw mode Ctrl-C is only a key, so a function that never returns would leave no way out of the shell. Breaking
// into it is no option: Node.js aborts if a promise's callback is terminated.
import { readSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";

const BEAT_MILLISECONDS = 250;
/** The main thread counts as stuck when it has missed this many beats. */
const MISSED_BEATS = 4;
const CTRL_C = 3;

/** On the main thread. Keys that were read on its behalf are handed back when it wakes. */
export function startWatchdog(onKeys: (keys: Buffer) => void): void {
  // There, reading a console would block.
  if (process.platform === "win32") return;
  const missed = new Int32Array(new SharedArrayBuffer(4));
  setInterval(() => Atomics.store(missed, 0, 0), BEAT_MILLISECONDS).unref();
  new Worker(createRequire(import.meta.url).resolve("#flintset-watchdog"), { workerData: missed, execArgv: [] })
    .on("message", (keys: Uint8Array) => onKeys(Buffer.from(keys)))
    .on("error", () => {})
    .unref();
}

function waitingKeys(): Buffer {
  const keys = Buffer.alloc(4096);
  try {
    return keys.subarray(0, readSync(0, keys));
  } catch {
    // Node.js has made the terminal non-blocking, so having no keys is an error.
    return Buffer.alloc(0);
  }
}

/** On the watchdog's thread. */
export function watchKeys(missed: Int32Array, handBack: (keys: Uint8Array) => void): void {
  let presses = 0;
  setInterval(() => {
    if (Atomics.add(missed, 0, 1) < MISSED_BEATS) return void (presses = 0);
    const keys = waitingKeys();
    if (keys.length > 0) handBack(keys);
    for (const key of keys) {
      if (key !== CTRL_C) continue;
      // Node.js restores the terminal's mode as it ends.
      if (++presses > 1) process.kill(process.pid, "SIGTERM");
      else writeSync(2, "\nA function is running, and the entry stops when it returns. Ctrl-C again ends the shell.\n");
    }
  }, BEAT_MILLISECONDS);
}
