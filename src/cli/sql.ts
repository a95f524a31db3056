import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import type { DataFrame } from "../dataset/dataset.js";
import { formatName } from "../sources/index.js";
import { oneOf, pairsOf, parse, settingsOf, UsageError } from "./arguments.js";
import { extensionOf, fileOptions, formatByName } from "./data-files.js";
import { hasResult, printRecords, printResult } from "./results.js";
import { interruptible, openSession } from "./session.js";
import { checkedStatements, type ScriptStatement, sqlOverFiles } from "./statements.js";
import { isOutputClosed } from "./terminal.js";

const OPTIONS = {
  file: { type: "string", short: "f" },
  param: { type: "string", short: "p", multiple: true },
  read: { type: "string", multiple: true },
  format: { type: "string" },
  rows: { type: "string", short: "n" },
  output: { type: "string", short: "o" },
  mode: { type: "string" },
  "partition-by": { type: "string" },
  write: { type: "string", multiple: true },
} as const;
const DEFAULT_ROWS = 100;

type Values = ReturnType<typeof parse<typeof OPTIONS>>["values"];
type Deliver = (frame: DataFrame, statement: ScriptStatement) => Promise<void>;

async function readScript(positionals: readonly string[], file: string | undefined): Promise<string> {
  if (positionals.length + Number(file !== undefined) > 1)
    throw new UsageError("Give the SQL once: as one argument in quotes, with --file, or on standard input.");
  if (positionals.length === 1 && positionals[0] !== "-") return positionals[0];
  const isPiped = file === undefined || file === "-";
  if (isPiped && process.stdin.isTTY)
    throw new UsageError("Give the SQL as an argument, with --file, or through a pipe.");
  const bytes = await (isPiped ? buffer(process.stdin) : readFile(file));
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
}

function rowLimit(text = String(DEFAULT_ROWS)): number {
  if (text !== "all" && !/^\d+$/.test(text))
    throw new UsageError(`--rows takes a whole number or "all", not "${text}".`);
  return text === "all" ? Infinity : Number(text);
}

function printer(values: Values): Deliver {
  const format = oneOf("format", values.format ?? "table", ["table", "csv", "json"]);
  if (values.mode ?? values["partition-by"]) throw new UsageError("--mode and --partition-by need --output.");
  if (format === "table") {
    const rows = rowLimit(values.rows);
    return (frame, statement) => printResult(frame, statement, rows);
  }
  if (values.rows) throw new UsageError("--rows is for tables. CSV and JSON have every row: use LIMIT.");
  const options = fileOptions(pairsOf("write", values.write));
  return async (frame, statement) => {
    if (await hasResult(frame, statement)) await printRecords(frame, format, options);
  };
}

function saver(path: string, values: Values): Deliver {
  const named = values.format ?? formatByName(path);
  if (!named) throw new UsageError(`The format of ${path} cannot be told from its name. Add --format.`);
  const format = formatName(named);
  const mode = oneOf("mode", values.mode ?? "error", ["error", "overwrite", "append", "ignore"]);
  const partitionBy = values["partition-by"]?.split(",").map((name) => name.trim()) ?? [];
  const singleFile = extensionOf(path) !== "" && !path.endsWith("/") && partitionBy.length === 0 && mode !== "append";
  const separator = { ".tsv": "\t", ".psv": "|" }[extensionOf(path)];
  const options = {
    ...(singleFile && { singlefile: "true" }),
    ...(format === "csv" && { header: "true" }),
    ...(format === "csv" && separator && { sep: separator }),
    ...fileOptions(pairsOf("write", values.write)),
  };
  return async (frame, statement) => {
    if (!(await hasResult(frame, statement))) throw new Error("The last statement has no result to save.");
    await frame.write.format(format).mode(mode).partitionBy(partitionBy).options(options).save(path);
  };
}

export async function sqlCommand(args: readonly string[]): Promise<void> {
  // SQL that starts with a comment would be taken for an option.
  const { values, positionals } = parse(
    args.map((arg) => (/^--(\s|[^=]*\n)/.test(arg) ? ` ${arg}` : arg)),
    OPTIONS,
  );
  const { output } = values;
  const show = printer(output === undefined ? values : { rows: values.rows });
  const deliverLast = output === undefined ? show : saver(output, values);
  const [settings, reading] = [settingsOf(values), fileOptions(pairsOf("read", values.read))];
  const parameters = Object.fromEntries(pairsOf("param", values.param));
  const statements = checkedStatements(await readScript(positionals, values.file), parameters);
  if (statements.length === 0) throw new UsageError("The SQL holds no statement.");
  const spark = openSession(settings);
  await interruptible(async () => {
    try {
      for (const [index, statement] of statements.entries()) {
        const deliver = index === statements.length - 1 ? deliverLast : show;
        // When the reader has left, statements that change something must still run.
        if (isOutputClosed() && deliver === show && statement.isQuery) continue;
        await deliver(sqlOverFiles(spark, statement.text, parameters, reading), statement);
      }
    } finally {
      await spark.stop();
    }
  });
}
