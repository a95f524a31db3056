// XXH64, as its specification gives it. A bigint would allocate at every step, so words are kept as two halves.

/** 64 bits, changed in place. */
export class Word {
  constructor(
    public high = 0,
    public low = 0,
  ) {}

  set(high: number, low: number): this {
    this.high = high | 0;
    this.low = low | 0;
    return this;
  }

  add({ high, low }: Word): this {
    const carry = ((this.low & low) | ((this.low | low) & ~(this.low + low))) >>> 31;
    return this.set(this.high + high + carry, this.low + low);
  }

  times({ high, low }: Word): this {
    const product = Math.imul(this.low, low);
    // The double is off by far less than 2^31, so rounding gives the exact upper half.
    const upper = ((this.low >>> 0) * (low >>> 0) - (product >>> 0)) * 2 ** -32 + 0.5;
    return this.set((upper | 0) + Math.imul(this.high, low) + Math.imul(this.low, high), product);
  }

  xor(high: number, low: number): this {
    return this.set(this.high ^ high, this.low ^ low);
  }

  /** To the left, by 1 to 31 bits. */
  rotate(bits: number): this {
    const { high, low } = this;
    return this.set((high << bits) | (low >>> (32 - bits)), (low << bits) | (high >>> (32 - bits)));
  }
}

const PRIME_1 = new Word().set(0x9e3779b1, 0x85ebca87);
const MINUS_PRIME_1 = new Word(-1, -1).times(PRIME_1);
const PRIME_2 = new Word().set(0xc2b2ae3d, 0x27d4eb4f);
const PRIME_3 = new Word().set(0x165667b1, 0x9e3779f9);
const PRIME_4 = new Word().set(0x85ebca77, 0xc2b2ae63);
const PRIME_5 = new Word().set(0x27d4eb2f, 0x165667c5);
const STRIPE = 32;
const LANE_ROTATIONS = [1, 7, 12, 18];

const input = new Word();
const lanes = LANE_ROTATIONS.map(() => new Word());

const intAt = (bytes: Uint8Array, at: number): number =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
const wordAt = (bytes: Uint8Array, at: number): Word => input.set(intAt(bytes, at + 4), intAt(bytes, at));

function mixIn(hash: Word, word: Word): Word {
  word.times(PRIME_2).rotate(31).times(PRIME_1);
  return hash.xor(word.high, word.low);
}

function hashStripes(bytes: Uint8Array, length: number, hash: Word): void {
  for (const lane of lanes) lane.set(hash.high, hash.low);
  lanes[0].add(PRIME_1).add(PRIME_2);
  lanes[1].add(PRIME_2);
  lanes[3].add(MINUS_PRIME_1);
  for (let at = 0; at < length - (length % STRIPE); at += 8)
    lanes[(at >> 3) & 3].add(wordAt(bytes, at).times(PRIME_2)).rotate(31).times(PRIME_1);
  hash.set(0, 0);
  for (let i = 0; i < lanes.length; i++) hash.add(input.set(lanes[i].high, lanes[i].low).rotate(LANE_ROTATIONS[i]));
  for (const lane of lanes) mixIn(hash, lane).times(PRIME_1).add(PRIME_4);
}

/** Turns the seed in `hash` into the hash of the first `length` bytes. */
export function xxhashBytes(bytes: Uint8Array, length: number, hash: Word): Word {
  if (length >= STRIPE) hashStripes(bytes, length, hash);
  else hash.add(PRIME_5);
  hash.add(input.set(0, length));
  let at = length - (length % STRIPE);
  for (; at + 8 <= length; at += 8) mixIn(hash, wordAt(bytes, at)).rotate(27).times(PRIME_1).add(PRIME_4);
  for (; at + 4 <= length; at += 4) {
    input.set(0, intAt(bytes, at)).times(PRIME_1);
    hash.xor(input.high, input.low).rotate(23).times(PRIME_2).add(PRIME_3);
  }
  for (; at < length; at++) {
    input.set(0, bytes[at]).times(PRIME_5);
    hash.xor(input.high, input.low).rotate(11).times(PRIME_1);
  }
  hash.xor(0, hash.high >>> 1).times(PRIME_2);
  hash.xor(hash.high >>> 29, (hash.high << 3) | (hash.low >>> 29)).times(PRIME_3);
  return hash.xor(0, hash.high);
}
