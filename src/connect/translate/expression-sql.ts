// Resolved expressions as Spark SQL, in which the column with the id 7 is named c7.
import type { AggregateCall, Call, Direction, Expr, Frame, FrameBound, SortKey } from "../../plan/expression.js";
import type { Window, WindowCall } from "../../plan/plan.js";
import { internalError } from "../../types/errors.js";
import type { ListType, RecordType } from "../../types/sql-type.js";
import { literalSql, nameSql, stringSql, typeText } from "./sql-text.js";

type AnyCall = Call | AggregateCall;
type Form = (args: readonly string[], call: AnyCall) => string;

/** The `options` of a call of a function that only the server knows. */
export const ON_SERVER = "onServer";

export const columnName = ({ id }: { readonly id: number }): string => `c${id}`;

export const serverFunctionSql = (name: string): string => name.split(".").map(nameSql).join(".");

const apply = (name: string, args: readonly string[], call?: AnyCall): string =>
  `${name}(${call?.kind === "aggregate" && call.distinct ? "DISTINCT " : ""}${args.join(", ")})`;

const plain: Form = (args, call) =>
  apply(call.options === ON_SERVER ? serverFunctionSql(call.name) : call.name, args, call);

const infix =
  (operator: string, orNull?: string): Form =>
  (args, { options }) =>
    orNull && options === "orNull" ? apply(orNull, args) : `(${args.join(` ${operator} `)})`;

