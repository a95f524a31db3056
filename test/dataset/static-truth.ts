// Asks the real compiler for the row type of some queries, runs the same text, and compares.
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import * as flintset from "flintset";
import ts from "typescript";
import { z } from "zod";
import { spark } from "./support.js";

const TABLES = `
const fields = {
  n: z.int32(), long: z.int(), x: z.number(), big: z.int64(), price: z.instanceof(Decimal), s: z.string(),
  kind: z.enum(["a", "b"]), flag: z.boolean(), at: z.date(), day: z.iso.date(), bytes: z.instanceof(Uint8Array),
  bigs: z.array(z.int64()), tags: z.set(z.string()), stock: z.record(z.string(), z.int64()),
  home: z.object({ city: z.string(), zip: z.int64().nullable() }),
  someN: z.int().nullable(), someBig: z.int64().nullable(), note: z.string().optional(), born: withSparkType(z.date(), "date"),
};
const rows = spark.createDataset([
  { n: 1, long: 2, x: 0.5, big: 3n, price: new Decimal("1.25"), s: "12", kind: "a", flag: true, at: new Date(1e12), day: "2024-02-29",
    bytes: new Uint8Array([1]), bigs: [1n, 2n], tags: new Set(["t"]), stock: { k: 1n }, home: { city: "Oslo", zip: 1n }, someN: 4, someBig: 5n, note: "yes", born: new Date(0) },
  { n: 2, long: 0, x: -3, big: -1n, price: new Decimal("-2"), s: "", kind: "b", flag: false, at: new Date(0), day: "1970-01-01",
    bytes: new Uint8Array(), bigs: [], tags: new Set(), stock: {}, home: { city: "", zip: null }, someN: null, someBig: null, born: new Date(0) },
], z.object(fields));
const keys = spark.createDataset([{ id: 1, tag: 7n }, { id: 9, tag: 8n }], z.object({ id: z.int32(), tag: z.int64() }));
const staff = spark.createDataset(
  [{ name: "Ada", dept: "dev", salary: 30, bonus: 1.5 }, { name: "Bob", dept: "ops", salary: 10, bonus: null }],
  z.object({ name: z.string(), dept: z.string(), salary: z.int(), bonus: z.number().nullable() }));
const depts = spark.createDataset([{ dept: "dev", floor: 2 }, { dept: "law", floor: 5 }], z.object({ dept: z.string(), floor: z.int32() }));
const odd = spark.createDataset(
  [{ "Unit Price": 2, firstName: "Ada", values: 1, end: 2, order: 3, left: "l", date: "d", year: 4, range: 5, limit: 6 }]);
const db = spark.withViews({ data: rows, keys, staff, depts, odd, frame: keys.toDF(), noStaff: staff.limit(0) });
`;

const FILE = fileURLToPath(new URL("queries.ts", import.meta.url));
const NAMES = Object.keys(flintset);

interface Compiled {
  readonly checker: ts.TypeChecker;
  /** For each query, the type of its rows, unless it does not compile. */
  readonly rowTypes: (ts.Type | undefined)[];
  readonly claimedTypes: ts.Type[];
}

function compile(queries: readonly string[], claims: readonly string[]): Compiled {
  const head = `import { ${NAMES.join(", ")} } from "../../src/index.js"; import { z } from "zod"; declare const spark: SparkSession; ${TABLES}`;
  const source =
    head +
    `declare const claims: [${claims.join(", ")}];` +
    queries.map((query, index) => `const q${index} = await ${query}.first();`).join("\n");
  const options = {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ESNext,
    types: ["node"],
  };
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram([FILE], options, {
    ...host,
    getSourceFile: (name, how) =>
      name === FILE ? ts.createSourceFile(name, source, how, true) : host.getSourceFile(name, how),
  });
  const [checker, file] = [program.getTypeChecker(), program.getSourceFile(FILE)!];
  const faults = program.getSemanticDiagnostics(file).map(({ start }) => start!);
  const rowTypes = (file.statements.slice(-queries.length) as ts.VariableStatement[]).map(
    ({ pos, end, declarationList }) =>
      faults.some((at) => at >= pos && at < end)
        ? undefined
        : checker.getTypeAtLocation(declarationList.declarations[0].name),
  );
  const [declared] = (file.statements.at(-queries.length - 1) as ts.VariableStatement).declarationList.declarations;
  const claimedTypes = [...checker.getTypeArguments(checker.getTypeAtLocation(declared.name) as ts.TypeReference)];
  return { checker, rowTypes, claimedTypes };
}

