// ORC's run-length encodings.
import type { NumberVector, ValueVector } from "../../batch/vector.js";
import { toWhole, type Whole } from "../../types/value.js";
import { add, wrapLong } from "../../values/whole.js";
import { ByteInput, endedEarly, fromZigzag } from "../columnar/byte-input.js";
import { newDoubles, numbers } from "../columnar/vectors.js";
import { BIT_WIDTHS, MAX_RUN, MIN_REPEAT, Run } from "./definitions.js";

export class ByteRuns {
  private readonly input: ByteInput;
  private left = 0;
  /** -1 in a run of literals. */
  private repeated = -1;

  constructor(bytes: Uint8Array) {
    this.input = new ByteInput(bytes);
  }

  read(count: number): Uint8Array {
    const { input } = this;
    if (count > this.left + 65 * input.remaining) throw endedEarly();
    const bytes = new Uint8Array(count);
    for (let at = 0; at < count;) {
      if (this.left === 0) {
        const header = input.byte();
        this.left = header < 128 ? header + MIN_REPEAT : 256 - header;
        this.repeated = header < 128 ? input.byte() : -1;
      }
      const length = Math.min(this.left, count - at);
      if (this.repeated < 0) bytes.set(input.take(length), at);
      else bytes.fill(this.repeated, at, at + length);
      at += length;
      this.left -= length;
    }
    return bytes;
  }
}

/** Bits, highest first, in runs of bytes. */
export class BitRuns {
  private readonly runs: ByteRuns;
  private current = 0;
  private bitsLeft = 0;

  constructor(bytes: Uint8Array) {
    this.runs = new ByteRuns(bytes);
  }

  read(count: number): Uint8Array {
    let { current, bitsLeft } = this;
    const bytes = this.runs.read(Math.max(0, Math.ceil((count - bitsLeft) / 8)));
    const flags = new Uint8Array(count);
    for (let i = 0, next = 0; i < count; i++) {
      if (bitsLeft === 0) {
        current = bytes[next++];
        bitsLeft = 8;
      }
      flags[i] = (current >> --bitsLeft) & 1;
    }
    [this.current, this.bitsLeft] = [current, bitsLeft];
    return flags;
  }
}

/** Big-endian numbers of one width, which are rounded if they pass 2^53. Gives the greatest. */
function unpack(bytes: Uint8Array, width: number, into: Float64Array, count: number): number {
  let greatest = 0;
  for (let i = 0, at = 0, pending = 0, bits = 0; i < count; i++) {
    let value = 0;
    for (let missing = width; missing > 0; missing -= 16) {
      const step = Math.min(missing, 16);
      for (; bits < step; bits += 8) pending = (pending << 8) | bytes[at++];
      bits -= step;
      value = value * (1 << step) + ((pending >>> bits) & ((1 << step) - 1));
    }
    into[i] = value;
    if (value > greatest) greatest = value;
  }
  return greatest;
}

const bigEndian = (bytes: Uint8Array): bigint => bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);

/** A run with any value as large as this is computed again, exactly. */
const SMALL = 2 ** 52;
const PATCH_GAP_ONLY = 255;

export type Integers = NumberVector | ValueVector;

export class IntegerRuns {
  private readonly input: ByteInput;
  private readonly run = new Float64Array(MAX_RUN);
  /** In place of `run`, where that cannot hold the values. */
  private wide?: readonly Whole[];
  private at = 0;
  private length = 0;

  constructor(
    bytes: Uint8Array,
    private readonly isSigned: boolean,
    private readonly version: 1 | 2,
  ) {
    this.input = new ByteInput(bytes);
  }

  read(count: number): Integers {
    if (count > this.length - this.at + (MAX_RUN / 4) * this.input.remaining) throw endedEarly();
    const [data, { run }] = [newDoubles(count), this];
    let large: [index: number, value: Whole][] | undefined;
    for (let done = 0; done < count;) {
      if (this.at === this.length) this.nextRun();
      const { at, wide } = this;
      const length = Math.min(this.length - at, count - done);
      if (wide) for (let i = 0; i < length; i++) (large ??= []).push([done + i, wide[at + i]]);
      else for (let i = 0; i < length; i++) data[done + i] = run[at + i];
      this.at += length;
      done += length;
    }
    if (!large) return numbers(data);
    const values: Whole[] = Array.from(data);
    for (const [index, value] of large) values[index] = value;
    return { kind: "values", data: values };
  }

  private nextRun(): void {
    const header = this.input.byte();
    this.at = 0;
    this.wide = undefined;
    if (this.version === 1) return this.readFirstVersion(header);
    if (header >> 6 === Run.repeat) return this.readRepeat(header);
    const widthCode = (header >> 1) & 31;
    this.length = (((header & 1) << 8) | this.input.byte()) + 1;
    if (header >> 6 === Run.direct) this.readDirect(BIT_WIDTHS[widthCode]);
    else if (header >> 6 === Run.patched) this.readPatched(BIT_WIDTHS[widthCode]);
    else this.readDelta(widthCode === 0 ? 0 : BIT_WIDTHS[widthCode]);
  }