const directionSql = ({ descending, nullsFirst }: Direction): string =>
  `${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;

/** Names may repeat or differ only in case, and then the fields get others first. */
function fieldSql(value: string, record: RecordType, index: number, isArray: boolean): string {
  const { fields } = record;
  const isClear = fields.filter(({ name }) => name.toLowerCase() === fields[index].name.toLowerCase()).length === 1;
  if (isClear) return `${value}[${stringSql(fields[index].name)}]`;
  const numbered = typeText({ ...record, fields: fields.map((field, at) => ({ ...field, name: `f${at}` })) });
  return `CAST(${value} AS ${isArray ? `ARRAY<${numbered}>` : numbered}).f${index}`;
}

const withUnit: Form = ([, ...args], { name, args: [unit] }) =>
  apply(name, [unit.kind === "literal" ? (unit.value as string).replace(/\W/g, "") : "", ...args]);

const ignoringNulls: Form = (args, call) => plain(args, call) + (call.options === true ? " IGNORE NULLS" : "");
const respectingNulls: Form = (args, call) => plain(args, call) + (call.options === true ? " RESPECT NULLS" : "");
const positional: Form = ([value], call) => ignoringNulls([value], call);
const seeded: Form = (args, call) =>
  plain([...args.slice(0, call.name === "shuffle" ? 1 : 0), `${call.options as number}L`], call);
const topByKey: Form = (args, call) =>
  plain(call.options === undefined ? args : [...args.slice(0, 2), String(call.options as number)], call);
const percentile: Form = ([value, share], { name, options }) =>
  `${name}(${share}) WITHIN GROUP (ORDER BY ${value}${(options as Partial<Direction>).descending ? " DESC" : ""})`;

/** The calls that Spark does not write as `name(args)`, or whose `options` hold part of what was written. */
const FORMS: Readonly<Record<string, Form>> = {
  ...Object.fromEntries("= != <=> < <= > >= and or div & | ^".split(" ").map((name) => [name, infix(name)])),
  "+": infix("+", "try_add"),
  "-": infix("-", "try_subtract"),
  "*": infix("*", "try_multiply"),
  "/": infix("/", "try_divide"),
  "%": infix("%", "try_mod"),
  datetime_add: infix("+"),
  datetime_subtract: infix("-"),
  interval_multiply: infix("*"),
  interval_divide: infix("/"),
  not: ([value]) => `(NOT ${value})`,
  "~": ([value]) => `(~ ${value})`,
  in: ([value, ...items]) => `(${value} IN (${items.join(", ")}))`,
  between: ([value, low, high]) => `(${value} BETWEEN ${low} AND ${high})`,
  when(args) {
    const branches = args.map((arg, at) =>
      at % 2 === 1 ? `THEN ${arg}` : `${at < args.length - 1 ? "WHEN" : "ELSE"} ${arg}`,
    );
    return `(CASE ${branches.join(" ")} END)`;
  },
  cast: ([value], { type, options }) => `${options === "orNull" ? "TRY_CAST" : "CAST"}(${value} AS ${typeText(type)})`,
  struct: (args, { type }) =>
    args.length === 0
      ? "struct()"
      : apply(
          "named_struct",
          (type as RecordType).fields.flatMap(({ name }, at) => [stringSql(name), args[at]]),
        ),
  arrays_zip: (args, call) => `CAST(${plain(args, call)} AS ${typeText(call.type)})`,
  get_field: ([value], { args, options }) => fieldSql(value, args[0].type as RecordType, options as number, false),
  get_fields: ([value], { args, options }) =>
    fieldSql(value, (args[0].type as ListType).element as RecordType, options as number, true),
  array_item: ([items, index]) => `${items}[${index}]`,
  map_item: ([entries, key]) => `${entries}[${key}]`,
  with_value: ([value, lambda]) => `transform(array(${value}), ${lambda})[0]`,
  extract: ([value], { options }) =>
    `extract(${options === "isoWeekday" ? "dow_iso" : (options as string)} FROM ${value})`,
  to_timestamp: (args, { type, options }) =>
    apply(
      type.kind === "timestampNtz" ? "to_timestamp_ntz" : options === false ? "try_to_timestamp" : "to_timestamp",
      args,
    ),
  timestampadd: withUnit,
  timestampdiff: withUnit,
  rand: seeded,
  randn: seeded,
  shuffle: seeded,
  first: positional,
  last: positional,
  any_value: positional,
  lag: ignoringNulls,
  lead: ignoringNulls,
  nth_value: ignoringNulls,
  collect_list: respectingNulls,
  collect_set: respectingNulls,
  max_by: topByKey,
  min_by: topByKey,
  percentile_cont: percentile,
  percentile_disc: percentile,
  mode: ([value], { options }) => `mode() WITHIN GROUP (ORDER BY ${value}${options ? " DESC" : ""})`,
  listagg([value, separator, ...keys], call) {
    const order = keys.map((key, at) => `${key} ${directionSql((call.options as Direction[])[at])}`);
    return plain([value, separator], call) + (keys.length > 0 ? ` WITHIN GROUP (ORDER BY ${order.join(", ")})` : "");
  },
};

export const hasOwnForm = (name: string): boolean => Object.hasOwn(FORMS, name);

function callSql(call: AnyCall): string {
  const args = call.args.map(expressionSql);
  const filter = call.kind === "aggregate" && call.filtered ? ` FILTER (WHERE ${args.pop()})` : "";
  return (hasOwnForm(call.name) ? FORMS[call.name] : plain)(args, call) + filter;
}

export function expressionSql(expr: Expr): string {
  switch (expr.kind) {
    case "literal":
      return literalSql(expr.value, expr.type);
    case "column":
      return columnName(expr);
    case "call":
    case "aggregate":
      return callSql(expr);
    case "lambda": {
      const names = expr.parameters.map(columnName);
      return `${names.length === 1 ? names[0] : `(${names.join(", ")})`} -> ${expressionSql(expr.args[0])}`;
    }
    default:
      throw internalError(`An expression of the kind ${expr.kind} has no SQL.`);
  }
}

const withoutCasts = (expr: Expr): Expr =>
  expr.kind === "call" && expr.name === "cast" ? withoutCasts(expr.args[0]) : expr;

function boundSql(bound: FrameBound, open: string, orderBy: readonly SortKey[]): string {
  if (bound.kind === "unbounded") return `UNBOUNDED ${open}`;
  if (bound.kind === "peers") return "CURRENT ROW";
  if (bound.kind === "rows") return `${Math.abs(bound.offset)} ${bound.offset < 0 ? "PRECEDING" : "FOLLOWING"}`;
  // The edge is the sort key plus or minus the offset that was written.
  const { name, args } = withoutCasts(bound.edge) as Call;
  const adds = name === "+" || name.endsWith("_add");
  return `${expressionSql(args[1])} ${adds === orderBy[0].descending ? "PRECEDING" : "FOLLOWING"}`;
}

function frameSql({ start, end }: Frame, orderBy: readonly SortKey[]): string {
  const unit = [start, end].some(({ kind }) => kind === "peers" || kind === "range") ? "RANGE" : "ROWS";
  return `${unit} BETWEEN ${boundSql(start, "PRECEDING", orderBy)} AND ${boundSql(end, "FOLLOWING", orderBy)}`;
}

/** A function with a frame of its own, such as `rank` or `lag`, refuses any other. */
export function windowSql({ partitionBy, orderBy }: Window, { call, frame }: WindowCall): string {
  const clauses = [
    partitionBy.length > 0 && `PARTITION BY ${partitionBy.map(expressionSql).join(", ")}`,
    orderBy.length > 0 &&
      `ORDER BY ${orderBy.map((key) => `${expressionSql(key.expr)} ${directionSql(key)}`).join(", ")}`,
    (call.kind !== "call" || call.name === "nth_value") &&
      (orderBy.length > 0 || frame.start.kind === "rows" || frame.end.kind === "rows") &&
      frameSql(frame, orderBy),
  ];
  return `${expressionSql(call)} OVER (${clauses.filter(Boolean).join(" ")})`;
}
