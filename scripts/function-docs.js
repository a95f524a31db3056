// Reads each built-in function's sentence and examples from its doc comment, for the tests and the reference page.
import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../src/functions", import.meta.url));
const DECLARATION =
  /(?:\/\*\*((?:(?!\*\/)[^])*)\*\/\s*)?^export const (\w+)(?::[^=]+)? =\s*(?:typedAs<.*>\(\s*)?(scalar|aggregate|windowFunction|generator)\(/gm;

/**
 * @typedef {object} FunctionDoc
 * @property {string} group The folder, such as `math`.
 * @property {string} file The path from `src/functions`.
 * @property {string} exportName
 * @property {string} kind `scalar`, `aggregate`, `windowFunction` or `generator`.
 * @property {string} summary
 * @property {{ sql: string, result: string }[]} examples A result has ` ; ` between rows and ` | ` between columns.
 */

function examplesIn(comment) {
  const blocks = Array.from(comment.matchAll(/```sql\n([^]*?)```/g), ([, block]) => block);
  return blocks.flatMap((block) =>
    Array.from(block.matchAll(/([^]+?)\s--(?: (.*))?\n/g), ([, sql, result = ""]) => ({ sql: sql.trim(), result })),
  );
}

/** @returns {FunctionDoc[]} */
function docsIn(file) {
  const source = readFileSync(join(ROOT, file), "utf8");
  return Array.from(source.matchAll(DECLARATION), ([, raw = "", exportName, kind]) => {
    const comment = raw.replace(/^ *\* ?/gm, "");
    const summary = comment.split(/^@/m)[0].replace(/\s+/g, " ").trim();
    return { group: file.split(sep)[0], file, exportName, kind, summary, examples: examplesIn(comment) };
  });
}

/** Every function that is declared under `src/functions`, in the order of its files. */
export function functionDocs() {
  const files = readdirSync(ROOT, { recursive: true }).filter((file) => file.endsWith(".ts"));
  return files.sort().flatMap(docsIn);
}
