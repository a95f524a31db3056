import { signatureOf } from "../../columns/column-function.js";
import { declaredCodec } from "../../columns/declared-codecs.js";
import {
  arrayCodec,
  childrenOf,
  type Codec,
  isOpaque,
  mapCodec,
  nullableCodec,
  scalarCodec,
  structCodec,
} from "../../encoders/codec.js";
import { findBuiltin } from "../../functions/registry.js";
import type { ResultRule } from "../../functions/results.js";
import type { AggregateCall, Call, Expr, Lambda } from "../../plan/expression.js";
import { SparkError } from "../../types/errors.js";
import { codecFor, computedFrom, isBigint, isDecimal, memberCodec } from "./codec-forms.js";
import { columnCodecs } from "./column-codecs.js";

/** How each column decodes, by its id. A column with no entry decodes as its type does. */
export type CodecsById = Map<number, Codec | undefined>;

type Known = Codec | undefined;

const ARITHMETIC = new Set(["+", "-", "*", "/", "%", "div", "pmod", "negative", "&", "|", "^"]);
const NEEDS_MEANING = new Set([
  ...ARITHMETIC,
  "<",
  "<=",
  ">",
  ">=",
  "between",
  "min",
  "max",
  "least",
  "greatest",
  "sum",
  "avg",
]);

/** A stored form can be compared for equality, but its order and its sum say nothing about the values. */
export function refuseOpaque(codec: Known, expr: Expr, use: string): void {
  if (!codec || !isOpaque(codec)) return;
  throw new SparkError(
    "DATATYPE_MISMATCH.ENCODED_FORM",
    `${expr.text ?? (expr.kind === "column" ? expr.name : "The column")} is stored in an encoded form, so ${use} would not mean what it does for its values. Use map() to make a plain field from it first.`,
  );
}

/** The codec that says most about values that share a column. A `Decimal` wins, and then a `bigint`. */
export function mergeCodecs(codecs: readonly Known[]): Known {
  const known = codecs.filter((codec) => codec !== undefined && codec.type.kind !== "null");
  return known.find(isDecimal) ?? known.find(isBigint) ?? known[0];
}

function byRule(rule: ResultRule, args: readonly Known[], common: readonly Known[]): Known {
  const inner = (of: ResultRule): Known => byRule(of, args, common);
  switch (rule.kind) {
    case "argument":
      return args[rule.index];
    case "common":
      return mergeCodecs(common);
    case "computed":
      // With no rule to go by, a collection is taken to be made of its arguments' members, as by `concat`.
      return rule.like === undefined
        ? mergeCodecs(args.map((arg) => (arg?.kind === "array" ? arrayCodec(arg.element) : undefined)))
        : args[rule.like];
    case "elementOf":
    case "keyOf":
    case "valueOf": {
      const whole = inner(rule.of);
      if (whole?.kind === "map") return rule.kind === "keyOf" ? whole.key : whole.value;
      return whole?.kind === "array" ? whole.element : undefined;
    }
    case "arrayOf": {
      const element = inner(rule.of);
      return element && arrayCodec(computedFrom(element));
    }
    case "mapOf": {
      const unknown = codecFor({ kind: "null" });
      return mapCodec(inner(rule.key) ?? unknown, computedFrom(inner(rule.value) ?? unknown));
    }
    default:
      return undefined;
  }
}

/** The member that `get_field` or its like took from a value. */
function memberOf(call: Call | AggregateCall, whole: Known): Known {
  if (whole?.kind === "struct") return whole.fields[call.options as number]?.codec;
  return whole?.kind === "array" ? whole.element : whole?.kind === "map" ? whole.value : undefined;
}

function structLike({ type }: Expr, members: readonly Known[]): Known {
  if (type.kind !== "struct") return undefined;
  return structCodec(
    type.fields.map((field, index) => ({
      name: field.name,
      codec: memberCodec(field.type, field.nullable, members[index]),
    })),
  );
}

