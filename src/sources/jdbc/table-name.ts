import { SparkError } from "../../types/errors.js";
import type { Options } from "../../values/options.js";
import type { Dialect } from "./dialect.js";

const PART = /"((?:[^"]|"")+)"|`((?:[^`]|``)+)`|([\p{L}\p{M}\p{N}_$-]+)/uy;

/** The parts of a name such as `shop."Order Items"`, or undefined for any other text. */
export function parseTableName(text: string, dialect: Dialect): string[] | undefined {
  const parts: string[] = [];
  for (PART.lastIndex = 0; ; PART.lastIndex++) {
    const match = PART.exec(text);
    if (!match) return undefined;
    parts.push(match[1]?.replaceAll('""', '"') ?? match[2]?.replaceAll("``", "`") ?? dialect.fold(match[3]));
    if (PART.lastIndex === text.length) return parts;
    if (text[PART.lastIndex] !== ".") return undefined;
  }
}

/** What the option `dbtable` or `query` names, as it can stand after FROM. */
export function tableText({ dbtable, query }: Options): string {
  const given = (dbtable ?? query ?? "").trim();
  if (given === "" || (dbtable !== undefined && query !== undefined)) {
    throw new SparkError("INVALID_OPTIONS", "Give either the option dbtable or the option query.");
  }
  // The query may end in a comment.
  return query === undefined ? given : `(${given.replace(/;$/, "")}\n) flintset_query`;
}
