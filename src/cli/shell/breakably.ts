import { writeSync } from "node:fs";
import { runInThisContext } from "node:vm";

const KEY = "flintset shell entry";

/** A stream that is broken into in the middle of a write never writes again, so this goes around its state. */
function writeDirectly(stream: NodeJS.WriteStream & { fd: number }): () => void {
  const { write } = stream;
  const direct = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    const encoding = rest.find((arg) => typeof arg === "string") as BufferEncoding | undefined;
    const bytes = typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk;
    for (let at = 0; at < bytes.length;) at += writeSync(stream.fd, bytes, at);
    const done = rest.find((arg) => typeof arg === "function");
    if (done) process.nextTick(done, null);
    return true;
  };
  stream.write = direct;
  return () => stream.write === direct && (stream.write = write);
}

/** Runs code so that Ctrl-C can break into a loop that never yields. */
export function breakably<T>(run: () => T): T {
  if (!process.stdin.isRaw) return run();
  // Keys are not read meanwhile, so the terminal has to send the signal.
  process.stdin.setRawMode(false);
  // Windows' console takes UTF-8 only through the stream.
  const terminals = [process.stdout, process.stderr].filter(({ isTTY }) => isTTY && process.platform !== "win32");
  const undo = terminals.map(writeDirectly);
  Reflect.defineProperty(globalThis, KEY, { value: run, configurable: true });
  try {
    return runInThisContext(`this["${KEY}"]()`, { breakOnSigint: true, displayErrors: false }) as T;
  } finally {
    Reflect.deleteProperty(globalThis, KEY);
    for (const restore of undo) restore();
    process.stdin.setRawMode(true);
  }
}