/** What the result of a call is like. Most functions say so in their result rule; those whose rule is code are here. */
function likeOfCall(call: Call | AggregateCall, args: readonly Known[]): Known {
  if (call.kind === "call" && call.movesDate) return args[0];
  if (ARITHMETIC.has(call.name)) return mergeCodecs(args);
  switch (call.name) {
    case "cast":
      // `to_date` and its like become casts, and give text even for a date that decodes as a Date.
      return call.type.kind === "date" ? undefined : args[0];
    case "avg":
    case "try_avg":
      return args[0];
    case "when":
      return mergeCodecs(args.filter((_, index) => index % 2 === 1 || index === args.length - 1));
    case "get_field":
    case "array_item":
    case "map_item":
    case "element_at":
    case "try_element_at":
      return memberOf(call, args[0]);
    case "struct":
      return structLike(call, args);
    case "try_eval":
    case "with_value":
      return args.at(-1);
    case "array_append":
    case "array_prepend":
    case "array_insert": {
      const element = mergeCodecs([memberOf(call, args[0]), args.at(-1)]);
      return element && arrayCodec(computedFrom(element));
    }
    case "percentile_approx":
      return args[0] && call.type.kind === "array" ? arrayCodec(args[0]) : args[0];
    case "map_entries": {
      const entry =
        call.type.kind === "array" &&
        args[0] &&
        structLike({ ...call, type: call.type.element }, childrenOf(args[0]).map(computedFrom));
      return entry ? arrayCodec(entry) : undefined;
    }
    case "xxhash64":
      return scalarCodec(call.type, "bigint");
  }
  const definition = findBuiltin(call.name);
  const signature = definition && signatureOf(definition);
  if (!signature) return undefined;
  const { params, returns } = signature;
  const common = args.filter((_, index) => params.at(Math.min(index, params.length - 1))?.isCommon);
  return byRule(returns as ResultRule, args, common);
}

/** What a lambda's parameters are like, from the arguments before it: their members, or a reduction's state. */
function parametersLike(name: string, earlier: readonly Known[]): readonly Known[] {
  const [first, second] = earlier;
  const members = (codec: Known): readonly Known[] => (codec ? childrenOf(codec) : [undefined]);
  if (name === "with_value") return earlier;
  if (name === "aggregate" || name === "reduce") return [mergeCodecs(earlier.slice(1)), ...members(first)];
  return [...members(first), members(second ?? first).at(-1)];
}

function bindParameters({ parameters }: Lambda, likes: readonly Known[], columns: CodecsById): void {
  parameters.forEach(({ id, type, nullable }, index) => columns.set(id, memberCodec(type, nullable, likes[index])));
}

/** How the expression's values decode. A plain constant gives nothing, since it takes the type of what is beside it. */
export function codecOfExpr(expr: Expr, columns: CodecsById): Known {
  if (expr.kind === "column") return columns.get(expr.id) ?? codecFor(expr.type);
  if (expr.kind === "convert" && expr.direction !== "decode") {
    return expr.fields && expr.codec.kind === "struct" ? expr.codec.fields[expr.fields[0]].codec : expr.codec;
  }
  const args: Known[] = [];
  for (const arg of expr.args) {
    if (arg.kind === "lambda" && expr.kind === "call") bindParameters(arg, parametersLike(expr.name, args), columns);
    args.push(codecOfExpr(arg, columns));
  }
  if (expr.kind === "subquery" && expr.form === "scalar")
    return nullableCodec(columnCodecs(expr.plan, columns)[0].codec);
  const declared = declaredCodec(expr.type);
  if (declared && !expr.args.some((arg) => arg.type === expr.type)) return computedFrom(declared);
  if (expr.kind === "lambda" || expr.kind === "over") return args[0];
  if (expr.kind !== "call" && expr.kind !== "aggregate") return undefined;
  if (NEEDS_MEANING.has(expr.name)) args.forEach((arg, index) => refuseOpaque(arg, expr.args[index], `"${expr.name}"`));
  if (expr.kind === "call" && expr.isWritten) return codecFor(expr.type);
  const like = likeOfCall(expr, args);
  if (expr.name === "get_field") return memberCodec(expr.type, expr.nullable, like);
  return expr.name === "cast" && !like ? undefined : computedFrom(codecFor(expr.type, like));
}

/** What a generator's columns are like. They end with the members of its argument, after any position. */
export function generatedCodecs(generator: Expr, count: number, columns: CodecsById): Known[] {
  if (generator.kind !== "call") return [];
  const whole = generator.args.length === 1 ? codecOfExpr(generator.args[0], columns) : undefined;
  const element = whole?.kind === "array" ? whole.element : undefined;
  const spreads = generator.name.startsWith("inline") && element?.kind === "struct";
  const members =
    whole?.kind === "map" ? [whole.key, whole.value] : spreads ? element.fields.map(({ codec }) => codec) : [element];
  return Array.from({ length: count }, (_, index) => members[index - count + members.length]).map(
    (codec) => codec && computedFrom(codec),
  );
}
