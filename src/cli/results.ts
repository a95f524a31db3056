// Prints the result of a statement.
import { analyze } from "../dataset/analysis.js";
import type { DataFrame } from "../dataset/dataset.js";
import type { Query } from "../dataset/query.js";
import { showString } from "../dataset/show.js";
import { aliasNode, callNode } from "../columns/nodes.js";
import { after, refNode, select } from "../dataset/plans.js";
import type { FileFormat } from "../sources/format.js";
import { loadFormat } from "../sources/registry.js";
import { isNested } from "../types/sql-type.js";
import type { Options } from "../values/options.js";
import type { FileOptions } from "./data-files.js";
import type { ScriptStatement } from "./statements.js";
import { isOutputClosed, print, printableLines } from "./terminal.js";

export async function printTable(query: Query, numRows: number, truncate: number): Promise<void> {
  await print(`${(await showString(query, [{ numRows, truncate }], true)).trimEnd()}\n`);
}

/** Prints what EXPLAIN gives as the lines that it is, a command's lack of a result as nothing, and else a table. */
export async function printResult(
  frame: DataFrame,
  statement: ScriptStatement,
  numRows: number,
  truncate = 0,
): Promise<void> {
  if (statement.isExplain) await print(`${printableLines(String((await frame.first()).get(0)))}\n`);
  else if (await hasResult(frame, statement)) await printTable(frame.query, numRows, truncate);
}

/** Waits for a command. A query always has one, and is not analyzed to find that out. */
export async function hasResult(frame: DataFrame, statement: ScriptStatement): Promise<boolean> {
  return statement.isQuery || (await frame.columns()).length > 0;
}

/** CSV has no nested values, so those are printed as JSON. */
function flattened({ plan }: Query): Query["plan"] {
  return after(plan, (input) =>
    select(
      input,
      input.plan.output.map((column) =>
        isNested(column.type) ? aliasNode(callNode("to_json", refNode(column)), column.name) : refNode(column),
      ),
    ),
  );
}

/** Streams rows through the writer that files are saved with. */
export async function printRecords({ query }: DataFrame, name: "csv" | "json", given: FileOptions): Promise<void> {
  const { engine } = query;
  const plan = await analyze(query, name === "csv" ? flattened(query) : query.plan);
  const format = (await loadFormat(name)) as FileFormat;
  const options = { header: "true", ignorenullfields: "false", ...given } as Options;
  const { spec } = format.planWrite({ fields: plan.output, options, settings: engine.conf.settings(), typed: true });
  let printed = Promise.resolve();
  const writer = await format.createWriter(spec, {
    write(bytes) {
      const copy = Buffer.from(bytes);
      printed = print(process.stdout.isTTY ? printableLines(copy.toString()) : copy);
    },
  });
  for await (const batch of engine.run(plan)) {
    await writer.write(batch);
    await printed;
    if (isOutputClosed()) return;
  }
  await writer.finish();
  await printed;
}
