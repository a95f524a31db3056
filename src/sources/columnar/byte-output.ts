import { viewOf } from "../../batch/take.js";
import type { Whole } from "../../types/value.js";

/** Bytes that grow as they are appended. */
export class ByteOutput {
  bytes = new Uint8Array(256);
  view = viewOf(this.bytes);
  length = 0;

  /** Makes room for so many more bytes. It may replace `bytes` and `view`. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(this.length + count, this.bytes.length * 2));
    larger.set(this.written());
    [this.bytes, this.view] = [larger, viewOf(larger)];
  }

  /** Lengthens the output by bytes that the caller sets, and gives where they begin. */
  extend(count: number): number {
    this.reserve(count);
    return (this.length += count) - count;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  append(bytes: Uint8Array): void {
    const at = this.extend(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** Little-endian. */
  uint32(value: number): void {
    const at = this.extend(4);
    this.view.setUint32(at, value, true);
  }

  varint(value: Whole): void {
    for (; typeof value === "bigint" && value > 127n; value >>= 7n) this.byte(Number(value & 127n) | 128);
    let rest = Number(value);
    for (; rest > 127; rest = Math.floor(rest / 128)) this.byte((rest & 127) | 128);
    this.byte(rest);
  }

  signedVarint(value: Whole): void {
    this.varint(toZigzag(value));
  }

  /** A view, which later changes may overwrite. */
  written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}

export function toZigzag(value: Whole): Whole {
  if (typeof value === "number" && Math.abs(value) < 2 ** 52) return value < 0 ? -2 * value - 1 : 2 * value;
  return value < 0 ? -2n * BigInt(value) - 1n : 2n * BigInt(value);
}
