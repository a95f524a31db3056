import { CodeWriter, orNull } from "../codegen/code-writer.js";
import type { Expr } from "../plan/expression.js";
import type { Value } from "../types/value.js";
import { RowEmitter } from "./compile/row-emitter.js";

/** The value of an expression that reads no column, by the same code that a query would run. */
export function evaluateConstant(expr: Expr): Value {
  if (expr.kind === "literal") return expr.value;
  const emitter = new RowEmitter([], [], { partition: 0, isPure: () => false }, new CodeWriter(true));
  emitter.writer.line(`return ${orNull(emitter.emit(expr))};`);
  return emitter.writer.compile<() => Value>([])();
}
