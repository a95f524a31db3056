// Code that moves `at` on through `view`, four bytes at a time. It sets `byte` to the one that it stops at, and uses `word`.
// A subtraction sets the top bit of each byte where it borrows, and the lowest such byte is exact.

const inEachByte = (byte: number): number => Math.imul(byte, 0x01010101);

function findCode(stops: string): string {
  return `for (; ; at += 4) { word = view.getInt32(at, true); if ((word = ${stops} & 0x80808080) !== 0) break; }
    byte = bytes[(at += (31 - Math.clz32(word & -word)) >> 3)];`;
}

/** Stops at any of some ASCII bytes, or at a byte below a bound. */
export function findByteCode(bytes: readonly number[], below: number): string {
  const tests = bytes.map((byte) => `((word ^ ${inEachByte(byte)}) - 0x01010101)`);
  return findCode(`(${[...tests, `(word - ${inEachByte(below)})`].join(" | ")}) & ~word`);
}

export const FIND_NON_DIGIT_CODE = findCode("(((word ^ 0x30303030) + 0x76767676) | word)");
