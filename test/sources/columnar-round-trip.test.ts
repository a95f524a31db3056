import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { batchOfRows } from "../../src/batch/build.js";
import { toWhole, type Value } from "../../src/types/value.js";
import { bytesFor, FORMATS, GROUP_ROWS, planOf, rowsBy, written } from "./columnar-support.js";
import { open, scan } from "./support.js";

interface Typed {
  readonly type: string;
  readonly value: fc.Arbitrary<Value>;
}

const whole = (limit: bigint) =>
  fc
    .oneof(
      fc.bigInt({ min: -limit, max: limit }),
      fc.bigInt({ min: -9n, max: 9n }),
      fc.constantFrom(2n ** 53n % limit, -(2n ** 52n) % limit),
    )
    .map(toWhole);
const LONG = whole(2n ** 63n - 1n);
const SCALARS: Typed[] = [
  { type: "boolean", value: fc.boolean() },
  { type: "tinyint", value: fc.integer({ min: -128, max: 127 }) },
  { type: "smallint", value: fc.integer({ min: -32768, max: 32767 }) },
  { type: "int", value: fc.integer() },
  { type: "bigint", value: fc.oneof(LONG, fc.constant(-(2n ** 63n))) },
  { type: "float", value: fc.float() },
  { type: "double", value: fc.double() },
  ...[9, 18, 19, 38].map((digits) => ({ type: `decimal(${digits},2)`, value: whole(10n ** BigInt(digits) - 1n) })),
  { type: "string", value: fc.string({ unit: "binary", maxLength: 6 }) },
  { type: "binary", value: fc.uint8Array({ maxLength: 6 }) },
  { type: "date", value: fc.integer() },
  { type: "timestamp", value: fc.oneof(LONG, fc.integer({ min: -3e6, max: 3e6 })) },
  { type: "timestamp_ntz", value: LONG },
  { type: "interval day", value: LONG },
];

const orNull = (value: fc.Arbitrary<Value>) => fc.option(value, { freq: 4 });
const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 3 });

function typed(depth: number): fc.Arbitrary<Typed> {
  const scalar = fc.constantFrom(...SCALARS);
  if (depth === 0) return scalar;
  return fc.oneof(
    { arbitrary: scalar, weight: 3 },
    typed(depth - 1).map(({ type, value }) => ({ type: `array<${type}>`, value: few(orNull(value)) })),
    fc.tuple(typed(depth - 1), typed(depth - 1)).chain(([a, b]) =>
      fc.constantFrom<Typed>(
        { type: `struct<a:${a.type},b:${b.type}>`, value: fc.tuple(orNull(a.value), orNull(b.value)) },
        {
          type: `map<${a.type},${b.type}>`,
          value: few(fc.tuple(a.value, orNull(b.value))).map((entries) => ({
            keys: entries.map(([key]) => key),
            values: entries.map(([, value]) => value),
          })),
        },
      ),
    ),
  );
}

/** Values are repeated, so that runs and dictionaries come about. */
const column = typed(3).chain(({ type, value }) =>
  fc.array(fc.tuple(orNull(value), fc.constantFrom(1, 1, 1, 2, 9, 40)), { maxLength: 25, size: "max" }).map((runs) => ({
    type,
    rows: runs.flatMap(([item, count]) => rowsBy(count, () => [item])),
  })),
);

describe.each(FORMATS)("%s", (format) => {
  test("any column comes back as it was written", async () => {
    const property = fc.asyncProperty(column, fc.constantFrom(7, 100, 8192), async ({ type, rows }, batchRows) => {
      const path = await written(format, `c ${type}`, rows, { [GROUP_ROWS[format]]: "150" }, batchRows);
      expect(await scan(await open(format, path))).toEqual(rows);
    });
    await fc.assert(property, { seed: 5, numRuns: 250 });
  });

  test("a column may begin with nulls, outgrow its dictionary, and span groups", async () => {
    const text = (i: number) => (i < 20_000 ? null : i < 40_000 ? `few ${i % 5}` : `one of very many ${i}`);
    const rows = rowsBy(140_000, (i) => [text(i), i % 3 === 0]);
    const found = await scan(await open(format, await written(format, "s string, b boolean", rows, {}, 8191)));
    expect(found.length).toBe(rows.length);
    expect(found.findIndex(([s, b], i) => s !== rows[i][0] || b !== rows[i][1])).toBe(-1);
  });

  test("the files of one write hold a bounded amount between them", async () => {
    const plan = await planOf(format, "b binary", { compression: "none", "parquet.enable.dictionary": "false" });
    const batch = batchOfRows([[new Uint8Array(2 ** 20)]], plan.types);
    let held = 0;
    const sink = { write: ({ length }: Uint8Array) => void (held -= length) };
    const writers = await Promise.all(
      Array.from({ length: 20 }, async () => plan.format.createWriter(plan.spec, sink)),
    );
    for (let round = 0; round < 6; round++) for (const writer of writers) await writer.write(batch);
    expect(held + 120 * 2 ** 20).toBeLessThan(90 * 2 ** 20);
  });
});

test.each(["parquet", "orc"])("%s stores repeated strings once", async (format) => {
  const rows = rowsBy(10_000, (i) => [`a string of some forty bytes, number ${i % 4}`]);
  expect((await bytesFor(format, "s string", rows, { compression: "none" })).length).toBeLessThan(4000);
});
