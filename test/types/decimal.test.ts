import fc from "fast-check";
import { expect, test } from "vitest";
import { Decimal, type RoundingMode } from "../../src/types/decimal.js";

test.each([
  ["1.50", "1.50"],
  ["-.5", "-0.5"],
  ["2e3", "2000"],
  ["+7.", "7"],
  [0.1, "0.1"],
  [1e-7, "0.0000001"],
  [10n ** 20n, "100000000000000000000"],
])("reads %s", (given, text) => expect(new Decimal(given).toString()).toBe(text));

test.each(["", ".", "1,5", "1e999999999", NaN, Infinity])("refuses %s", (given) => {
  expect(() => new Decimal(given)).toThrow(/not a decimal/);
});

test("arithmetic is exact", () => {
  expect(new Decimal("0.1").plus("0.2").toString()).toBe("0.3");
  expect(new Decimal("1.10").times("-1.1").toString()).toBe("-1.210");
  expect(new Decimal(2).dividedBy(3, 4).toString()).toBe("0.6667");
  expect(new Decimal("-7.5").mod(2).toString()).toBe("-1.5");
  expect(() => new Decimal(1).dividedBy(0)).toThrow(/DIVIDE_BY_ZERO/);
});

test.each<[RoundingMode, string]>([
  ["halfUp", "3 -3 2"],
  ["halfEven", "2 -2 2"],
  ["up", "3 -3 3"],
  ["down", "2 -2 2"],
  ["ceiling", "3 -2 3"],
  ["floor", "2 -3 2"],
])("rounds %s", (mode, expected) => {
  expect(["2.5", "-2.5", "2.1"].map((text) => new Decimal(text).round(0, mode)).join(" ")).toBe(expected);
});

test("compares as a number, and is a string in JSON", () => {
  expect(new Decimal("9") < new Decimal("10")).toBe(true);
  expect(new Decimal("1.5").equals("1.50")).toBe(true);
  expect(JSON.stringify([new Decimal("1.50")])).toBe('["1.50"]');
});

test("text and subtraction undo what they should", () => {
  const decimals = fc.tuple(fc.bigInt(), fc.nat(40)).map(([digits, scale]) => new Decimal(digits, scale));
  fc.assert(
    fc.property(decimals, decimals, (a, b) => {
      expect(new Decimal(a.toString())).toEqual(a);
      expect(a.plus(b).minus(b).equals(a)).toBe(true);
    }),
    { seed: 1 },
  );
});
