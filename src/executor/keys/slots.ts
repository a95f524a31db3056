/** The id of a key that a table does not hold. */
export const ABSENT = -1;

/** The slots that open addressing needs to hold so many keys at most half full. */
export const slotsFor = (keys: number): number => 2 ** (32 - Math.clz32(2 * keys + 1));

/** The array itself if it has the length, and else a copy that at least doubles it. */
export function withRoom<A extends Int32Array | Uint8Array | Float64Array>(array: A, length: number): A {
  if (length <= array.length) return array;
  const grown = new (array.constructor as new (length: number) => A)(Math.max(length, array.length * 2));
  grown.set(array);
  return grown;
}
