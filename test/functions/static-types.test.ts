// Functions whose signatures are written by hand: each gives the type that the compiler says, and says all that it can.
import { expect, test } from "vitest";
import { findLies } from "../dataset/static-truth.js";

const NUMBERS = ["c.n", "c.x", "c.big", "c.price", "c.someBig", "2", "0.5"];
const pairs = NUMBERS.flatMap((a) => NUMBERS.map((b) => `${a}, ${b}`));

const PER_ROW = [
  ...["pmod", "tryAdd", "tryDivide"].flatMap((name) => pairs.map((pair) => `${name}(${pair})`)),
  ...NUMBERS.flatMap((value) => [`map("k", c.n, "l", ${value})`, `arrayInsert(c.bigs, 4, ${value})`]),
  ...NUMBERS.flatMap((value) => [`arrayAppend(c.bigs, ${value})`, `arrayAppend(array(c.x), ${value})`]),
  ...NUMBERS.flatMap((value) => [
    `coalesce(c.someBig, ${value})`,
    `greatest(c.x, ${value})`,
    `array(c.price, ${value})`,
  ]),
  "map(c.big, c.note)",
  "mapEntries(c.stock)",
  "mapEntries(map(c.big, c.note))",
  'concatWs("-", c.note, c.note)',
  'formatString("%s", c.note)',
  "mask(c.s, null)",
  'toChar(sqrt(c.x), "9.9")',
  "toJson(c.home)",
  "toCsv(struct({ note: c.note }))",
  "jsonObjectKeys(toJson(c.stock))",
  "fromJson(toJson(c.home), z.object({ city: z.string(), zip: z.int64().optional() }))",
  "fromJson(toJson(c.stock), z.record(z.string(), z.int64()))",
  "fromCsv(c.kind, z.object({ kind: z.enum(['a', 'b']) }))",
];

const PER_GROUP = ["c.n", "c.big", "c.price", "c.someBig"].flatMap((value) => [
  `percentile(${value}, [0.5, 1])`,
  `percentile(${value}, 0.5, c.long)`,
  `percentileApprox(${value}, 0.5)`,
  `percentileApprox(${value}, [0.5, 1])`,
  `regrAvgx(c.x, ${value})`,
  `histogramNumeric(${value}, 2)`,
  `approxTopK(${value})`,
]);

test("collected values have their static types", async () => {
  const queries = [
    ...PER_ROW.map((call) => `rows.select((c) => ({ value: ${call} }))`),
    ...PER_GROUP.map((call) => `rows.groupBy("n").agg((c) => ({ value: ${call} }))`),
  ];
  const { checked, lies } = await findLies(queries);
  expect(lies).toEqual([]);
  expect(checked).toBeGreaterThan(queries.length * 0.9);
});
