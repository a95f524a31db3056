import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { splitStatements, withFileViews } from "../../src/cli/sql-text.js";
import { flintset, ROOT, scratchFolder, start, Terminal } from "./support.js";

const cwd = scratchFolder({
  "sales.csv": "shop,total\na,1\nb,2\na,4\n",
  "bare.tsv.gz": gzipSync("x\t1\ny\t2\n"),
  "shops.jsonl": '{"shop":"a","city":"Oslo"}\n{"shop":"b"}\n',
  "report.sql":
    "\uFEFF-- Totals; by shop\nCREATE TEMP VIEW s AS FROM csv.`sales.csv` SELECT *;\nSELECT sum(total) AS t FROM s WHERE shop = :shop;",
});
const sql = (...args) => flintset(["sql", ...args], { cwd });
const printed = (stdout) => ({ code: 0, stdout, stderr: "" });

describe("queries", () => {
  test("a table over two files, whose header and types are detected", async () => {
    const query = "SELECT city, sum(total) AS t FROM 'sales.csv' JOIN `shops.jsonl` USING (shop) GROUP BY 1 ORDER BY t";
    expect(await sql(query)).toEqual(
      printed("+----+---+\n|city|t  |\n+----+---+\n|NULL|2  |\n|Oslo|5  |\n+----+---+\n"),
    );
  });

  test("a first line of values is no header, unless an option says so", async () => {
    expect(await sql("--format=csv", "FROM 'bare.tsv.gz' SELECT *")).toEqual(printed("_c0,_c1\nx,1\ny,2\n"));
    expect(await sql("--format=csv", "--read=header=true", "TABLE 'bare.tsv.gz'")).toEqual(printed("x,1\ny,2\n"));
  });

  test("a script from a file or standard input, with parameters and settings", async () => {
    expect(await sql("-f", "report.sql", "-p", "shop=a", "--format", "json")).toEqual(printed('{"t":5}\n'));
    const args = ["--conf", "spark.sql.ansi.enabled=false", "sql", "--format", "csv"];
    const input = `SELECT 1 / 0 AS a, array(1, 2) AS b, 'say "hi"' AS c`;
    expect(await flintset(args, { cwd, input })).toEqual(printed('a,b,c\n,"[1,2]","say ""hi"""\n'));
  });

  test("tables align what a terminal draws, and escape control characters", async () => {
    const { stdout } = await sql("-n", "3", "VALUES ('男✅'), ('e\u0301𝒳'), ('\\u001b[2J'), ('more')");
    const rule = "+---------+\n";
    expect(stdout).toBe(
      `${rule}|col1     |\n${rule}|男✅     |\n|e\u0301𝒳       |\n|\\u001B[2J|\n${rule}only showing top 3 rows\n`,
    );
  });

  test("CSV is exact in a pipe, and escaped on a terminal", async () => {
    const args = ["sql", "--format", "csv", "SELECT '\\u001b[2J\\u009b' AS a"];
    expect((await flintset(args, { cwd })).stdout).toContain("\x1b[2J\x9b");
    const terminal = new Terminal(args, { cwd });
    await terminal.closed;
    expect(terminal.output).toContain("\\u001B[2J\\u009B");
  });

  test("results are saved as one file or as folders, and never over what is there", async () => {
    const query = "SELECT * FROM 'sales.csv'";
    expect(await sql(query, "-o", "copy.tsv")).toEqual(printed(""));
    expect(readFileSync(join(cwd, "copy.tsv"), "utf8")).toBe("shop\ttotal\na\t1\nb\t2\na\t4\n");
    expect(await sql(query, "-o", "copy.tsv")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("PATH_ALREADY_EXISTS"),
    });
    await sql(query, "-o", "byShop", "--format", "parquet", "--partition-by", "shop");
    expect(readdirSync(join(cwd, "byShop"))).toEqual(expect.arrayContaining(["shop=a", "shop=b"]));
    expect(await sql("SELECT sum(total) t FROM 'byShop' WHERE shop = 'a'", "--format=csv")).toEqual(printed("t\n5\n"));
  });
});

