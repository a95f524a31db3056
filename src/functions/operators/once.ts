import { orNull } from "../../codegen/code-writer.js";
import { isVolatile } from "../../plan/equality.js";
import { columnRef, newAttribute, type Expr, type Lambda } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { someExpr } from "../../plan/walk.js";
import { scalar } from "../define.js";
import { emitUnless } from "../emit.js";
import * as P from "../parameters.js";
import { sameAs } from "../results.js";

/** Applies a lambda to a value. */
export const withValue = scalar({
  name: "with_value",
  internal: true,
  params: [P.any, P.any],
  returns: sameAs(1),
  nullable: "maybe",
  isNullable: ([, lambda]) => lambda.nullable,
  emit({ args, type, nullable }, emitter) {
    const [value, lambda] = args.map((arg) => emitter.emit(arg));
    return emitUnless("false", type, nullable, emitter, () => `${lambda.value}(${orNull(value)})`);
  },
});

/** Builds an expression that uses a value several times, so that a random one is drawn only once. */
export function once(value: Expr, build: (value: Expr) => Expr, context: BindContext): Expr {
  if (!isVolatile(value)) return build(value);
  const parameter = newAttribute({ name: "value", type: value.type, nullable: value.nullable });
  const body = build(columnRef(parameter));
  // These are computed by other operators, and so cannot stand inside a lambda.
  if (
    someExpr(
      body,
      ({ kind }) => kind === "subquery" || kind === "over" || kind === "aggregate" || kind === "userAggregate",
    )
  )
    return build(value);
  const lambda: Lambda = {
    kind: "lambda",
    parameters: [parameter],
    args: [body],
    type: body.type,
    nullable: body.nullable,
  };
  return context.call("with_value", value, lambda);
}
