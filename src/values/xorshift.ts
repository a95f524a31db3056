import type { Whole } from "../types/value.js";
import { murmurBytes } from "./murmur.js";

/** Scala's seed for hashing arrays. */
const ARRAY_SEED = 0x3c074a61;

/** Spark's random numbers: the same seed gives the same sequence. The 64 bits of state are kept as two halves. */
export class XorShiftRandom {
  private low: number;
  private high: number;
  private spareGaussian: number | undefined;

  constructor(seed: Whole) {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(BigInt.asIntN(64, BigInt(seed)));
    this.low = murmurBytes(bytes, ARRAY_SEED);
    this.high = murmurBytes(bytes, this.low);
  }

  /** Up to 32 random bits, as a signed integer. */
  next(bits: number): number {
    let { low, high } = this;
    high ^= (high << 21) | (low >>> 11);
    low ^= low << 21;
    low ^= high >>> 3;
    this.high = high ^ ((high << 4) | (low >>> 28));
    this.low = low ^ (low << 4);
    return this.low & (-1 >>> (32 - bits));
  }

  /** From 0 up to, but not including, 1. */
  nextDouble(): number {
    return (this.next(26) * 2 ** 27 + this.next(27)) / 2 ** 53;
  }

  /** Marsaglia's polar method, which gives two values at a time. */
  nextGaussian(): number {
    const spare = this.spareGaussian;
    this.spareGaussian = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const x = 2 * this.nextDouble() - 1;
      const y = 2 * this.nextDouble() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spareGaussian = y * factor;
      return x * factor;
    }
  }
}
