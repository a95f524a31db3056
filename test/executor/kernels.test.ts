import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf, vectorOf } from "../../src/batch/build.js";
import { concat } from "../../src/batch/concat.js";
import { valuesOf } from "../../src/batch/read.js";
import { slice, take } from "../../src/batch/take.js";
import { packBatch, unpackBatch } from "../../src/executor/blocks/pack.js";
import { hashRows } from "../../src/executor/keys/hash.js";
import { KeyTable } from "../../src/executor/keys/key-table.js";
import { sortRows } from "../../src/executor/sort/sort-rows.js";
import { addExactly, exactTotal, mergeExactly } from "../../src/functions/aggregate/exact-sum.js";
import { rankFinder } from "../../src/functions/aggregate/selection.js";
import { arrayType, BOOLEAN, DOUBLE, INT, LONG, OBJECT, STRING } from "../../src/types/sql-type.js";
import { toWhole } from "../../src/types/value.js";
import { directed, nullsFirst } from "../../src/values/ordering.js";

const RUNS = { seed: 7, numRuns: 150 };
const KINDS = [
  [INT, fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer())],
  [INT, fc.integer({ min: -40, max: 40 })],
  [
    LONG,
    fc
      .oneof(fc.bigInt(-3n, 3n), fc.bigInt(2n ** 53n - 2n, 2n ** 53n + 2n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n))
      .map(toWhole),
  ],
  [DOUBLE, fc.oneof(fc.constantFrom(0, -0, NaN, 1, Infinity, -Infinity, 0.5), fc.double())],
  [BOOLEAN, fc.boolean()],
  [
    STRING,
    fc
      .array(fc.constantFrom("a", "b", "abcde", "\0", "é", "\uffff", "😀"), { maxLength: 3 })
      .map((parts) => parts.join("")),
  ],
  [arrayType(INT), fc.array(fc.option(fc.integer({ min: 0, max: 1 })), { maxLength: 2 })],
];

/** The same values in each form that a vector may have. */
function forms(values, type) {
  const plain = vectorOf(values, type);
  const backwards = Int32Array.from(values, (_, row) => values.length - 1 - row);
  const all = [
    plain,
    { kind: "values", data: values },
    { kind: "dictionary", codes: backwards, entries: { kind: "values", data: values.toReversed() } },
  ];
  return type === STRING
    ? [...all, slice(bytesOf(["x", ...values]), 1, values.length + 1), take(bytesOf(values.toReversed()), backwards)]
    : all;
}

const tables = fc.array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 3 }).chain((kinds) =>
  fc.record({
    types: fc.constant(kinds.map(([type]) => type)),
    rows: fc.array(fc.tuple(...kinds.map(([, value]) => fc.option(value))), { maxLength: 150, size: "max" }),
    form: fc.nat(),
  }),
);

function batchOf(rows, types, form) {
  const columns = types.map((type, column) =>
    forms(
      rows.map((row) => row[column]),
      type,
    ),
  );
  return { length: rows.length, columns: columns.map((all, column) => all[(form + column) % all.length]) };
}

const byColumns = (compares) => (a, b) =>
  compares.reduce((order, compare, column) => order || compare(a[column], b[column]), 0);

test("the radix sort agrees with a stable sort by comparison", () => {
  const directions = fc.array(fc.record({ descending: fc.boolean(), nullsFirst: fc.boolean() }), {
    minLength: 3,
    maxLength: 3,
  });
  fc.assert(
    fc.property(tables, directions, ({ types, rows, form }, ways) => {
      const compare = byColumns(types.map((type, key) => directed(type, ways[key])));
      const expected = [...rows.keys()].sort((a, b) => compare(rows[a], rows[b]));
      const { order, breaks } = sortRows(
        batchOf(rows, types, form),
        types.map((type, key) => ({ type, ...ways[key] })),
      );
      expect([...order]).toEqual(expected);
      expect([...breaks].slice(1).map((key) => key === types.length)).toEqual(
        expected.slice(1).map((row, at) => compare(rows[row], rows[expected[at]]) === 0),
      );
    }),
    RUNS,
  );
});

