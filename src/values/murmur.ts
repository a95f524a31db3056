// MurmurHash3 (x86, 32 bits) as Spark computes it.
import type { Whole } from "../types/value.js";
import { wrapInt } from "./whole.js";

const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));

function mix(hash: number, word: number): number {
  const scrambled = Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotate(hash ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

function finish(state: number, length: number): number {
  let hash = state ^ length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export const murmurInt = (value: number, seed: number): number => finish(mix(seed, value), 4);

export function murmurLong(value: Whole, seed: number): number {
  const high = typeof value === "number" ? Math.floor(value / 2 ** 32) : Number(value >> 32n);
  return finish(mix(mix(seed, wrapInt(value)), high), 8);
}

export function murmurBytes(bytes: Uint8Array, seed: number): number {
  let hash = seed;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    hash = mix(hash, bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24));
  }
  // Spark departs from the standard here: each byte left over counts as a whole word, with its sign.
  for (; at < bytes.length; at++) hash = mix(hash, (bytes[at] << 24) >> 24);
  return finish(hash, bytes.length);
}
