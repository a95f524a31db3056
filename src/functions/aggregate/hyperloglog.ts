// HyperLogLog over the hash that Spark uses, so that the registers, and nearly always the estimate, are Spark's.
import type { StateFold } from "../../plan/function-definition.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { hasher, SEED, XXHASH } from "../math/value-hash.js";
import { Word } from "../math/xxhash.js";

/** The bits of a hash that choose a register, for a relative standard deviation. */
export const indexBitsFor = (deviation: number): number => Math.ceil(2 * Math.log2(1.106 / deviation));

const SMALL_ALPHAS: Readonly<Record<number, number>> = { 16: 0.673, 32: 0.697, 64: 0.709 };
const MOST_CORRECTED_REGISTERS = 1 << 18;
const CORRECTION_ROUNDS = 8;

/** The raw estimate, per register, that is to be expected when each register has had `load` values on average. */
function expectedRaw(load: number): number {
  let mean = 0;
  for (let rank = 0; rank < 32; rank++) mean += Math.exp(-load / 2 ** rank) / 2 ** (rank + 1);
  return 1 / (2 * Math.LN2 * mean);
}

/** Spark looks the bias up in a table of measurements. This works it out, so here the two differ slightly. */
function unbiased(raw: number): number {
  let load = raw;
  for (let round = 0; round < CORRECTION_ROUNDS; round++) load += raw - expectedRaw(load);
  return load;
}

function estimate(registers: Uint8Array): number {
  const size = registers.length;
  let [total, empty] = [0, 0];
  for (const rank of registers) {
    if (rank === 0) empty++;
    else total += 2 ** -rank;
  }
  const raw = ((SMALL_ALPHAS[size] ?? 0.7213 / (1 + 1.079 / size)) * size) / (total + empty);
  if (empty > 0 && raw <= 2.5) return size * Math.log(size / empty);
  return size * (raw < 5 && size <= MOST_CORRECTED_REGISTERS ? unbiased(raw) : raw);
}

export function distinctCountFold(type: SqlType, indexBits: number): StateFold<Uint8Array> {
  const [hashOf, word] = [hasher(type, XXHASH), new Word()];
  return {
    zero: () => new Uint8Array(1 << indexBits),
    add(registers, value: Value) {
      const { high, low } = hashOf(value, word.set(0, SEED));
      const rest = high << indexBits;
      const rank = 1 + (rest === 0 ? 32 - indexBits + Math.clz32(low) : Math.clz32(rest));
      const index = high >>> (32 - indexBits);
      if (rank > registers[index]) registers[index] = rank;
      return registers;
    },
    merge(registers, later) {
      for (let index = 0; index < later.length; index++)
        if (later[index] > registers[index]) registers[index] = later[index];
      return registers;
    },
    finish: (registers) => Math.round(estimate(registers)),
  };
}
