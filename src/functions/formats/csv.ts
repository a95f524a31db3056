// Between a record of CSV text and a struct.
import { type Expr, literal } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import * as C from "../../values/csv/index.js";
import type { Options } from "../../values/options.js";
import { excerpt } from "../../values/text-values.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { computed } from "../results.js";
import {
  documentText,
  firstArgumentText,
  formatOptions,
  optionsOf,
  sampleOf,
  schemaOf,
  schemaText,
} from "./arguments.js";
import { inferring, parsing, writing } from "./builders.js";
import { checkLeniency, recordParser, type RecordReader } from "./records.js";

/** Unlike files, these functions have Spark's own defaults. */
function csvOptionsOf(arg: Expr | undefined, context: BindContext, defaults: Options): C.CsvOptions {
  const columnnameofcorruptrecord = context.settings.get("spark.sql.columnNameOfCorruptRecord") ?? "_corrupt_record";
  const options = { escape: "\\", columnnameofcorruptrecord, ...defaults, ...optionsOf(arg, context) };
  return C.csvOptions(options, context.settings.timeZone);
}

/** The text is one record, line breaks and all, so records end at a code point that is no character. */
const READING: Options = { linesep: "\uFFFF" };
const WRITING: Options = { ignoreleadingwhitespace: "true", ignoretrailingwhitespace: "true", comment: "#" };

function parsedType([, schema]: readonly Expr[], context: BindContext): T.RecordType {
  const type = schemaOf(schema, context);
  if (type.kind !== "struct") {
    throw new SparkError(
      "INVALID_SCHEMA.NON_STRUCT_TYPE",
      `The schema of CSV must be a struct, not ${quoteType(type)}.`,
    );
  }
  const nested = type.fields.find((field) => T.isNested(field.type));
  if (nested) throw new SparkError("UNSUPPORTED_DATATYPE", `A cell of CSV cannot hold ${quoteType(nested.type)}.`);
  return type;
}

function csvReader({ fields }: T.RecordType, options: C.CsvOptions): RecordReader {
  const tokenizer = new C.CsvTokenizer(options);
  const readers = fields.map(({ type }) => C.cellReader(type, options));
  return (record, report) => {
    const cells = C.splitRecord(record, tokenizer);
    if (cells.length !== fields.length) {
      report.first = { field: "", reason: `It has ${cells.length} cells, and the schema has ${fields.length} fields.` };
    }
    return fields.map(({ name, type }, position) => {
      const cell = cells[position] ?? null;
      const text = options.typed && cell === "" && type.kind === "string" ? cell : C.cellText(cell, options);
      if (text === null) return null;
      const value = readers[position](text);
      if (value !== undefined) return value;
      report.first ??= { field: name, reason: `${excerpt(text)} cannot be read as ${T.typeName(type)}.` };
      return null;
    });
  };
}

/**
 * Reads one record of CSV as a struct, given a schema and any of the CSV reader's options. A cell that does not fit is
 * NULL, or an error if `mode` is FAILFAST. In TypeScript the schema may be an encoder, which types the result.
 * @example
 * ```sql
 * SELECT from_csv('7;"a;b"', 'id INT, name STRING', map('sep', ';')) -- {7, a;b}
 * ```
 */
export const fromCsv = parsing(
  scalar({
    name: "from_csv",
    params: [documentText, schemaText, formatOptions],
    returns: computed(parsedType),
    options(args, context) {
      const options = csvOptionsOf(args[2], context, READING);
      checkLeniency("from_csv", parsedType(args, context), options);
      return options;
    },
    text: firstArgumentText,
    prepare(call) {
      const options = call.options as C.CsvOptions;
      return recordParser(call.type, options, (type) => csvReader(type as T.RecordType, options));
    },
  }),
);

/**
 * Writes a struct as one record of CSV, with any of the CSV writer's options. A record with no text is NULL.
 * @example
 * ```sql
 * SELECT to_csv(struct(7, 'a,b', NULL)) -- 7,"a,b",
 * ```
 */
export const toCsv = writing<null>(
  scalar({
    name: "to_csv",
    params: [P.any, formatOptions],
    returns: T.STRING,
    nullable: "maybe",
    options([{ type }, given], context) {
      const options = csvOptionsOf(given, context, WRITING);
      if (type.kind === "struct" || type.kind === "null") return options;
      throw typeMismatch("UNSUPPORTED_INPUT_TYPE", "to_csv", `it takes a struct, not ${quoteType(type)}.`);
    },
    text: firstArgumentText,
    prepare(call) {
      const options = call.options as C.CsvOptions;
      // Only the first cell could be taken for a comment.
      const writers = (call.args[0].type as T.RecordType).fields.map(({ type }, position) =>
        C.cellWriter(type, position === 0 ? options : { ...options, comment: "" }),
      );
      return (record) =>
        writers.map((write, position) => write((record as Value[])[position])).join(options.separator) || null;
    },
  }),
);

/**
 * The struct, as DDL, that reading a constant record of CSV would infer.
 * @example
 * ```sql
 * SELECT schema_of_csv('7,a,2024-02-29') -- STRUCT<_c0: INT, _c1: STRING, _c2: DATE>
 * ```
 */
export const schemaOfCsv = inferring(
  scalar({
    name: "schema_of_csv",
    params: [P.constant(documentText), formatOptions],
    returns: T.STRING,
    text: firstArgumentText,
    rewrite([sample, given], context) {
      const options = csvOptionsOf(given, context, READING);
      const infer = C.cellTypeInferrer(options, false);
      const cells = C.splitRecord(sampleOf("schema_of_csv", sample), new C.CsvTokenizer(options));
      const types = cells.map((cell) => infer(T.NULL, C.cellText(cell, options)));
      const fields = types.map((type, position) => T.field(`_c${position}`, type.kind === "null" ? T.STRING : type));
      return literal(T.typeSql(T.structType(fields)), T.STRING);
    },
  }),
);