test("equal keys, and only those, share an id, whatever form each batch has", () => {
  fc.assert(
    fc.property(tables, ({ types, rows, form }) => {
      const compare = byColumns(types.map(nullsFirst));
      const distinct = rows.filter((row, at) => rows.findIndex((other) => compare(row, other) === 0) === at);
      const expected = rows.map((row) => distinct.findIndex((other) => compare(row, other) === 0));
      const table = new KeyTable(types);
      const ids = [rows.slice(0, 5), rows.slice(5, 60), rows.slice(60)].flatMap((part, at) => [
        ...table.insert(batchOf(part, types, form + at)),
      ]);
      expect(ids).toEqual(expected);
      expect([...table.find(batchOf(rows, types, form + 3))]).toEqual(expected);
      const [hashes, others] = [form, form + 1].map((own) => hashRows(batchOf(rows, types, own), types, 0));
      expect([...others]).toEqual(expected.map((id) => hashes[expected.indexOf(id)]));
    }),
    RUNS,
  );
});

test("values survive being joined and packed", () => {
  fc.assert(
    fc.property(tables, ({ types, rows, form }) => {
      const parts = [rows.slice(0, 9), rows.slice(9)].map((part, at) => batchOf(part, types, form + at));
      const columns = types.map((type, column) =>
        concat(
          parts.map((part) => part.columns[column]),
          type,
        ),
      );
      const unpacked = unpackBatch(packBatch({ length: rows.length, columns }, types, false), rows.length);
      expect(unpacked.columns.map((vector, column) => valuesOf(vector, types[column]))).toEqual(
        types.map((_, column) => rows.map((row) => row[column])),
      );
    }),
    RUNS,
  );
});

test("an object that a copy would change is not packed", () => {
  expect(
    packBatch({ length: 1, columns: [{ kind: "values", data: [new URL("a:b")] }] }, [OBJECT], false),
  ).toBeUndefined();
});

test("sums are exact up to 38 digits", () => {
  const values = fc.array(fc.oneof(fc.bigInt(-(2n ** 53n), 2n ** 53n), fc.bigInt(-(10n ** 38n), 10n ** 38n)));
  fc.assert(
    fc.property(values, values, (first, second) => {
      const slots = new Float64Array(6);
      for (const value of first) addExactly(slots, 0, toWhole(value));
      for (const value of second) addExactly(slots, 3, toWhole(value));
      mergeExactly(slots, 0, slots, 3);
      expect(exactTotal(slots, 0)).toBe(toWhole([...first, ...second].reduce((a, b) => a + b, 0n)));
    }),
    RUNS,
  );
});

test("a key of many columns is numbered as its text would be", () => {
  for (const width of [7, 8, 15, 60]) {
    const types = Array(width).fill(INT);
    const rows = Array.from({ length: 400 }, (_, row) => types.map((_, column) => Number(column === (row * row) % 61)));
    const texts = [...new Set(rows.map(String))];
    const ids = new KeyTable(types).insert(batchOf(rows, types, 0));
    expect([...ids]).toEqual(rows.map((row) => texts.indexOf(String(row))));
  }
});

test("selection finds each rank where a sort puts it", () => {
  const numbers = fc.array(fc.oneof(fc.nat(5), fc.double({ min: 1, noNaN: true })), { minLength: 1, size: "large" });
  fc.assert(
    fc.property(numbers, fc.array(fc.nat()), (values, ranks) => {
      const [find, sorted] = [rankFinder(values), values.toSorted((a, b) => Number(a > b) - Number(a < b))];
      for (const rank of ranks) expect(find(rank % values.length)).toBe(sorted[rank % values.length]);
    }),
    RUNS,
  );
});

test("keys with few values keep their ids as their ranges grow, and when they outgrow a grid", () => {
  const [table, seen] = [new KeyTable([INT, INT]), new Map()];
  const rowsOf = (span) => Array.from({ length: 2000 }, (_, row) => [(row % span) - 3, 5 - ((row * 7) % (span + 1))]);
  for (const span of [4, 4, 9, 4, 30, 30, 1500, 9]) {
    const rows = rowsOf(span);
    const expected = rows.map(String).map((key) => seen.get(key) ?? seen.set(key, seen.size).size - 1);
    expect([...table.insert(batchOf(rows, [INT, INT], 0))]).toEqual(expected);
  }
  const small = new KeyTable([INT, INT]);
  const ids = small.insert(batchOf(rowsOf(4), [INT, INT], 0));
  const known = new Map(rowsOf(4).map((row, index) => [String(row), ids[index]]));
  for (const span of [9, 4, 9])
    expect([...small.find(batchOf(rowsOf(span), [INT, INT], 0))]).toEqual(
      rowsOf(span).map((row) => known.get(String(row)) ?? -1),
    );
});
