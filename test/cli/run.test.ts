import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { flintset, scratchFolder, start } from "./support.js";

const cwd = scratchFolder({
  "job.ts": `
    import { type Dataset, SparkSession } from "flintset";
    import { Parity } from "./lib/parity.js";
    import { isOf } from "./lib";

    await using spark = SparkSession.builder().config("mine", "code").getOrCreate();
    const odd: Dataset<number> = spark.range(1000).filter((n: number): boolean => isOf(n, Parity.Odd));
    const threads = /threads=(\\d)/.exec(await odd.explainString("analyze"))![1];
    console.log(await odd.count(), threads, spark.conf.get("mine"), spark.conf.get("other"), process.argv.slice(2).join());
    process.exitCode = 7;`,
  "lib/parity.ts": "export enum Parity { Even, Odd }",
  "lib/index.ts": "export const isOf = <T extends number>(n: T, parity: number) => n % 2 === parity;",
  "using.ts": `
    const held = (name: string) => ({ [Symbol.dispose]: () => console.log(name) });
    async function work() {
      using a = held("a"), b = (0, held("b"))
      { await using c = { async [Symbol.asyncDispose]() { await null; console.log("c"); } }, none = null; }
      throw "thrown";
    }
    using outer = held("outer");
    export const result = await work().catch(console.log);`,
  "throws.ts": `import { SparkSession } from "flintset";
    type Unused = number;
    await SparkSession.builder().create().range(3).map((n) => {
      throw new Error("no " + n);
    }).collect();`,
  "late.mjs": 'setTimeout(() => Promise.reject(new RangeError("late")));',
  "broken.ts": "const fine = 1;\nconst a: = 1;",
  "endless.cjs": 'setInterval(() => console.log("more"));',
});
const run = (...args) => flintset(["run", ...args], { cwd });

test("TypeScript runs with no flintset beside it, on threads, with its arguments and the command's settings", async () => {
  const settings = [
    "-c",
    "flintset.parallel.minRows=0",
    "-c",
    "mine=command",
    "-c",
    "other=a=b",
    "--master",
    "local[2]",
  ];
  expect(await run(...settings, "job.ts", "--help", "x")).toEqual({
    code: 7,
    stdout: "500 2 code a=b --help,x\n",
    stderr: "",
  });
});

test("using declarations dispose in reverse, also after a throw", async () => {
  expect(await run("using.ts")).toEqual({ code: 0, stdout: "c\nb\na\nthrown\nouter\n", stderr: "" });
});

test.each([
  ["throws.ts", /^error: \[FAILED_EXECUTE_UDF\] .*no 0\n {4}at throws\.ts:4\n$/],
  ["late.mjs", /^error: RangeError: late\n {4}at late\.mjs:1\n$/],
  ["broken.ts", /^error: SyntaxError: .*\n {4}at broken\.ts:2:\d+\n$/],
  ["gone.ts", /^error: There is no file gone\.ts\.\n$/],
])("%s fails with its place and no stack", async (file, message) => {
  expect(await run(file)).toEqual({ code: 1, stdout: "", stderr: expect.stringMatching(message) });
});

test("a closed pipe stops the program quietly", async () => {
  const child = start(["run", "endless.cjs"], { cwd });
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect(await Promise.all([text(child.stderr), once(child, "close")])).toEqual(["", [141, null]]);
});
