// Source code for a schema, in each library's words.
import { printable } from "../dataset/table-text.js";
import { unsupported } from "../types/errors.js";
import { type SqlType, typeName } from "../types/sql-type.js";
import type { Observed } from "./observed-types.js";

type Scalar = "string" | "boolean" | "int" | "long" | "bigint" | "double" | "binary" | "timestamp" | "decimal";

interface Library {
  readonly header: string;
  /** Schemas whose Spark type needs no declaring, but for `decimal`, which always does. */
  readonly scalars: Readonly<Record<Scalar, string>> & { readonly date?: string; readonly float?: string };
  struct(members: string): string;
  array(element: string): string;
  map(key: string, value: string): string;
  nullable(schema: string): string;
  typeOf(name: string): string;
}

export const LIBRARIES = {
  zod: {
    header: 'import { z } from "zod";',
    scalars: {
      string: "z.string()",
      boolean: "z.boolean()",
      int: "z.int32()",
      long: "z.int()",
      bigint: "z.int64()",
      float: "z.float32()",
      double: "z.number()",
      binary: "z.instanceof(Uint8Array)",
      date: "z.iso.date()",
      timestamp: "z.date()",
      decimal: "z.instanceof(Decimal)",
    },
    struct: (members) => `z.object(${members})`,
    array: (element) => `z.array(${element})`,
    map: (key, value) => `z.map(${key}, ${value})`,
    nullable: (schema) => `${schema}.nullable()`,
    typeOf: (name) => `z.infer<typeof ${name}>`,
  },
  "io-ts": {
    header: 'import * as t from "io-ts";',
    scalars: {
      string: "t.string",
      boolean: "t.boolean",
      int: "ft.int",
      long: "ft.long",
      bigint: "t.bigint",
      float: "ft.float",
      double: "t.number",
      binary: "ft.binary",
      date: "ft.date",
      timestamp: "ft.timestamp",
      decimal: "ft.decimal()",
    },
    struct: (members) => `t.type(${members})`,
    array: (element) => `t.array(${element})`,
    map: (key, value) => `ft.map(${key}, ${value})`,
    nullable: (schema) => `t.union([${schema}, t.null])`,
    typeOf: (name) => `t.TypeOf<typeof ${name}>`,
  },
  effect: {
    header: 'import { Schema } from "effect";',
    scalars: {
      string: "Schema.String",
      boolean: "Schema.Boolean",
      int: "Schema.Number.check(Schema.isInt32())",
      long: "Schema.Int",
      bigint: "Schema.BigInt",
      double: "Schema.Number",
      binary: "Schema.Uint8Array",
      timestamp: "Schema.Date",
      decimal: "Schema.instanceOf(Decimal)",
    },
    struct: (members) => `Schema.Struct(${members})`,
    array: (element) => `Schema.Array(${element})`,
    map: (key, value) => `Schema.ReadonlyMap(${key}, ${value})`,
    nullable: (schema) => `Schema.NullOr(${schema})`,
    typeOf: (name) => `typeof ${name}.Type`,
  },
} satisfies Record<string, Library>;

/** The schema of the JavaScript values of a type that has to be declared. */
const DECLARED: Partial<Record<SqlType["kind"], Scalar>> = {
  byte: "long",
  short: "long",
  float: "double",
  decimal: "decimal",
  date: "string",
  timestampNtz: "string",
  yearMonth: "string",
  dayTime: "string",
};

export const stringLiteral = (text: string): string => printable(JSON.stringify(text));

function keyText(name: string): string {
  if (name === "__proto__") return `[${stringLiteral(name)}]`;
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : stringLiteral(name);
}

class SchemaWriter {
  /** The names that the code needs besides the library's. */
  readonly needs = new Set<string>();

  /** @param widens Whether `int` was only inferred from text, which later rows may well outgrow. */
  constructor(
    private readonly library: Library,
    private readonly widens: boolean,
  ) {}

  present({ type, parts, needsBigInt }: Observed, indent: string): string {
    const { library } = this;
    if (type.kind === "array") return library.array(this.schema(parts[0], indent));
    if (type.kind === "map")
      return this.noted(library.map(this.present(parts[0], indent), this.schema(parts[1], indent)));
    if (type.kind !== "struct") return this.scalar(type, needsBigInt);
    const inner = `${indent}  `;
    const members = type.fields.map(({ name }, at) => `${inner}${keyText(name)}: ${this.schema(parts[at], inner)},\n`);
    return library.struct(`{\n${members.join("")}${indent}}`);
  }

  private schema(observed: Observed, indent: string): string {
    const text = this.present(observed, indent);
    return observed.isNullable ? this.library.nullable(text) : text;
  }

  private scalar(type: SqlType, needsBigInt: boolean): string {
    const scalars: Readonly<Record<string, string | undefined>> = this.library.scalars;
    const { kind } = type;
    const name = needsBigInt ? "bigint" : kind === "null" ? "string" : kind === "int" && this.widens ? "long" : kind;
    const plain = scalars[name];
    if (plain && kind !== "decimal") return this.noted(plain);
    const base = DECLARED[kind];
    if (!base) throw unsupported(`A schema for the type ${typeName(type)}`);
    this.needs.add("withSparkType");
    return `withSparkType(${this.noted(this.library.scalars[base])}, "${typeName(type)}")`;
  }

  private noted(text: string): string {
    if (text.startsWith("ft.")) this.needs.add("ft");
    if (text.endsWith("(Decimal)") && !text.startsWith("ft.")) this.needs.add("Decimal");
    return text;
  }
}

/** A module that exports the schema, and its type under the same name. */
export function schemaModule(row: Observed, name: string, library: Library, widens: boolean): string {
  const writer = new SchemaWriter(library, widens);
  const schema = writer.present(row, "");
  const own = ["Decimal", "withSparkType"].filter((needed) => writer.needs.has(needed));
  return [
    ...(own.length > 0 ? [`import { ${own.join(", ")} } from "flintset";`] : []),
    ...(writer.needs.has("ft") ? ['import * as ft from "flintset/io-ts";'] : []),
    library.header,
    "",
    `export const ${name} = ${schema};`,
    `export type ${name} = ${library.typeOf(name)};`,
  ].join("\n");
}