const PRIMITIVES: [ts.TypeFlags, string][] = [
  [ts.TypeFlags.String, "string"],
  [ts.TypeFlags.Number, "number"],
  [ts.TypeFlags.BigInt, "bigint"],
  [ts.TypeFlags.Undefined, "undefined"],
];
const CLASSES = [Date, Uint8Array, flintset.Decimal, flintset.Row];

function fits(value: unknown, type: ts.Type, checker: ts.TypeChecker): boolean {
  if (type.flags & ts.TypeFlags.Unknown) return true;
  if (type.isUnion()) return type.types.some((member) => fits(value, member, checker));
  if (type.flags & ts.TypeFlags.Null) return value === null;
  if (type.flags & ts.TypeFlags.BooleanLiteral)
    return String(value) === checker.typeToString(type) && typeof value === "boolean";
  if (type.isLiteral()) return value === type.value;
  const primitive = PRIMITIVES.find(([flag]) => type.flags & flag);
  if (primitive) return typeof value === primitive[1];
  if (typeof value !== "object" || value === null) return false;

  const name = type.getSymbol()?.name;
  const [first, second] = checker.getTypeArguments(type as ts.TypeReference);
  const all = (items: Iterable<unknown>, of: ts.Type): boolean => [...items].every((item) => fits(item, of, checker));
  const named = CLASSES.find((known) => known.name.replace(/^_/, "") === name);
  if (named) return value instanceof named;
  if (checker.isTupleType(type))
    return (
      Array.isArray(value) &&
      checker.getTypeArguments(type as ts.TypeReference).every((item, at) => fits(value[at], item, checker))
    );
  if (checker.isArrayType(type)) return Array.isArray(value) && all(value, first);
  if (name === "Set") return value instanceof Set && all(value, first);
  if (name === "Map") return value instanceof Map && all(value.keys(), first) && all(value.values(), second);
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  const entry = type.getStringIndexType();
  const fields = type.getProperties();
  return (
    (entry ? all(Object.values(value), entry) : Object.keys(value).every((key) => type.getProperty(key))) &&
    fields.every(
      (field) =>
        (field.name in value ||
          checker.getTypeOfSymbol(field).flags !== ts.TypeFlags.Unknown ||
          field.flags & ts.SymbolFlags.Optional) &&
        fits((value as Record<string, unknown>)[field.name], checker.getTypeOfSymbol(field), checker),
    )
  );
}

export interface Outcome {
  /** The queries that compiled and gave rows. */
  readonly checked: number;
  readonly lies: string[];
}

/**
 * A query may fail to compile, or fail with a SparkError: neither gives a value of the wrong type. One that has a claim
 * must have just that row type, and run.
 */
export async function findLies(queries: readonly string[], claims: readonly string[] = []): Promise<Outcome> {
  const { checker, rowTypes, claimedTypes } = compile(queries, claims);
  const program = `${TABLES} return [${queries.map((query) => `() => ${query}.collect()`).join(",\n")}];`;
  const runs = new Function("spark", "z", ...NAMES, program)(spark, z, ...Object.values(flintset)) as (() => Promise<
    unknown[]
  >)[];
  const lies: string[] = [];
  let checked = 0;
  for (const [index, type] of rowTypes.entries()) {
    const claim = claimedTypes.at(index);
    if (!type) {
      if (claim) lies.push(`${queries[index]} does not compile`);
      continue;
    }
    const stated = `${queries[index]} is ${checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation)}`;
    if (claim && !isSame(type, claim, checker)) lies.push(`${stated}, not ${claims[index]}`);
    try {
      const wrong = (await runs[index]()).filter((row) => !fits(row, type, checker));
      if (wrong.length > 0) lies.push(`${stated}, but gave ${inspect(wrong[0], { breakLength: Infinity })}`);
      checked++;
    } catch (error) {
      if (claim || !(error instanceof flintset.SparkError) || error.condition === "INTERNAL_ERROR")
        lies.push(`${queries[index]} threw ${String(error)}`);
    }
  }
  return { checked, lies };
}

const isSame = (a: ts.Type, b: ts.Type, checker: ts.TypeChecker): boolean =>
  checker.isTypeAssignableTo(a, b) &&
  checker.isTypeAssignableTo(b, a) &&
  a.getProperties().length === b.getProperties().length &&
  Boolean(a.getStringIndexType()) === Boolean(b.getStringIndexType());
