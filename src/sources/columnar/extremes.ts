// The least and greatest values that a writer has been given, for a file's statistics.
import { bytesOf } from "../../batch/build.js";
import type { BytesVector } from "../../batch/vector.js";
import type { Whole } from "../../types/value.js";

export class NumberExtremes {
  private min: Whole = Infinity;
  private max: Whole = -Infinity;
  private hasNaN = false;

  add(data: ArrayLike<Whole>): void {
    if (!ArrayBuffer.isView(data)) return this.addWholes(data);
    // A loop that has seen other arrays or bigints runs several times slower.
    const doubles = data instanceof Float64Array ? data : new Float64Array(data as ArrayLike<number>);
    let min = Infinity;
    let max = -Infinity;
    for (let i = 0; i < doubles.length; i++) {
      const value = doubles[i];
      if (value < min) min = value;
      if (value > max) max = value;
      if (value !== value) this.hasNaN = true;
    }
    if (min <= max) this.addWholes([min, max]);
  }

  private addWholes(data: ArrayLike<Whole>): void {
    let { min, max } = this;
    for (let i = 0; i < data.length; i++) {
      const value = data[i];
      if (value < min) min = value;
      if (value > max) max = value;
    }
    [this.min, this.max] = [min, max];
  }

  merge(other: NumberExtremes): void {
    this.hasNaN ||= other.hasNaN;
    this.addWholes(other.bounds() ?? []);
  }

  /** There are none with a NaN, since readers differ on where it belongs. */
  bounds(): readonly [min: Whole, max: Whole] | undefined {
    return this.hasNaN || this.min > this.max ? undefined : [this.min, this.max];
  }
}

function compareRange(bytes: Uint8Array, from: number, to: number, other: Uint8Array): number {
  const length = Math.min(to - from, other.length);
  for (let i = 0; i < length; i++) if (bytes[from + i] !== other[i]) return bytes[from + i] - other[i];
  return to - from - other.length;
}

/** Longer bounds are left out, to keep footers small. */
const MAX_BOUND_BYTES = 1024;

export class BytesExtremes {
  private min?: Uint8Array;
  private max?: Uint8Array;

  add({ bytes, offsets }: BytesVector): void {
    let { min, max } = this;
    for (let i = 1; i < offsets.length; i++) {
      const from = offsets[i - 1];
      const to = offsets[i];
      if (!min || compareRange(bytes, from, to, min) < 0) min = bytes.subarray(from, to);
      if (!max || compareRange(bytes, from, to, max) > 0) max = bytes.subarray(from, to);
    }
    if (min && min !== this.min) this.min = new Uint8Array(min);
    if (max && max !== this.max) this.max = new Uint8Array(max);
  }

  merge({ min, max }: BytesExtremes): void {
    if (min && max) this.add(bytesOf([min, max]));
  }

  bounds(): readonly [min: Uint8Array, max: Uint8Array] | undefined {
    const { min, max } = this;
    return min && max && Math.max(min.length, max.length) <= MAX_BOUND_BYTES ? [min, max] : undefined;
  }
}
