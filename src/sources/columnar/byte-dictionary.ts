import { copyBytes, viewOf } from "../../batch/take.js";
import { type BytesVector, type Vector, vectorLength } from "../../batch/vector.js";
import type { SqlType } from "../../types/sql-type.js";
import { ByteOutput } from "./byte-output.js";
import { bytesIn } from "./forms.js";
import { asBytes, newInts } from "./vectors.js";

const MIX = 0x9e3779b1;

function hashOf(view: DataView, from: number, to: number): number {
  let hash = to - from;
  for (; from + 4 <= to; from += 4) hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(from, true), MIX);
  for (; from < to; from++) hash = Math.imul(hash ^ view.getUint8(from), MIX);
  return Math.imul(hash ^ (hash >>> 16), MIX);
}

function areEqual(a: DataView, from: number, to: number, b: DataView, at: number): boolean {
  for (; from + 4 <= to; from += 4, at += 4) if (a.getInt32(from, true) !== b.getInt32(at, true)) return false;
  for (; from < to; from++, at++) if (a.getUint8(from) !== b.getUint8(at)) return false;
  return true;
}

/** Numbers distinct runs of bytes from 0, as they first come. */
export class ByteDictionary {
  size = 0;
  private readonly output = new ByteOutput();
  private bits = 6;
  /** Codes plus one, at most half full. */
  private slots = new Int32Array(1 << this.bits);
  private offsets = new Int32Array(1 << this.bits);
  /** The codes, plus one, of the entries of the last dictionary vector. */
  private known?: { readonly entries: Vector; readonly codes: Int32Array };

  get byteLength(): number {
    return this.output.length + 4 * this.size;
  }

  entries(): BytesVector {
    return {
      kind: "bytes",
      bytes: this.output.written(),
      offsets: this.offsets.subarray(0, this.size + 1),
      nulls: null,
    };
  }

  /** For values with no nulls. */
  codesOf({ bytes, offsets }: BytesVector): Int32Array {
    const [view, codes] = [viewOf(bytes), newInts(offsets.length - 1)];
    for (let i = 0; i < codes.length; i++) codes[i] = this.codeOf(view, offsets[i], offsets[i + 1]);
    return codes;
  }

  /** For strings or binary values with no nulls. An entry of the vector's own dictionary is looked up once. */
  codesOfBytes(vector: Vector, type: SqlType): Int32Array {
    if (vector.kind !== "dictionary" || vectorLength(vector.entries) > vector.codes.length)
      return this.codesOf(bytesIn(vector, type));
    const { entries } = vector;
    if (this.known?.entries !== entries) this.known = { entries, codes: new Int32Array(vectorLength(entries)) };
    const [{ bytes, offsets }, known] = [bytesIn(entries, type), this.known.codes];
    const [view, codes] = [viewOf(bytes), newInts(vector.codes.length)];
    for (let i = 0; i < codes.length; i++) {
      const entry = vector.codes[i];
      codes[i] = (known[entry] ||= this.codeOf(view, offsets[entry], offsets[entry + 1]) + 1) - 1;
    }
    return codes;
  }

  private codeOf(view: DataView, from: number, to: number): number {
    const { slots, offsets, output } = this;
    let slot = hashOf(view, from, to) >>> (32 - this.bits);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const code = slots[slot] - 1;
      if (offsets[code + 1] - offsets[code] === to - from && areEqual(view, from, to, output.view, offsets[code]))
        return code;
    }
    const at = output.extend(to - from);
    copyBytes(view, from, to, output.view, at);
    slots[slot] = ++this.size;
    offsets[this.size] = output.length;
    if (2 * this.size > slots.length) this.grow();
    return this.size - 1;
  }

  private grow(): void {
    const [slots, offsets] = [new Int32Array(1 << ++this.bits), new Int32Array(1 << this.bits)];
    offsets.set(this.offsets);
    for (let code = 0; code < this.size; code++) {
      let slot = hashOf(this.output.view, offsets[code], offsets[code + 1]) >>> (32 - this.bits);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = code + 1;
    }
    [this.slots, this.offsets] = [slots, offsets];
  }
}

/** Codes that wait until the size of their dictionary is known. */
export class CodeList {
  private readonly output = new ByteOutput();

  get length(): number {
    return this.output.length / 4;
  }

  append(codes: Int32Array): void {
    this.output.append(asBytes(codes));
  }

  /** Empties the list. The result is good until the next `append`. */
  drain(): Int32Array {
    const codes = new Int32Array(this.output.bytes.buffer, 0, this.length);
    this.output.length = 0;
    return codes;
  }
}
