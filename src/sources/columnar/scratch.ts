// Working memory for the WebAssembly kernels. What lies in it is good until the next `clearScratch()` on this thread,
// so it must be copied or decoded before any `yield` or `await`.
import { KERNELS_BASE64 } from "./kernels-binary.js";

/** See kernels.wat. Arguments are addresses. */
export interface Kernels {
  snappy(from: number, end: number, out: number, outEnd: number): number;
  lz4(from: number, end: number, start: number, out: number, outEnd: number): number;
  runs(from: number, end: number, width: number, out: number, outEnd: number): number;
  byteArrays(from: number, end: number, ends: number, endsEnd: number, out: number): number;
}

// Node's types leave this global out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

const PAGE_BYTES = 1 << 16;
/** What a kernel may touch past the end of a range. */
const SLACK_BYTES = 256;
const FIRST_BYTES = 1 << 23;
const MAX_KEPT_BYTES = 1 << 26;
/** Addresses must stay positive as 32-bit integers. */
const MAX_BYTES = 2 ** 31 - PAGE_BYTES;

let compiled: object | undefined;
let current: { readonly kernels: Kernels; readonly buffer: ArrayBuffer } | undefined;
let used = 0;

export function clearScratch(): void {
  used = 0;
  if (current && current.buffer.byteLength > MAX_KEPT_BYTES) current = undefined;
}

/** A memory that is too small is replaced, since growing it would empty the views that callers still hold. */
function reserve(bytes: number): NonNullable<typeof current> {
  const needed = bytes + 4 * SLACK_BYTES;
  if (current && used + needed <= current.buffer.byteLength) return current;
  if (needed > MAX_BYTES) throw new Error(`a block needs ${bytes} bytes of working memory, which is over the limit.`);
  const size = Math.min(MAX_BYTES, Math.max(FIRST_BYTES, 2 * (used + needed)));
  const memory = new WebAssembly.Memory({ initial: Math.ceil(size / PAGE_BYTES) });
  compiled ??= new WebAssembly.Module(Buffer.from(KERNELS_BASE64, "base64"));
  used = 0;
  return (current = {
    kernels: new WebAssembly.Instance(compiled, { host: { memory } }).exports,
    buffer: memory.buffer,
  });
}

function claim(buffer: ArrayBuffer, length: number): Uint8Array {
  const bytes = new Uint8Array(buffer, used, length);
  used += (length + SLACK_BYTES) & ~15;
  return bytes;
}

export const scratchBytes = (length: number): Uint8Array => claim(reserve(length).buffer, length);

export interface KernelCall {
  readonly kernels: Kernels;
  /** The addresses of the input. */
  readonly from: number;
  readonly end: number;
  /** Aligned for any typed array. */
  readonly output: Uint8Array;
}

/** Puts the input where a kernel can read it, unless it is there already, and sets room aside for the output. */
export function prepareCall(input: Uint8Array, outputBytes: number): KernelCall {
  const { kernels, buffer } = reserve(input.length + outputBytes);
  const placed = input.buffer === buffer ? input : claim(buffer, input.length);
  if (placed !== input) placed.set(input);
  return {
    kernels,
    from: placed.byteOffset,
    end: placed.byteOffset + placed.length,
    output: claim(buffer, outputBytes),
  };
}
