import fc from "fast-check";
import { expect, test } from "vitest";
import { toWhole, type Whole } from "../../src/types/value.js";
import { decimalToDouble, doubleToDecimal, parseScaled, rescale } from "../../src/values/decimal.js";
import { decimalToText, doubleToText, floatToText, parseDouble, parseWhole } from "../../src/values/number-text.js";
import * as W from "../../src/values/whole.js";

const RUNS = { seed: 20240229, numRuns: 2000 };

const near = (centre: bigint): fc.Arbitrary<bigint> => fc.bigInt(centre - 3n, centre + 3n);
const integer = fc.oneof(
  near(0n),
  near(2n ** 53n),
  near(-(2n ** 53n)),
  fc.bigInt(-(2n ** 28n), 2n ** 28n),
  fc.bigInt(-(2n ** 53n), 2n ** 53n),
  fc.bigInt(-(2n ** 127n), 2n ** 127n),
);
const size = (value: bigint): bigint => (value < 0n ? -value : value);
const floorOf = (a: bigint, b: bigint): bigint => a / b - (a % b !== 0n && a < 0n !== b < 0n ? 1n : 0n);
const halfUp = (a: bigint, b: bigint): bigint =>
  ((2n * size(a) + size(b)) / (2n * size(b))) * (a < 0n === b < 0n ? 1n : -1n);

test.each<[string, (a: Whole, b: Whole) => Whole, (a: bigint, b: bigint) => bigint]>([
  ["add", W.add, (a, b) => a + b],
  ["subtract", W.subtract, (a, b) => a - b],
  ["multiply", W.multiply, (a, b) => a * b],
  ["quotient", W.quotient, (a, b) => a / b],
  ["remainder", W.remainder, (a, b) => a % b],
  ["floorDiv", W.floorDiv, floorOf],
  ["floorMod", W.floorMod, (a, b) => a - b * floorOf(a, b)],
  ["divide, half up", W.divide, halfUp],
  ["divide, ceiling", (a, b) => W.divide(a, b, "ceiling"), (a, b) => -floorOf(-a, b)],
])("%s agrees with BigInt, and gives a number whenever that is exact", (_, actual, expected) => {
  const divisor = integer.filter((value) => value !== 0n);
  fc.assert(
    fc.property(integer, divisor, (a, b) => Object.is(actual(toWhole(a), toWhole(b)), toWhole(expected(a, b)))),
    RUNS,
  );
});

test("a tie goes to the even neighbour", () => {
  expect([5, 15, 25, -25, -35].map((value) => W.divide(value, 10, "halfEven"))).toEqual([0, 2, 2, -2, -4]);
});

test("a decimal survives being written and read", () => {
  fc.assert(
    fc.property(integer, fc.nat(38), (value, scale) => {
      expect(parseScaled(decimalToText(toWhole(value), scale))).toEqual({ unscaled: toWhole(value), scale });
    }),
    RUNS,
  );
});

test("a decimal becomes the nearest double", () => {
  fc.assert(
    fc.property(
      integer,
      fc.nat(38),
      (value, scale) => decimalToDouble(toWhole(value), scale) === Number(`${value}e-${scale}`),
    ),
    RUNS,
  );
});

test("a double is rounded by the digits that it is written with", () => {
  fc.assert(
    fc.property(fc.bigInt(-(10n ** 14n), 10n ** 14n), fc.nat(6), (tens, scale) => {
      const tie = tens * 10n + 5n;
      fc.pre(size(tie) < 10n ** 15n);
      return doubleToDecimal(Number(`${tie}e-${scale + 1}`), scale) === toWhole(halfUp(tie, 10n));
    }),
    RUNS,
  );
});

test("a vast negative exponent rounds to nothing at once", () => {
  expect([rescale(7, 2_000_000_000, 2), rescale(7, 2_000_000_000, 2, "ceiling")]).toEqual([0, 1]);
});

test("doubles and floats are written as Java writes them", () => {
  expect([1, -0, 0.001, 0.0001, 9999999, 1e7, 2e23, Number.MIN_VALUE, -Infinity].map(doubleToText).join(" ")).toBe(
    "1.0 -0.0 0.001 1.0E-4 9999999.0 1.0E7 2.0E23 4.9E-324 -Infinity",
  );
  expect([0.1, 16777216, 3.4028235e38, 2 ** -149].map((value) => floatToText(Math.fround(value))).join(" ")).toBe(
    "0.1 1.6777216E7 3.4028235E38 1.4E-45",
  );
});

test("a float survives being written and read", () => {
  fc.assert(
    fc.property(fc.float(), (value) => Object.is(Math.fround(parseDouble(floatToText(value))!), value)),
    RUNS,
  );
});

test("text that only JavaScript takes for a number is refused", () => {
  for (const text of ["", " ", "0x10", "1_000", "1e", "--1", "1n"]) {
    expect([parseDouble(text), parseWhole(text), parseScaled(text)], text).toEqual([null, null, null]);
  }
});
