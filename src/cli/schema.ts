import { basename } from "node:path";
import { formatName } from "../sources/index.js";
import { oneOf, pairsOf, parse, settingsOf, UsageError } from "./arguments.js";
import { fileOptions, formatOf, hasHeader, readFile } from "./data-files.js";
import { observe } from "./observed-types.js";
import { LIBRARIES, schemaModule, stringLiteral } from "./schema-text.js";
import { interruptible, openSession } from "./session.js";
import { print } from "./terminal.js";

const OPTIONS = {
  library: { type: "string", short: "l" },
  name: { type: "string" },
  format: { type: "string" },
  read: { type: "string", multiple: true },
} as const;
/** Names that the printed code uses itself. */
const TAKEN = /^(Decimal|Schema|Uint8Array)$/;

/** `daily-sales.csv` gives `DailySales`. */
function nameFor(path: string): string {
  const words =
    basename(path)
      .split(".")[0]
      .match(/[\p{L}\d]+/gu) ?? [];
  const name = words.map(([first, ...rest]) => first.toUpperCase() + rest.join("")).join("");
  return /^\p{L}/u.test(name) && !TAKEN.test(name) ? name : `Data${name}`;
}

export async function schemaCommand(args: readonly string[]): Promise<void> {
  const { values, positionals } = parse(args, OPTIONS);
  if (positionals.length !== 1) throw new UsageError("Name one file, folder or glob pattern.");
  const [path] = positionals;
  const library = LIBRARIES[oneOf("library", values.library ?? "zod", ["zod", "io-ts", "effect"])];
  const { name = nameFor(path) } = values;
  if (!/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name))
    throw new UsageError(`--name takes an identifier, not "${name}".`);
  const options = { ...fileOptions(pairsOf("read", values.read)) };
  const settings = settingsOf(values);
  const format = values.format === undefined ? formatOf(path, "Add --format.") : formatName(values.format);
  const spark = openSession(settings);
  await interruptible(async () => {
    try {
      if (format === "csv" && !(await hasHeader(spark, path, options))) options.header = "false";
      // A bad record is reported with its line. It would otherwise show as a field, and make all the others nullable.
      const row = await observe(readFile(spark, path, format, { mode: "FAILFAST", ...options }).query);
      if (row.parts.length === 0) throw new Error(`${path} has no columns.`);
      const given = Object.entries(options).map(
        ([key, value]) => `.option(${stringLiteral(key)}, ${stringLiteral(value)})`,
      );
      const usage = `// spark.read.schema(${name})${given.join("")}.${format}(${stringLiteral(path)})`;
      await print(`${schemaModule(row, name, library, format === "csv")}\n\n${usage}\n`);
    } finally {
      await spark.stop();
    }
  });
}
