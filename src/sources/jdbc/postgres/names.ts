import { SparkError } from "../../../types/errors.js";
import { quoteParts } from "../dialect.js";

const LONGEST_NAME = 63;

/** PostgreSQL cuts a longer name without an error, and so could take it for another. */
export function quote(name: string): string {
  if (Buffer.byteLength(name) <= LONGEST_NAME && !name.includes("\0")) return `"${name.replaceAll('"', '""')}"`;
  const reason = `${JSON.stringify(name)} cannot be a name in PostgreSQL, which allows ${LONGEST_NAME} bytes and no NUL.`;
  throw new SparkError("INVALID_SCHEMA_OR_RELATION_NAME", reason);
}

export const sqlName = (name: readonly string[]): string => quoteParts({ quote }, name);

export const fold = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
