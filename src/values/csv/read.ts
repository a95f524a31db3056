import { BOOLEAN, DATE, DOUBLE, INT, LONG, NULL, type SqlType, STRING, TIMESTAMP } from "../../types/sql-type.js";
import { exactTypeOf, mergeInferred } from "../json/infer.js";
import { parseDouble } from "../number-text.js";
import { groupedDecimalReader, integerOfText, temporalReader, type TextReader } from "../text-values.js";
import type { CsvOptions } from "./options.js";

/** A cell's text as Spark's options make it, or null. An empty cell with no quotes comes in as null. */
export function cellText(cell: string | null, { nullValue, emptyValue = "" }: CsvOptions): string | null {
  const text = cell === "" ? emptyValue : cell;
  return text === nullValue ? null : text;
}

/** Reads the text of a cell that is not null, in Spark's spelling. */
export function cellReader(type: SqlType, options: CsvOptions): TextReader {
  switch (type.kind) {
    case "null":
      return () => null;
    case "string":
      return (text) => text;
    case "binary":
      return (text) => new Uint8Array(Buffer.from(text));
    case "boolean":
      return (text) => (/^(true|false)$/i.test(text) ? text.length === 4 : undefined);
    case "byte":
    case "short":
    case "int":
    case "long":
      return (text) => integerOfText(text, type);
    case "float":
    case "double":
      return (text) => {
        const value = doubleOf(text, options);
        return value !== undefined && type.kind === "float" ? Math.fround(value) : value;
      };
    case "decimal":
      return groupedDecimalReader(type, options);
    default:
      return temporalReader(type, options) ?? (() => undefined);
  }
}

function doubleOf(text: string, { nanValue, positiveInf, negativeInf }: CsvOptions): number | undefined {
  if (text === nanValue) return NaN;
  if (text === positiveInf || text === negativeInf) return text === positiveInf ? Infinity : -Infinity;
  // A cast takes these words in any case, but CSV only as Java spells them.
  if (/nan|inf/i.test(text) && !/^\s*[+-]?(NaN|Infinity)\s*$/.test(text)) return undefined;
  return parseDouble(text) ?? undefined;
}

/** Gives the narrowest type that holds a cell and the cells before it, whose type is NULL at first. */
export type CellTypeInferrer = (soFar: SqlType, text: string | null) => SqlType;

/** With `keepsZeros`, digits such as `00501` are a string. */
export function cellTypeInferrer(options: CsvOptions, keepsZeros: boolean): CellTypeInferrer {
  const readDate = temporalReader(DATE, options)!;
  const readTimestamp = temporalReader(TIMESTAMP, options)!;
  const isDate = (text: string): boolean =>
    (options.dateFormat !== undefined || /^\d{4}-\d\d-\d\d$/.test(text)) && readDate(text) !== undefined;

  function typeOf(text: string | null): SqlType {
    if (text === null || text === "") return NULL;
    const hasLeadingZero = keepsZeros && /^\s*[+-]?0\d/.test(text);
    if (!hasLeadingZero) {
      if (integerOfText(text, INT) !== undefined) return INT;
      if (integerOfText(text, LONG) !== undefined) return LONG;
      const exact = exactTypeOf(text);
      if (exact?.kind === "decimal" && (options.prefersDecimal || !/[.e]/i.test(text))) return exact;
      if (doubleOf(text, options) !== undefined) return DOUBLE;
    }
    if (options.preferDate && isDate(text)) return DATE;
    const isBareNumber = hasLeadingZero && options.timestampFormat === undefined && /^[\s\d+-]\d+\s*$/.test(text);
    if (!isBareNumber && readTimestamp(text) !== undefined) return TIMESTAMP;
    return /^(true|false)$/i.test(text) ? BOOLEAN : STRING;
  }

  // Dates can only be read as timestamps where neither has a pattern of its own.
  const datesWiden = options.dateFormat === undefined && options.timestampFormat === undefined;
  return (soFar, text) => {
    if (soFar.kind === "string") return soFar;
    const type = typeOf(text);
    const kinds = [soFar.kind, type.kind];
    return datesWiden && kinds.includes("date") && kinds.includes("timestamp") ? TIMESTAMP : mergeInferred(soFar, type);
  };
}
