/** The id of a key that a table does not hold. */
export const ABSENT = -1;

/**
 * Open addressing, as pairs of (id + 1, hash), at most half full. The hash beside the id spares a look at most keys
 * that differ, and lets the table grow without the keys.
 */
export function grownSlots(slots: Int32Array, keys: number): Int32Array {
  if (keys * 4 <= slots.length) return slots;
  const grown = new Int32Array(2 ** Math.ceil(Math.log2(keys * 4)));
  const mask = grown.length - 2;
  for (let from = 0; from < slots.length; from += 2) {
    if (slots[from] === 0) continue;
    let slot = (slots[from + 1] << 1) & mask;
    while (grown[slot] !== 0) slot = (slot + 2) & mask;
    grown[slot] = slots[from];
    grown[slot + 1] = slots[from + 1];
  }
  return grown;
}

/** The array itself if it has the length, and else a copy that at least doubles it. */
export function withRoom<A extends Int32Array | Uint8Array | Float64Array>(array: A, length: number): A {
  if (length <= array.length) return array;
  const grown = new (array.constructor as new (length: number) => A)(Math.max(length, array.length * 2));
  grown.set(array);
  return grown;
}
