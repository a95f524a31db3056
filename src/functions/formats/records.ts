// What `from_json` and `from_csv` do with text that does not fit the schema.
import { SparkError } from "../../types/errors.js";
import { type SqlType, structType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import type { MisfitReport } from "../../values/json/index.js";
import type { ParseMode } from "../../values/options.js";
import { excerpt } from "../../values/text-values.js";
import { quoteType } from "../bind-errors.js";

interface Leniency {
  readonly mode: ParseMode;
  readonly corruptColumn: string;
}

/** Gives what it could read, and notes the first part that it could not. */
export type RecordReader = (text: string, report: MisfitReport) => Value | undefined;

const corruptPosition = (type: SqlType, { corruptColumn }: Leniency): number =>
  type.kind === "struct" ? type.fields.findIndex(({ name }) => name === corruptColumn) : -1;

export function checkLeniency(functionName: string, type: SqlType, options: Leniency): void {
  if (options.mode === "DROPMALFORMED") {
    const reason = `\`${functionName}\` cannot drop a row. Its mode must be PERMISSIVE or FAILFAST.`;
    throw new SparkError("PARSE_MODE_UNSUPPORTED", reason);
  }
  const corrupt = type.kind === "struct" ? type.fields[corruptPosition(type, options)] : undefined;
  if (corrupt && corrupt.type.kind !== "string") {
    const reason = `The field ${corrupt.name} is for malformed text, so it must be STRING, not ${quoteType(corrupt.type)}.`;
    throw new SparkError("INVALID_CORRUPT_RECORD_TYPE", reason);
  }
}

/** `readerFor` gets the type without the field that keeps malformed text. */
export function recordParser(
  type: SqlType,
  options: Leniency,
  readerFor: (type: SqlType) => RecordReader,
): (text: string) => Value {
  const corrupt = corruptPosition(type, options);
  const fields = type.kind === "struct" ? type.fields.filter((_, position) => position !== corrupt) : undefined;
  const read = readerFor(fields ? structType(fields) : type);
  const unreadable = fields?.map(() => null) ?? null;
  return (text) => {
    const report: MisfitReport = {};
    const value = read(text, report);
    if (report.first && options.mode === "FAILFAST") {
      const { field, reason } = report.first;
      const message = `The text ${excerpt(text)} does not fit the schema${field && ` at ${field}`}: ${reason}`;
      throw new SparkError("MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", message, {
        place: field ? { field } : {},
      });
    }
    const record = value === undefined ? unreadable : value;
    if (corrupt < 0 || record === null) return record;
    return (record as Value[]).toSpliced(corrupt, 0, report.first ? text : null);
  };
}
