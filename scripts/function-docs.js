// Reads each built-in function's sentence and examples from its doc comment, for the tests and the reference page.
// It imports TypeScript, so it runs under tsx or Vitest.
import { readdirSync, readFileSync } from "node:fs";
import { sep } from "node:path";
import * as exported from "../src/index.js";

const ROOT = new URL("../src/functions/", import.meta.url);
const DECLARATION = /(?:\/\*\*((?:(?!\*\/)[^])*)\*\/\s*)?^export const (\w+)/gm;

/**
 * @typedef {object} FunctionDoc
 * @property {import("../src/plan/function-definition.js").FunctionDefinition} definition
 * @property {string} file The path from `src/functions`, with `/` between its parts.
 * @property {string[]} exportNames Its names in TypeScript. Operators have none.
 * @property {boolean} isAlias Whether the comment is that of another name for the function.
 * @property {string} summary
 * @property {{ sql: string, result: string }[]} examples A result has ` ; ` between rows and ` | ` between columns.
 */

function examplesIn(comment) {
  const blocks = Array.from(comment.matchAll(/```sql\n([^]*?)```/g), ([, block]) => block);
  return blocks.flatMap((block) =>
    Array.from(block.matchAll(/([^]+?)\s--(?: (.*))?\n/g), ([, sql, result = ""]) => ({ sql: sql.trim(), result })),
  );
}

/** @returns {Promise<FunctionDoc[]>} */
async function docsIn(file) {
  const url = new URL(file, ROOT);
  const values = await import(url.href);
  return Array.from(readFileSync(url, "utf8").matchAll(DECLARATION)).flatMap(([, raw = "", name]) => {
    const definition = values[name]?.definition;
    if (!definition || definition.internal) return [];
    const comment = raw.replace(/^ *\* ?/gm, "");
    const summary = comment.split(/^@/m)[0].replace(/\s+/g, " ").trim();
    const exportNames = Object.keys(exported)
      .filter((key) => exported[key]?.definition === definition)
      .sort();
    const isAlias = file === "other-names.ts";
    return { definition, file, exportNames, isAlias, summary, examples: examplesIn(comment) };
  });
}

/** Every function that is declared under `src/functions` and that SQL can call, in the order of its files. */
export async function functionDocs() {
  const files = readdirSync(ROOT, { recursive: true }).filter((file) => file.endsWith(".ts"));
  const docs = await Promise.all(files.sort().map((file) => docsIn(file.replaceAll(sep, "/"))));
  return docs.flat();
}
