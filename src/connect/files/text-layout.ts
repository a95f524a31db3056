// What flintset detects in CSV and JSON files, as options for Spark's readers. It goes by a source's first lines.
import { mayBeMissing, type StructCodec } from "../../encoders/codec.js";
import { findHeadings, safeNames } from "../../sources/csv/headings.js";
import { likeliestSample, sampleOf, SEPARATORS } from "../../sources/csv/sample.js";
import { wireOf } from "../../sources/conform.js";
import { TextWindow } from "../../sources/textual/window.js";
import type { SourceRequest } from "../../plan/relation.js";
import { SparkError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { type Field, field, isDatetime, type SqlType, STRING } from "../../types/sql-type.js";
import { csvOptions } from "../../values/csv/index.js";
import { booleanOption } from "../../values/options.js";
import { nameSql, stringSql } from "../translate/sql-text.js";

export interface Layout {
  /** The user's own options come before these. */
  readonly defaults: Readonly<Record<string, string>>;
  readonly overrides?: Readonly<Record<string, string>>;
  readonly schema?: readonly Field[];
  /** Conditions that keep only the records that are data. */
  readonly filters?: readonly string[];
}

/** Spark reads `""` as NULL unless NULL has a spelling of its own. */
const NO_SPELLING = "\0";

/** Spark gives the text of each value and the codec converts it, as `as` does. A pattern needs Spark's own parser. */
function asText(type: SqlType, options: SourceRequest["options"]): SqlType {
  if (type.kind === "array") return { ...type, element: asText(type.element, options) };
  if (type.kind === "map") return { ...type, key: STRING, value: asText(type.value, options) };
  if (type.kind === "struct")
    return { ...type, fields: type.fields.map((member) => field(member.name, asText(member.type, options))) };
  const hasPattern = isDatetime(type) && `${type.kind.toLowerCase()}format` in options;
  return hasPattern || type.kind === "binary" ? type : STRING;
}

const textFields = (codec: StructCodec, options: SourceRequest["options"]): Field[] =>
  codec.fields.map(({ name, codec: { type } }) => field(name, asText(type, options)));

/** A first line that opens a value and is only that, as in `[` or `{`, starts one that goes on over lines. */
export function jsonLayout({ codec, schema, options }: SourceRequest, lines: readonly string[]): Layout {
  const first = lines.find((line) => line.trim() !== "")?.trim() ?? "";
  const isWhole = (line: string): boolean => /^\s*[[{].*[\]}]\s*$/.test(line);
  const isIndented =
    /^[[{]/.test(first) && !isWhole(first) && (first.startsWith("[") || first === "{" || !lines.some(isWhole));
  return {
    defaults: { multiline: String(isIndented) },
    schema: codec ? textFields(wireOf(codec, "json"), options) : schema,
  };
}

export function csvLayout(
  { codec, schema, options, paths }: SourceRequest,
  lines: readonly string[],
  settings: Settings,
): Layout {
  const window = new TextWindow();
  window.append(Buffer.from(lines.map((line) => `${line}\n`).join("")));
  window.isLast = true;
  const dialect = csvOptions(options, settings.timeZone);
  const isGiven = "sep" in options || "delimiter" in options;
  const samples = (isGiven ? [dialect.separator] : SEPARATORS).map((separator) =>
    sampleOf(window, 0, { ...dialect, separator }),
  );
  const defaultsWith = (sep: string): Layout["defaults"] => ({
    escape: options.quote || '"',
    multiline: "true",
    ...(!isGiven && { sep }),
  });
  const wire = codec && wireOf(codec);
  const likeliest = likeliestSample(samples, (wire?.fields ?? schema)?.length).options.separator;
  if (!wire) return { defaults: defaultsWith(likeliest), schema };
  const fields = textFields(wire, options);
  const typed = (sep: string, columns: readonly Field[], filters: readonly string[] = []): Layout => {
    const hasValue = columns.map(({ name }) => `${nameSql(name)} IS NOT NULL`).join(" OR ");
    const skipsEmptyRows = !wire.fields.every((member) => member.codec.nullable);
    return {
      defaults: { ...defaultsWith(sep), nullvalue: NO_SPELLING },
      schema: columns,
      filters: skipsEmptyRows ? [...filters, hasValue] : filters,
    };
  };
  if (booleanOption(options, "header") === false || wire.form === "tuple" || samples[0].records.length === 0)
    return typed(likeliest, fields);
  const isNeeded = wire.fields.map((member) => !mayBeMissing(member.codec));
  const {
    record,
    positions,
    options: found,
  } = findHeadings(
    samples,
    fields.map(({ name }) => name),
    isNeeded,
  );
  if (positions.every((position) => position < 0)) {
    const reason = `No row of ${paths.join(", ")} names the fields ${fields.map(({ name }) => name).join(", ")}. If the file has no headings, set header: false to match by position.`;
    throw new SparkError("UNRESOLVED_COLUMN.WITH_SUGGESTION", reason, { place: { file: paths[0] } });
  }
  const columns = safeNames(record.cells, "", settings.caseSensitive).map(
    (name, at) => fields[positions.indexOf(at)] ?? field(name, STRING),
  );
  // Spark skips only the first record, so a title and the headings under it are dropped by their cells.
  const above = samples
    .find((sample) => sample.options === found)!
    .records.filter(({ next }) => next <= record.next)
    .slice(1);
  const isNot = ({ cells }: typeof record): string =>
    `NOT (${columns.map(({ name }, at) => `coalesce(string(${nameSql(name)}), '') = ${stringSql(cells.at(at) ?? "")}`).join(" AND ")})`;
  // Spark matches by position, and can only check that each file has the headings of the first.
  const isCheckable =
    above.length === 0 && columns.every(({ name }, at) => name.toLowerCase() === record.cells[at]?.toLowerCase());
  return {
    ...typed(found.separator, columns, above.map(isNot)),
    overrides: { header: "true", enforceschema: String(!isCheckable), ...(above.length > 0 && { mode: "PERMISSIVE" }) },
  };
}
