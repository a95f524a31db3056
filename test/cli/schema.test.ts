import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SparkSession } from "flintset";
import { beforeAll, expect, test } from "vitest";
import { flintset, ROOT, scratchFolder } from "./support.js";

const cwd = scratchFolder({
  "daily-sales.csv": "id,zip,unit price,day,note\n1,00501,2.5,2024-02-29,\n2,10001,3,2024-03-01,x\n",
  "events.json":
    '{"big":9007199254740993,"tags":["a",null],"user":{"name":"a","age":1}}\n{"big":1,"tags":[],"user":{"name":"b"}}\n',
  "broken.json": '{"a":1}\n{"a":\n{"a":2}\n',
});
symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"), "junction");
const schema = (...args) => flintset(["schema", ...args], { cwd });

const TYPES = `struct<a:tinyint,b:int,c:float,d:decimal(5,2),e:binary,f:date,g:timestamp,h:timestamp_ntz,i:map<string,array<double>>,a "b":boolean>`;
beforeAll(async () => {
  const spark = SparkSession.builder().create();
  const row =
    spark.sql(`SELECT 1Y a, 2 b, 1.5F c, 123.45 d, X'01' e, DATE'2024-02-29' f, TIMESTAMP'2024-02-29 01:02:03' g,
    TIMESTAMP_NTZ'2024-02-29 01:02:03' h, map('k', array(1D)) i, true \`a "b"\``);
  await row.write.parquet(join(cwd, "all"));
  await spark.stop();
});

test("a CSV file's schema, with only the fields that lack a value nullable", async () => {
  expect((await schema("daily-sales.csv")).stdout).toBe(`import { z } from "zod";

export const DailySales = z.object({
  id: z.int(),
  zip: z.string(),
  "unit price": z.number(),
  day: z.iso.date(),
  note: z.string().nullable(),
});
export type DailySales = z.infer<typeof DailySales>;

// spark.read.schema(DailySales).csv("daily-sales.csv")
`);
});

test("nested fields are as narrow as their values", async () => {
  expect((await schema("events.json")).stdout).toContain(`
  big: z.int64(),
  tags: z.array(z.string().nullable()),
  user: z.object({
    age: z.int().nullable(),
    name: z.string(),
  }),`);
});

test.each(["zod", "io-ts", "effect"])(
  "what is printed for %s reads the files that it was made from",
  async (library) => {
    const paths = ["all", "daily-sales.csv", "events.json"];
    for (const [index, path] of paths.entries()) {
      const { stdout } = await schema(path, "--library", library, "--name", "S");
      writeFileSync(join(cwd, `${library}${index}.ts`), stdout.replace("// spark", "export default (spark) => spark"));
    }
    const job = `import { SparkSession } from "flintset";
    for (const index of [0, 1, 2]) {
      const rows = (await import("./${library}" + index + ".ts")).default(SparkSession.builder().getOrCreate());
      console.log((await rows.collect()).length, index === 0 ? (await rows.schema()).simpleString() : "rows");
    }`;
    writeFileSync(join(cwd, `${library}.ts`), job);
    const stdout = `1 ${TYPES}\n2 rows\n2 rows\n`;
    expect(await flintset(["run", `${library}.ts`], { cwd })).toEqual({ code: 0, stdout, stderr: "" });
  },
);

test("a bad record is named", async () => {
  expect(await schema("broken.json")).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/broken\.json.*line 2/),
  });
});
