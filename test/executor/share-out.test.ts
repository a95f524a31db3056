// Slow functions over sources that only the calling thread can read.
import { Encoders } from "flintset";
import { expect, test } from "vitest";
import { session } from "./sessions.js";

const spark = session();
const numbers = Array.from({ length: 400 }, (_, n) => n);
const ds = spark.createDataset(numbers, Encoders.int);

/** Takes over a millisecond on any machine. */
function slowly(n) {
  for (const start = Date.now(); Date.now() - start < 2;);
  return n;
}

test("an array's rows go to the workers, and come back in order", async () => {
  const doubled = ds.map((n) => slowly(n) * 2);
  expect(await doubled.collect()).toEqual(numbers.map((n) => n * 2));
  expect(await doubled.explainString("analyze")).toMatch(/rows=400.*threads=3/);
  expect(await ds.flatMap((n) => (slowly(n) % 2 ? [] : [n, n + 1])).collect()).toEqual(numbers);
});

test("each row counts once in an accumulator", async () => {
  const total = spark.sparkContext.longAccumulator();
  await ds.filter((n) => (total.add(slowly(n)), true)).count();
  expect(total.value).toBe((399 * 400) / 2);
});

test("a late throw is the cause, and objects that cannot be copied are made here", async () => {
  const failing = ds.map((n) => {
    if (slowly(n) === 350) throw new RangeError("late");
    return n;
  });
  await expect(failing.collect()).rejects.toMatchObject({ cause: new RangeError("late") });
  const urls = await ds.map((n) => new URL(`https://example.org/${slowly(n)}`)).collect();
  expect(urls.map((url) => url.pathname)).toEqual(numbers.map((n) => `/${n}`));
});

test("a function that cannot travel sees every row in order", async () => {
  const seen = [];
  await ds.filter((n) => seen.push(slowly(n)) > 0).count();
  expect(seen).toEqual(numbers);
});

test("rows that are done do not wait for a stream's next ones", async () => {
  let resume;
  async function* live() {
    yield* numbers;
    await new Promise((resolve) => (resume = resolve));
  }
  const seen = [];
  for await (const n of spark.createDataset(live, Encoders.int).map((n) => slowly(n)))
    if (seen.push(n) === 400) resume();
  expect(seen).toEqual(numbers);
});
