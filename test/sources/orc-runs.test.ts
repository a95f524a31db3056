// The bytes are worked out from the ORC specification's description of each run.
import { expect, test } from "vitest";
import { BitRuns, ByteRuns, IntegerRuns } from "../../src/sources/orc/runs.js";

const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");

test.each<[string, 1 | 2, boolean, string, (number | bigint)[]]>([
  ["steps, then literals", 1, false, "01 fe 0a fe 05 8101", [10, 8, 6, 4, 5, 129]],
  ["a short repeat", 2, true, "08 0103", [-130, -130, -130]],
  ["a short repeat of 64 bits", 2, true, "38 ffffffffffffffff", Array(3).fill(-(2n ** 63n))],
  ["direct values of 3 bits", 2, false, "44 02 bc 80", [5, 7, 1]],
  ["falling steps", 2, false, "c6 03 64 03 5a", [100, 98, 93, 83]],
  ["steps past 2^53", 2, false, "c0 02 feffffffffffff0f 02", [2 ** 53 - 2, 2 ** 53 - 1, 2n ** 53n]],
  ["a patch on a negative base", 2, true, "86 03 05 21 85 1234 bf", [-4, -3, 63 * 16 + 3 - 5, -1]],
])("integers: %s", (_, version, isSigned, bytes, values) => {
  const runs = new IntegerRuns(hex(bytes), isSigned, version);
  expect([...runs.read(1).data, ...runs.read(values.length - 1).data]).toEqual(values);
  expect(() => runs.read(1)).toThrow(/ends in the middle/);
});

test("bytes and bits go on from where the last read stopped", () => {
  const bytes = new ByteRuns(hex("01 07 fe 08 09"));
  expect([...bytes.read(3), ...bytes.read(3)]).toEqual([7, 7, 7, 7, 8, 9]);
  const bits = new BitRuns(hex("fe a1 80"));
  expect([...bits.read(3), ...bits.read(2), ...bits.read(5)]).toEqual([1, 0, 1, 0, 0, 0, 0, 1, 1, 0]);
});