  private decoded(code: Whole): Whole {
    return wrapLong(this.isSigned ? fromZigzag(code) : code);
  }

  private keep(values: readonly Whole[]): void {
    this.length = values.length;
    if (values.every((value) => typeof value === "number")) this.run.set(values);
    else this.wide = values;
  }

  private takePacked(width: number, count: number): Uint8Array {
    return this.input.take(Math.ceil((count * width) / 8));
  }

  private exactly(bytes: Uint8Array, width: number, count: number): Whole[] {
    // Widths past 32 bits are whole bytes.
    if (width > 32)
      return Array.from({ length: count }, (_, i) =>
        toWhole(bigEndian(bytes.subarray((i * width) / 8, ((i + 1) * width) / 8))),
      );
    unpack(bytes, width, this.run, count);
    return Array.from(this.run.subarray(0, count));
  }

  private fillSteps(first: Whole, step: Whole): void {
    const { run, length } = this;
    if (typeof first === "number" && typeof step === "number" && Math.abs(first) + Math.abs(step) * length < SMALL) {
      for (let i = 0; i < length; i++) run[i] = first + i * step;
    } else this.keep(Array.from({ length }, (_, i) => wrapLong(BigInt(first) + BigInt(i) * BigInt(step))));
  }

  private readFirstVersion(header: number): void {
    const { input } = this;
    if (header >= 128) return this.keep(Array.from({ length: 256 - header }, () => this.decoded(input.wideVarint())));
    const step = (input.byte() << 24) >> 24;
    this.length = header + MIN_REPEAT;
    this.fillSteps(this.decoded(input.wideVarint()), step);
  }

  private readRepeat(header: number): void {
    const bytes = this.input.take(((header >> 3) & 7) + 1);
    const code = bytes.length <= 6 ? bytes.reduce((value, byte) => value * 256 + byte, 0) : toWhole(bigEndian(bytes));
    this.length = (header & 7) + MIN_REPEAT;
    this.fillSteps(this.decoded(code), 0);
  }

  private readDirect(width: number): void {
    const { run, length } = this;
    const bytes = this.takePacked(width, length);
    if (unpack(bytes, width, run, length) >= SMALL)
      return this.keep(this.exactly(bytes, width, length).map((code) => this.decoded(code)));
    if (this.isSigned) for (let i = 0; i < length; i++) run[i] = run[i] & 1 ? -(run[i] + 1) / 2 : run[i] / 2;
  }

  /** Offsets from a base, of which a few have their high bits in a list of patches. */
  private readPatched(width: number): void {
    const { input, length } = this;
    const [third, fourth] = [input.byte(), input.byte()];
    const baseBytes = input.take((third >> 5) + 1);
    const magnitude = BigInt.asUintN(8 * baseBytes.length - 1, bigEndian(baseBytes));
    const base = toWhole(baseBytes[0] & 128 ? -magnitude : magnitude);
    const offsets = this.exactly(this.takePacked(width, length), width, length);
    const patchWidth = BIT_WIDTHS[third & 31];
    const entryWidth = BIT_WIDTHS.find((bits) => bits >= patchWidth + (fourth >> 5) + 1);
    if (entryWidth === undefined) throw new Error("a run of integers has patches of more than 64 bits.");
    let index = 0;
    for (const entry of this.exactly(this.takePacked(entryWidth, fourth & 31), entryWidth, fourth & 31)) {
      const [gap, patch] = [Number(BigInt(entry) >> BigInt(patchWidth)), BigInt.asUintN(patchWidth, BigInt(entry))];
      index += gap;
      if (gap === PATCH_GAP_ONLY && patch === 0n) continue;
      if (index >= length) throw new Error("a run of integers has a patch past its end.");
      offsets[index] = toWhole(BigInt(offsets[index]) | (patch << BigInt(width)));
    }
    this.keep(offsets.map((offset) => wrapLong(add(base, offset))));
  }

  /** The first step has a sign, which the rest share. With no width, they all equal it. */
  private readDelta(width: number): void {
    const { input, run, length } = this;
    const [first, step] = [this.decoded(input.wideVarint()), input.signedVarint()];
    if (width === 0 || length < 2) return this.fillSteps(first, step);
    const [bytes, sign] = [this.takePacked(width, length - 2), step < 0 ? -1 : 1];
    const greatest = unpack(bytes, width, run.subarray(2), length - 2);
    if (Math.abs(Number(first)) + Math.abs(Number(step)) + greatest * length < SMALL) {
      run[0] = Number(first);
      run[1] = run[0] + Number(step);
      for (let i = 2; i < length; i++) run[i] = run[i - 1] + sign * run[i];
      return;
    }
    const values = [first, wrapLong(add(first, step))];
    for (const delta of this.exactly(bytes, width, length - 2))
      values.push(wrapLong(BigInt(values.at(-1)!) + BigInt(sign) * BigInt(delta)));
    this.keep(values);
  }
}
