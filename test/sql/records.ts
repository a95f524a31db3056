// Reads the .slt files. Blank lines part the records, and `#` starts a comment. The answers are Spark's.
//
//   query [ordered]          error CONDITION
//   SELECT …                 SELECT …
//   ----
//   name: type [NOT NULL], …
//   value | value            (each cast to a string; sorted, unless the query is ordered)
import { readdirSync, readFileSync } from "node:fs";

export type SqlRecord = { readonly sql: string } & (
  | { readonly error: string }
  | { readonly error?: undefined; readonly ordered: boolean; readonly schema: string; readonly rows: readonly string[] }
);

const read = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8");

function parseRecord(text: string): SqlRecord {
  const [head, ...lines] = text.split("\n");
  const [kind, detail] = head.split(" ");
  if (kind === "error") return { sql: lines.join("\n"), error: detail };
  const rule = lines.indexOf("----");
  if (kind !== "query" || rule < 0) throw new Error(`Not a record: ${text}`);
  const [schema, ...rows] = lines.slice(rule + 1);
  return { sql: lines.slice(0, rule).join("\n"), ordered: detail === "ordered", schema, rows };
}

export const setup = read("setup.sql");

export const suites = readdirSync(new URL(".", import.meta.url))
  .filter((name) => name.endsWith(".slt"))
  .map((name) => ({
    name,
    records: read(name)
      .replace(/^#.*$/gm, "")
      .trim()
      .split(/\n{2,}/)
      .map(parseRecord),
  }));
