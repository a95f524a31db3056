// Between JSON text and nested values.
import { type Expr, literal } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import type { SqlType } from "../../types/sql-type.js";
import * as J from "../../values/json/index.js";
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

/** The session may set these too. */
function jsonOptionsOf(given: Options, { settings }: BindContext): J.JsonOptions {
  const columnnameofcorruptrecord = settings.get("spark.sql.columnNameOfCorruptRecord") ?? "_corrupt_record";
  const ignorenullfields = settings.get("spark.sql.jsonGenerator.ignoreNullFields") ?? "true";
  return J.jsonOptions({ columnnameofcorruptrecord, ignorenullfields, ...given }, settings.timeZone);
}

function checkNested(functionName: string, type: SqlType): void {
  if (T.isNested(type) || type.kind === "null") return;
  throw typeMismatch("INVALID_JSON_SCHEMA", functionName, `${quoteType(type)} is not a struct, an array or a map.`);
}

function parsedType([, schema]: readonly Expr[], context: BindContext): SqlType {
  const type = schemaOf(schema, context);
  checkNested("from_json", type);
  if (T.containsType(type, (inner) => inner.kind === "map" && inner.key.kind !== "string")) {
    throw typeMismatch("INVALID_JSON_MAP_KEY_TYPE", "from_json", `the keys in ${quoteType(type)} must be STRING.`);
  }
  return type;
}

function jsonReader(type: SqlType, options: J.JsonOptions): RecordReader {
  const convert = J.jsonConverter(type, options);
  const takesLoneObject = type.kind === "array" && type.element.kind === "struct" && !options.typed;
  return (text, report) => {
    const parser = new J.JsonParser(text, options);
    if (parser.atEnd()) return null;
    const json = parser.next();
    if (json instanceof J.JsonFault || (json === null && !options.typed)) {
      report.first = { field: "", reason: json?.reason ?? "It is null." };
      return undefined;
    }
    const value = convert(
      takesLoneObject && json instanceof J.JsonObject ? new J.JsonArray([json], text) : json,
      report,
    );
    if (options.typed && !parser.atEnd()) report.first ??= { field: "", reason: "More text follows the value." };
    return value;
  };
}

/**
 * Reads JSON text as a struct, an array or a map, given a schema and any of the JSON reader's options. A part that does
 * not fit is NULL, or an error if `mode` is FAILFAST. In TypeScript the schema may be an encoder, which types the result.
 * @example
 * ```sql
 * SELECT from_json('{"id": 7, "tags": ["a"]}', 'id INT, tags ARRAY<STRING>') -- {7, [a]}
 * ```
 * @example
 * ```ts
 * const events = spark.createDataset([{ body: '{"id": 7}' }], z.object({ body: z.string() }));
 * const parsed = events.select((c) => ({ event: fromJson(c.body, z.object({ id: z.int() })) }));
 * console.log(await parsed.collect()); // [ { event: { id: 7 } } ]
 * ```
 */
export const fromJson = parsing(
  scalar({
    name: "from_json",
    params: [documentText, schemaText, formatOptions],
    returns: computed(parsedType),
    nullable: "maybe",
    options(args, context) {
      const options = jsonOptionsOf(optionsOf(args[2], context), context);
      checkLeniency("from_json", parsedType(args, context), options);
      return options;
    },
    text: (args, site, _, { type }) => (type.kind === "map" ? "entries" : firstArgumentText(args, site)),
    prepare(call) {
      const options = call.options as J.JsonOptions;
      return recordParser(call.type, options, (type) => jsonReader(type, options));
    },
  }),
);

/**
 * Writes a struct, an array or a map as JSON text. It takes the JSON writer's options, such as `pretty` and `sortKeys`.
 * Fields that are NULL are left out unless `ignoreNullFields` is false.
 * @example
 * ```sql
 * SELECT to_json(named_struct('id', 7, 'tags', array('a'))) -- {"id":7,"tags":["a"]}
 * ```
 */
export const toJson = writing(
  scalar({
    name: "to_json",
    params: [P.any, formatOptions],
    returns: T.STRING,
    isNullable: () => true,
    options([value, given], context): J.JsonOptions {
      const options = optionsOf(given, context);
      checkNested("to_json", value.type);
      return jsonOptionsOf(options, context);
    },
    text: firstArgumentText,
    prepare(call) {
      return J.jsonWriter(call.args[0].type, call.options as J.JsonOptions);
    },
  }),
);

function inferredType(sample: string, options: J.JsonOptions): SqlType {
  const parser = new J.JsonParser(sample, options);
  const json = parser.atEnd() ? null : parser.next();
  if (json instanceof J.JsonFault) {
    const reason = `The sample ${excerpt(sample)} is not JSON: ${json.reason}`;
    throw new SparkError("MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", reason);
  }
  const shape = new J.JsonShape(options);
  shape.add(json);
  const noFields = T.structType([]);
  return (
    shape.type() ??
    (json instanceof J.JsonObject ? noFields : json instanceof J.JsonArray ? T.arrayType(noFields) : T.STRING)
  );
}

/**
 * The type, as DDL, that reading a constant sample of JSON would infer.
 * @example
 * ```sql
 * SELECT schema_of_json('{"id": 7, "tags": ["a"]}') -- STRUCT<id: BIGINT, tags: ARRAY<STRING>>
 * ```
 */
export const schemaOfJson = inferring(
  scalar({
    name: "schema_of_json",
    params: [P.constant(documentText), formatOptions],
    returns: T.STRING,
    text: firstArgumentText,
    rewrite([sample, given], context) {
      const options = jsonOptionsOf(optionsOf(given, context), context);
      return literal(T.typeSql(inferredType(sampleOf("schema_of_json", sample), options)), T.STRING);
    },
  }),
);
