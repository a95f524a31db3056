import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { progressLine } from "../../src/progress/line.js";
import { Timeline } from "../../src/progress/watch.js";
import { session } from "../executor/sessions.js";
import { flintset, scratchFolder, Terminal } from "./support.js";

const cwd = scratchFolder({
  "lines.txt": "0123456789abcde\n".repeat(4096),
  "slow.js": `
    import { setTimeout } from "node:timers/promises";
    import { SparkSession } from "flintset";
    const pause = async (n) => {
      await setTimeout(300);
      if (n === 3) console.log("a line of the program's");
    };
    await SparkSession.builder().create().range(0, 6, 1, 6).mapAsync(pause).collect();
    console.log("end");`,
  "package.json": '{ "type": "module" }',
});
const ERASE = "\r\x1b[2K";

describe("events", () => {
  const spark = session({ "flintset.parallel.minRows": 0 });

  test("a session's handler sees every query end, until it is removed", async () => {
    const ends = [];
    const handler = (event) => event.done && ends.push(event);
    spark.registerProgressHandler(handler);
    await spark.range(0, 5000, 1, 4).collect();
    await spark.read.text(join(cwd, "lines.txt")).collect();
    await expect(spark.sql("SELECT 1 / id FROM range(1)").collect()).rejects.toThrow("DIVIDE_BY_ZERO");
    await spark.newSession().range(1).collect();
    spark.removeProgressHandler(handler);
    await spark.range(1).collect();
    expect(ends).toMatchObject([
      { rows: 5000, completedTasks: 4, totalTasks: 4, fraction: 1 },
      { rows: 4096, bytes: statSync(join(cwd, "lines.txt")).size },
      { completedTasks: expect.any(Number) },
    ]);
    expect(new Set(ends.map(({ queryId }) => queryId)).size).toBe(3);
  });

  test("a handler that throws fails its action, and not the process", async () => {
    const onProgress = () => {
      throw new Error("from the handler");
    };
    await expect(spark.range(1e14).filter("id < 0").count({ onProgress })).rejects.toThrow("from the handler");
    await expect(spark.range(1).count({ onProgress })).rejects.toThrow("from the handler");
  });

  test("the time left follows the speed of the running stage", () => {
    const timeline = new Timeline(0);
    const left = (time, totalTasks, fraction) =>
      timeline.event({ rows: 0, bytes: 0, completedTasks: 0, totalTasks, fraction }, time, false).remainingMilliseconds;
    const estimates = [left(1000, 2, 0), left(2000, 2, 0.25), left(5000, 4, 0), left(5100, 4, 0.5)];
    expect(estimates).toEqual([undefined, 3000, undefined, 100]);
  });
});

describe("the bar", () => {
  test("fits any width", () => {
    const event = { rows: 999_999, bytes: 2.5e9, fraction: 0.5, elapsedMilliseconds: 0, remainingMilliseconds: 61_000 };
    expect(progressLine(event, 80)).toBe("[============            ]  50%  1.0M rows  2.5 GB  1m 1s left");
    for (let columns = 1; columns < 80; columns++) expect(progressLine(event, columns).length).toBeLessThan(columns);
  });

  test("is drawn on a terminal, and erased before whatever the program prints", async () => {
    const terminal = new Terminal(["run", "slow.js"], { cwd });
    await terminal.closed;
    expect(terminal.output).toMatch(/\[=+ +\] +\d+% +\d rows +\d+s left/);
    const screen = terminal.output.split("\n").map((line) => line.split(ERASE).at(-1));
    expect(screen).toEqual(["a line of the program's", "end", ""]);
  });

  test("is not drawn in a pipe, on a dumb terminal, or when it is turned off", async () => {
    const terminals = [
      new Terminal(["run", "slow.js"], { cwd, env: { TERM: "dumb" } }),
      new Terminal(["run", "-c", "spark.ui.showConsoleProgress=false", "slow.js"], { cwd }),
    ];
    const stdout = "a line of the program's\nend\n";
    expect(await flintset(["run", "slow.js"], { cwd })).toEqual({ code: 0, stdout, stderr: "" });
    await Promise.all(terminals.map(({ closed }) => closed));
    expect(terminals.map(({ output }) => output)).toEqual([stdout, stdout]);
  });
});
