import { SparkError } from "../../types/errors.js";
import { BYTE, INT, LONG } from "../../types/sql-type.js";
import { toWhole } from "../../types/value.js";
import { columnRef, literal, newAttribute, type Attribute, type Call, type Expr } from "../expression.js";
import type { BindContext } from "../function-definition.js";
import type { Plan } from "../plan.js";
import type { UnresolvedExpr } from "../unresolved-expression.js";
import type { Grouping } from "../unresolved-plan.js";
import type { Environment } from "./environment.js";
import { ExpressionTable } from "./expression-table.js";
import { quoted, textOf } from "./faults.js";
import { attributeFor, extend } from "./nodes.js";

const MAX_KEYS = 64;
const MAX_SETS = 65_536;

type Sets = readonly (readonly number[])[];

/** What a query groups by. */
export interface Groups {
  readonly keys: ExpressionTable;
  /** With ROLLUP, CUBE or GROUPING SETS: the positions of each set's keys. */
  readonly sets?: Sets;
}

/** Stands for `grouping()` or `grouping_id()` until the aggregate is built. */
export function groupingCall(name: "grouping" | "grouping_id", args: readonly Expr[], { binding }: Environment): Call {
  if (name === "grouping" && args.length !== 1)
    throw new SparkError("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", `\`grouping\` takes 1 argument, and has ${args.length}.`);
  const { ansi, timeZone } = binding.settings;
  const type = name === "grouping" ? BYTE : LONG;
  const text = `${name}(${args.map(textOf).join(", ")})`;
  return { kind: "call", name, args, type, nullable: false, mode: { ansi, timeZone }, volatile: true, text };
}

export const isGroupingCall = (expr: Expr): boolean =>
  expr.kind === "call" && (expr.name === "grouping" || expr.name === "grouping_id");

function product(choices: readonly Sets[]): Sets {
  if (choices.reduce((count, sets) => count * sets.length, 1) > MAX_SETS)
    throw new SparkError("GROUPING_SIZE_LIMIT_EXCEEDED", `A query can have at most ${MAX_SETS} grouping sets.`);
  return choices.reduce((all, sets) => all.flatMap((head) => sets.map((tail) => [...head, ...tail])), [[]]);
}

export function resolveGroups(items: readonly Grouping[], resolve: (expr: UnresolvedExpr) => readonly Expr[]): Groups {
  const keys = new ExpressionTable();
  const positions = (exprs: readonly UnresolvedExpr[]): number[] => exprs.flatMap(resolve).map((key) => keys.add(key));
  const setsOf = (item: Grouping): Sets => {
    switch (item.kind) {
      case "expression":
        return [positions([item.expr])];
      case "sets":
        positions(item.columns ?? []);
        return item.sets.flatMap((set) => ("kind" in set ? setsOf(set) : [positions(set)]));
      case "cube":
        return product(item.items.map((exprs) => [positions(exprs), []]));
      case "rollup": {
        const parts = item.items.map(positions);
        return [...parts.map((_, dropped) => parts.slice(0, parts.length - dropped).flat()), []];
      }
    }
  };
  const choices = items.map(setsOf);
  if (items.every(({ kind }) => kind === "expression")) return { keys };
  if (keys.items.length > MAX_KEYS)
    throw new SparkError("GROUPING_SIZE_LIMIT_EXCEEDED", `Grouping sets can have at most ${MAX_KEYS} keys.`);
  return { keys, sets: product(choices) };
}

/**
 * Gives each input row once for each set. The output is the input's columns, the keys with NULL for those outside the
 * set, the grouping id, and the set's position, which keeps a repeated set apart.
 */
export function expandSets(input: Plan, keys: readonly Expr[], sets: Sets): { plan: Plan; keys: Attribute[] } {
  const computed = keys.map((key) => attributeFor(key));
  const added = [
    ...computed.map((key) => newAttribute({ ...key, nullable: true })),
    newAttribute({ name: "grouping_id", type: LONG, nullable: false }),
    newAttribute({ name: "grouping_set", type: INT, nullable: false }),
  ];
  const kept = input.output.map(columnRef);
  const projections = sets.map((set, position) => {
    const id = computed.reduce((bits, _, i) => (bits << 1n) | (set.includes(i) ? 0n : 1n), 0n);
    const values = computed.map((key, i) => (set.includes(i) ? columnRef(key) : literal(null, key.type)));
    return [...kept, ...values, literal(toWhole(BigInt.asIntN(64, id)), LONG), literal(position, INT)];
  });
  const output = [...input.output.map(newAttribute), ...added];
  return { plan: { kind: "expand", inputs: [extend(input, keys, computed)], projections, output }, keys: added };
}

/** What a grouping call computes, from the grouping id. */
export function groupingValue(call: Expr, keys: ExpressionTable, id: Expr, binding: BindContext): Expr {
  const positions = call.args.map((arg) => keys.indexOf(arg));
  const count = keys.items.length;
  if (call.type.kind === "long") {
    if (positions.length === 0 || (positions.length === count && positions.every((at, i) => at === i))) return id;
    throw new SparkError(
      "GROUPING_ID_COLUMN_MISMATCH",
      `The arguments of ${quoted(call)} must be the grouping columns: ${keys.items.map(textOf).join(", ")}.`,
    );
  }
  if (positions[0] < 0)
    throw new SparkError("GROUPING_COLUMN_MISMATCH", `The argument of ${quoted(call)} is not a grouping column.`);
  const shifted = binding.call("shiftright", id, literal(count - 1 - positions[0], INT));
  return { ...binding.cast(binding.call("&", shifted, literal(1, LONG)), BYTE), nullable: false };
}
