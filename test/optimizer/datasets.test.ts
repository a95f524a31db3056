import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Aggregator, col, type DataFrame, Encoders, SparkSession } from "flintset";
import { afterAll, describe, expect, test } from "vitest";
import { z } from "zod";

const spark = SparkSession.builder().master("local[1]").create();
const folder = mkdtempSync(join(tmpdir(), "flintset-optimizer-"));
const path = join(folder, "people.json");
writeFileSync(
  path,
  '{"name":"Ann","age":31,"score":null,"town":"Ely"}\n{"name":"Bo","age":17,"score":7,"town":"Rye"}\n',
);

const Person = z.object({ name: z.string(), age: z.int(), score: z.number().nullable(), town: z.string() });
type Person = z.infer<typeof Person>;
const people = spark.read.schema(Person).json(path);

async function scanOf(data: { explainString(): Promise<string> }): Promise<string> {
  return /Scan .*/.exec(await data.explainString())![0].replace(/#\d+/g, "");
}

afterAll(async () => {
  await spark.stop();
  rmSync(folder, { recursive: true });
});

describe("narrowDecodedRows", () => {
  test("reads only the fields that functions touch", async () => {
    const names = people.filter((p) => p.age % 2 === 1).map(({ name }) => name, Encoders.string);
    expect(await scanOf(names)).toContain("[name, age]");
    expect(await names.collect()).toEqual(["Ann", "Bo"]);
  });

  test("reads only the fields that a key and an Aggregator touch", async () => {
    const ages = Aggregator.from({
      zero: () => 0,
      reduce: (sum: number, p: Person) => sum + p.age,
      merge: (a: number, b: number) => a + b,
      finish: (sum: number) => sum,
      outputEncoder: Encoders.double,
    });
    expect(await scanOf(people.groupByKey((p) => p.town, Encoders.string).agg(ages.toColumn()))).toContain(
      "[age, town]",
    );
  });

  test("gives the whole row to a function that hands it on", async () => {
    expect(await people.map((p) => Object.keys(p).length, Encoders.int).collect()).toEqual([4, 4]);
  });

  test("still calls a function whose results are only counted", async () => {
    let calls = 0;
    await people.map(() => calls++, Encoders.int).count();
    expect(calls).toBe(2);
  });
});

describe("addScanFilters", () => {
  test.each<[(p: Person) => boolean, string | undefined]>([
    [(p) => p.age >= 18 && p.town === "Ely", "age >= 18, town = "],
    [(p) => p.score! > 5, "score > 5"],
    [(p) => p.score !== null, "score isNotNull"],
    [(p) => p.score! < 5, undefined],
    [(p) => p.score! >= 0, undefined],
    [(p) => p.age > 17.5, undefined],
    [(p) => p.name < "\uffee", undefined],
  ])("passes on what is safe of %s", async (keep, pushed) => {
    const kept = people.filter(keep);
    if (pushed) expect(await scanOf(kept)).toContain(`PushedFilters: [${pushed}`);
    else expect(await scanOf(kept)).not.toContain("PushedFilters");
    expect(await kept.collect()).toEqual((await people.collect()).filter(keep));
  });

  test("reaches through as()", async () => {
    expect(await scanOf(spark.read.json(path).as(Person).where("age > 20 AND name LIKE 'A%'"))).toContain(
      "PushedFilters: [age > 20, name startsWith",
    );
  });

  test("hides no row from a function with effects", async () => {
    const seen: string[] = [];
    const adults = people.filter((p) => seen.push(p.name) > 0).where("age > 20");
    expect(await scanOf(adults)).not.toContain("PushedFilters");
    await adults.count();
    expect(seen).toEqual(["Ann", "Bo"]);
  });
});

describe("large plans", () => {
  const times = <T>(count: number, make: (index: number) => T): T[] =>
    Array.from({ length: count }, (_, index) => make(index));

  test("1,000 chained calls", async () => {
    let data: DataFrame = spark.range(3).toDF();
    for (let i = 0; i < 500; i++) data = data.withColumn("id", col("id").plus(1)).where(`id > ${i}`);
    expect(await data.count()).toBe(3);
  });

  test("10,000 ORs", async () => {
    expect(
      await spark.sql(`SELECT * FROM range(9) WHERE ${times(10_000, (i) => `id = ${2 * i}`).join(" OR ")}`).count(),
    ).toBe(5);
  });

  test("2,000 columns", async () => {
    const wide = `SELECT ${times(2000, (i) => `id + ${i} c${i}`).join()} FROM range(3)`;
    expect(await spark.sql(`SELECT * FROM (${wide}) a JOIN range(3) b ON c1 = id WHERE c1999 > 1999`).count()).toBe(1);
  });

  test("100 joined tables", async () => {
    const tables = times(100, (i) => `range(${i === 50 ? 3 : 3000}) t${i}`).join();
    expect(
      await spark
        .sql(`SELECT t0.id FROM ${tables} WHERE ${times(99, (i) => `t${i}.id = t${i + 1}.id`).join(" AND ")}`)
        .count(),
    ).toBe(3);
  });
});
