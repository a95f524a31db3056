// Before: (row) => row.age > 30 is given an object of every column. After: one with only `age`.
// The other columns are then unused, and so are neither read, checked nor decoded.
// A row stays whole if the function may see all of it, or its codec has a transform of the whole object.
import { fieldsRead, methodFieldsRead } from "../../../closures/index.js";
import { decodesWhole } from "../../../encoders/codec.js";
import type { Expr } from "../../expression.js";
import type { Plan } from "../../plan.js";
import { mapExprs, mapSame, transformExpr, transformPlan, update } from "../../walk.js";

function narrowed(row: Expr, findNames: () => readonly string[] | undefined): Expr {
  if (row.kind !== "convert" || row.direction !== "decode") return row;
  const { codec, fields } = row;
  if (!fields || codec.kind !== "struct" || codec.form !== "object" || decodesWhole(codec)) return row;
  const found = findNames();
  if (!found) return row;
  const names = new Set(found);
  const isRead = (_: unknown, index: number): boolean => names.has(codec.fields[fields[index]].name);
  return fields.every(isRead) ? row : { ...row, fields: fields.filter(isRead), args: row.args.filter(isRead) };
}

function narrowArguments(expr: Expr): Expr {
  if (expr.kind === "invoke")
    return update(expr, { args: mapSame(expr.args, (arg, i) => narrowed(arg, () => fieldsRead(expr.code.value, i))) });
  // DISTINCT compares whole rows.
  if (expr.kind !== "userAggregate" || expr.distinct) return expr;
  const findNames = (): readonly string[] | undefined => methodFieldsRead(expr.aggregator.value, "reduce", 1);
  return update(expr, { args: mapSame(expr.args, (arg, i) => (i === 0 ? narrowed(arg, findNames) : arg)) });
}

export function narrowDecodedRows(root: Plan): Plan {
  return transformPlan(root, (plan) => {
    const node = mapExprs(plan, (expr) => (expr.args.length === 0 ? expr : transformExpr(expr, narrowArguments)));
    return node.kind === "mapAsync"
      ? update(node, { row: narrowed(node.row, () => fieldsRead(node.code.value, 0)) })
      : node;
  });
}
