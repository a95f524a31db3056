import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { LONG } from "../types/sql-type.js";
import type { Cursor } from "./cursor.js";
import { parseExpr } from "./expressions.js";
import { call, constant } from "./nodes.js";

const item = (value: UnresolvedExpr, name: string): UnresolvedExpr => ({ kind: "alias", value, names: [name] });
const column = (...parts: string[]): UnresolvedExpr => ({ kind: "name", parts });

/** `UNNEST(a, b) [WITH ORDINALITY]`: the arrays' elements side by side, which is a `posexplode` of their zip. */
export function parseUnnest(cursor: Cursor): UnresolvedPlan {
  const at = cursor.position;
  cursor.expect("UNNEST");
  const arrays = cursor.parenthesizedList(parseExpr);
  // `concat` refuses the maps that `posexplode` would take.
  const [rows, items] =
    arrays.length === 1
      ? [call("concat", arrays, at), [column("col")]]
      : [
          call(
            "arrays_zip",
            arrays.map((array) => call("coalesce", [array, call("array", [])], at)),
            at,
          ),
          arrays.map((_, i) => item(column("col", String(i)), `col${i}`)),
        ];
  if (cursor.accept("WITH", "ORDINALITY"))
    items.push(item(call("+", [column("pos"), constant(1, LONG)]), "ordinality"));
  const source = { kind: "tableFunction", call: call("posexplode", [rows], at), inputs: [], at } as const;
  return { kind: "select", items, inputs: [source], at };
}