describe("manners", () => {
  test("help and version", async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    expect(await flintset(["--version"], { cwd })).toEqual(printed(`${version}\n`));
    expect(await flintset(["--help"], { cwd })).toEqual(printed(expect.stringContaining("flintset schema FILE")));
    expect(await sql("-h")).toEqual(printed(expect.stringContaining("--partition-by")));
  });

  test.each([
    [["sequel"], /no command "sequel"/],
    [["sql", "--nope"], /Unknown option '--nope'/],
    [["sql", "SELECT", "1"], /one argument in quotes/],
    [["sql", "--format", "xml", "SELECT 1"], /one of table, csv, json/],
    [["sql", "--conf", "hunter2", "SELECT 1"], /^error: --conf takes key=value\.\n/],
    [["sql", "-- nothing"], /no statement/],
  ])("%j is a usage error", async (args, message) => {
    expect(await flintset(args, { cwd })).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
  });

  test("an error has its place in the script, and a stack only if asked", async () => {
    const script = "SELECT 1;\n  SELECT nope FROM 'sales.csv'";
    const { code, stderr } = await sql(script);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: \[UNRESOLVED_COLUMN.*line 2, column 10/)]);
    expect(stderr).not.toMatch(/^ +at /m);
    expect((await sql(script, "--stack")).stderr).toMatch(/^ +at /m);
    expect((await sql("SELECT * FROM 'gone\\u001b'")).stderr).toMatch(/PATH_NOT_FOUND.*gone\\u001B/);
  });

  test("a script with a syntax error runs nothing", async () => {
    expect(await sql("SELECT 1; SELEC 2")).toMatchObject({ code: 1, stdout: "" });
  });

  test("a closed pipe ends an endless query quietly, and later commands still run", async () => {
    const script = "SELECT * FROM range(1e15); CREATE TABLE kept USING json AS SELECT 1 AS a";
    const child = start(["sql", "--format=csv", script], { cwd });
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect(await Promise.all([text(child.stderr), once(child, "close")])).toEqual(["", [0, null]]);
    expect(existsSync(join(cwd, "spark-warehouse/kept"))).toBe(true);
  });

  test("Ctrl-C erases the bar, leaves no output behind and exits with 130", async () => {
    const terminal = new Terminal(["sql", "--master=local[1]", "SELECT max(id) FROM range(1e14)", "-o", "never.json"], {
      cwd,
    });
    await terminal.sees(/\d+% .* rows/);
    terminal.child.kill("SIGINT");
    expect(await terminal.closed).toBe(130);
    expect(terminal.output.endsWith("\r\x1b[2K")).toBe(true);
    expect(readdirSync(cwd).filter((name) => name.includes("never"))).toEqual([]);
  });

  test("NO_COLOR", async () => {
    const [colored, plain] = [{}, { NO_COLOR: "1" }].map((env) => new Terminal(["sql", "SELEC"], { cwd, env }));
    await Promise.all([colored.closed, plain.closed]);
    expect([colored.output.includes("\x1b["), plain.output.includes("\x1b[")]).toEqual([true, false]);
  });
});

describe("finding files in SQL", () => {
  test.each([
    [
      "SELECT 'a.csv', 'b' FROM 'c' x, 'd' JOIN (SELECT 1, 'e' FROM 'f') ON g('h', 'i'), 'j' ORDER BY 1, 'k'",
      "c d f j",
    ],
    ["SELECT trim(BOTH 'x' FROM 'a'), extract(year FROM '2020'), 1 IS DISTINCT FROM 'b'", ""],
    ["SELECT * FROM VALUES 'a', 'b' -- FROM 'c'", ""],
    ["SELECT * FROM `my view`, `a.json`, csv.`b`, json.`c`; DESCRIBE 'd'", "a.json b d"],
  ])("%s", (query, paths) => {
    expect(
      withFileViews(query)
        .files.map(({ path }) => path)
        .join(" "),
    ).toBe(paths);
  });

  test("paths that differ in case stay apart, and a path's backticks stay text", () => {
    expect(withFileViews("FROM 'a', 'A', 'b`c'").text).toBe("FROM `a`, `A+`, `b``c`");
  });

  test("statements keep their lines and columns", () => {
    expect(splitStatements("a ';';;\n b; c")).toEqual(["a ';'", "\n b", "\n    c"]);
  });
});
