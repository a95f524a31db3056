import { expect, test } from "vitest";
import { comparisonsOf, fieldsRead, methodFieldsRead } from "../../src/closures/index.js";
import { double } from "./imported.js";

const field = "c";
const net = (rate, { price, tax }) => rate * price + tax;
const walk = (row, n) => (n > 0 ? walk(row, n - 1) : row.end);
let calls = 0;

test.each([
  [(r) => r.a + r["b"].x + r?.[field], ["a", "b", "c"]],
  [({ a, b: { x } = {} }) => a + x, ["a", "b"]],
  [
    (r) => {
      const { a } = r;
      const same = r;
      return [1].map(() => a + same.b);
    },
    ["a", "b"],
  ],
  [(r) => net(double(r.n), r) + walk(r, 2), ["n", "price", "tax", "end"]],
  [(r) => console.log(r.a), ["a"]],
  [() => 1, []],
  [(r) => r, undefined],
  [(r) => ({ ...r }), undefined],
  [({ a, ...rest }) => [a, rest], undefined],
  [(r) => r[r.key], undefined],
  [(r) => r.get("a"), undefined],
  [(r) => (r.a = 1), undefined],
  [(r) => JSON.stringify(r), undefined],
  [(r) => double(r), undefined],
  [(...all) => all[0].a, undefined],
  [
    function () {
      return arguments[0].a;
    },
    undefined,
  ],
  [(_r) => eval("_r.a"), undefined],
])("the fields that %s reads", (fn, fields) => expect(fieldsRead(fn, 0)).toEqual(fields));

test("a method is followed into the other methods of its object", () => {
  class Sum {
    reduce(total, row) {
      return total + this.amount(row) * row.n;
    }
    amount({ price }) {
      return price;
    }
  }
  expect(methodFieldsRead(new Sum(), "reduce", 1)).toEqual(["price", "n"]);
});

test.each([
  [(r) => r.a > 1 && -2 <= r.b && r.s === field, ["a > 1", "b >= -2", "s === c"]],
  [
    ({ a, ok }) => {
      return ok && (a < 1 || a > 5) && a != null;
    },
    ["a != null"],
  ],
  [(r) => r.a > 1 && r.s.startsWith("x") && r.b > 2, ["a > 1"]],
  [(r) => r.a > 1 || r.b > 2, []],
  [(r) => r.a > r.b, []],
  [(r) => ++calls && r.a > 1, []],
  [(r) => r.a > calls && ++calls, []],
])("the comparisons of %s", (fn, expected) => {
  expect(comparisonsOf(fn).map(({ field, operator, value }) => `${field} ${operator} ${value}`)).toEqual(expected);
});
