import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { flintset, scratchFolder, Terminal } from "./support.js";

const cwd = scratchFolder({ "sales.csv": "shop,total\na,1\nb,2\n", "rates.ts": "export const rate: number = 3;" });
const shell = (input, ...args) => flintset(args, { cwd, input });
const [CTRL_C, CTRL_D, UP] = ["\x03", "\x04", "\x1b[A"];

describe("from a pipe", () => {
  test("TypeScript, with await, imports, and names declared again", async () => {
    const { stdout, stderr } = await shell(`
      import { rate } from "./rates.ts"
      export const n: number = await Promise.resolve(2)
      const n = 5; let total = 0
      function add(
        amount: number) { total += amount }
      add(n * rate); fresh = total + 1
      fresh
      _ + 1 // a comment
      new Set<string>().size
      { values: typeof col }
      sc.range(4)
        .map((x) => x * n)
        .sum()
      (await import("node:path")).posix.sep
      console.log("before"); "\\u001b"`);
    expect([stdout, stderr]).toEqual(["16\n17\n0\n{ values: 'function' }\n30\n'/'\nbefore\n'\\x1B'\n", ""]);
  });

  test("SQL, and a Dataset as its schema and first rows", async () => {
    const { stdout } = await shell(`create temp view sales as
        select * from 'sales.csv';
      select sum(total) as t from sales;
      _.count()
      spark.sql("SELECT total FROM csv.\`sales.csv\` LIMIT 1")
      spark.range(1e15)`);
    expect(stdout).toContain("+---+\n|  t|\n+---+\n|  3|\n+---+\n1\nDataFrame[total: int]\n+-----+\n|total|\n");
    expect(stdout).toMatch(/Dataset\[id: bigint\]\n[^]*\| {2}9\|\n\+---\+\nonly showing top 10 rows\n$/);
  });

  test("functions travel to threads with the shell's variables, as they are at the action", async () => {
    const script = `let step = 2
      function isMultiple(n) { return n % step === 0 }
      const multiples = spark.range(900).filter((n) => isMultiple(n) && new Decimal(n).toNumber() === n)
      step = 3
      multiples.explain("analyze")`;
    const { stdout } = await shell(script, "--master", "local[2]", "--conf", "flintset.parallel.minRows=0");
    expect(stdout).toMatch(/^Filter .*rows=300, .*threads=2/);
  });

  test("the first error ends a script", async () => {
    expect(await shell("1\nnope()\n2")).toEqual({
      code: 1,
      stdout: "1\n",
      stderr: "error: ReferenceError: nope is not defined\n",
    });
  });
});

describe("on a terminal", () => {
  const open = (args = []) => new Terminal(args, { cwd, env: { NO_COLOR: "1" } });

  test("Tab completes methods, paths, views and columns", async () => {
    const terminal = open();
    await terminal.enter(
      'const sales = spark.read.csv("sales.csv", { header: true }); sales.createTempView("takings")',
    );
    const completions = [
      ["spark.createDataF", "rame"],
      ["rowNum", "ber"],
      ["sales.limit(1).printS", "chema"],
      ["sales.filter((row) => row.to", "tal"],
      ['sales.groupBy("sh', "op"],
      ['spark.read.csv("sal', "es.csv"],
      ['spark.sql("select * from tak', "ings"],
      ["select * from takings where to", "tal"],
      ["select * from 'sales.csv' order by sh", "op"],
      ["select regexp_repl", "ace"],
    ];
    for (const [start, rest] of completions) {
      await terminal.sees(/> /);
      terminal.press(start);
      await terminal.sees(new RegExp(start.replace(/\W/g, "\\$&")));
      terminal.press("\t");
      expect(await terminal.sees(new RegExp(rest))).not.toContain("\n");
      terminal.press(CTRL_C);
    }
  });

  test("Ctrl-C stops a query, a wait and a loop, and the session goes on", async () => {
    const terminal = open(["--master", "local[1]"]);
    await terminal.enter("create temp view kept as select 42 as answer;");
    await terminal.enter("await spark.range(1e14).filter((n) => n < 0).count()", /\[ +\] +0% +[\d.]+[KMB]? rows/);
    terminal.press(CTRL_C);
    await terminal.sees(/Interrupted/);
    await terminal.enter('console.log("waiting"); await new Promise(() => {})', /waiting/);
    terminal.press(CTRL_C);
    await terminal.sees(/Interrupted/);
    await terminal.enter('console.log("looping"); while (true);', /looping/);
    terminal.child.kill("SIGINT");
    await terminal.sees(/Interrupted/);
    await terminal.enter("const broken = nope", /error: ReferenceError/);
    await terminal.enter("select *");
    await terminal.enter("from kept;", /\| +42\|/);
    await terminal.sees(/> /);
    terminal.press(CTRL_D);
    expect(await terminal.closed).toBe(0);
  });

  test("a second Ctrl-C leaves a row function that never returns", async () => {
    const terminal = open();
    await terminal.enter('spark.range(1).map(() => { console.log("stuck"); while (true); })', /stuck/);
    terminal.press(CTRL_C);
    await terminal.sees(/Ctrl-C again/);
    terminal.press(CTRL_C);
    await terminal.closed;
    expect(terminal.child.signalCode).toBe("SIGTERM");
  });

  test("history outlives the shell, but for secrets", async () => {
    const first = open();
    await first.enter("6 * 7", /42/);
    await first.enter('const password = "hunter2"');
    await first.sees(/> /);
    first.press(CTRL_D);
    await first.closed;
    expect(readFileSync(join(cwd, "history"), "utf8")).not.toContain("hunter2");
    expect(await open().enter(UP, /\d+\n/)).toBe("42\n");
  });
});
