import { toWhole, type Whole } from "../../types/value.js";

export const endedEarly = (): RangeError => new RangeError("its data ends in the middle of a value.");

/** Reads through bytes, and throws at their end. */
export class ByteInput {
  at = 0;

  constructor(readonly bytes: Uint8Array) {}

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  byte(): number {
    if (this.at >= this.bytes.length) throw endedEarly();
    return this.bytes[this.at++];
  }

  take(length: number): Uint8Array {
    if (!(length >= 0 && length <= this.remaining)) throw endedEarly();
    return this.bytes.subarray(this.at, (this.at += length));
  }

  /** Little-endian. */
  uint32(): number {
    return (this.byte() | (this.byte() << 8) | (this.byte() << 16) | (this.byte() << 24)) >>> 0;
  }

  /** An unsigned integer of up to 133 bits, seven to a byte with the lowest first. */
  wideVarint(): Whole {
    let value = 0;
    for (let scale = 1; scale < 2 ** 49; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    let wide = BigInt(value);
    for (let shift = 49n; shift < 133n; shift += 7n) {
      const byte = this.byte();
      wide |= BigInt(byte & 127) << shift;
      if (byte < 128) return toWhole(wide);
    }
    throw new Error("it has a number with no end.");
  }

  /** For counts and sizes, which are checked before use. */
  varint(): number {
    return Number(this.wideVarint());
  }

  signedVarint(): Whole {
    return fromZigzag(this.wideVarint());
  }
}

/** 0, 1, 2, 3 stand for 0, -1, 1, -2. */
export function fromZigzag(code: Whole): Whole {
  if (typeof code === "bigint") return toWhole((code >> 1n) ^ -(code & 1n));
  return code & 1 ? -(code + 1) / 2 : code / 2;
}
