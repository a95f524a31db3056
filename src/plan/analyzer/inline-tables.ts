// Rows that the query itself gives: VALUES, range() and generators in FROM.
import { SparkError, unsupported } from "../../types/errors.js";
import { isNumeric, LONG, type SqlType } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { commonTypeOf } from "../../values/coercion.js";
import { newAttribute, type Expr } from "../expression.js";
import type { UnresolvedCall } from "../unresolved-expression.js";
import { findDefinition } from "./calls.js";
import { columnsUsed } from "./columns-used.js";
import type { Environment, NodeOf } from "./environment.js";
import { emptyScope, resolveExpr } from "./expressions.js";
import { quoted, quotedName, quotedType } from "./faults.js";
import { resolveLateralView } from "./generators.js";
import { isConstant } from "./placement.js";
import { fromPlan, type Resolved } from "./resolved.js";
import { someExpr } from "../walk.js";

const invalid = (condition: string, reason: string, cause?: unknown): SparkError =>
  new SparkError(`INVALID_INLINE_TABLE.${condition}`, reason, cause === undefined ? {} : { cause });

/** As `isConstant`, but a lambda may read its own parameters. */
const canEvaluate = (expr: Expr): boolean =>
  isConstant(expr) ||
  (columnsUsed(expr).length === 0 &&
    !someExpr(expr, (node) =>
      node.kind === "call" ? node.volatile === true : !["literal", "lambda", "column", "convert"].includes(node.kind),
    ));

function valueOf(expr: Expr, type: SqlType, { binding }: Environment): Value {
  if (expr.kind === "literal" && expr.value === null) return null;
  try {
    const cast = binding.cast(expr, type);
    return cast.kind === "literal" ? cast.value : binding.evaluate(cast);
  } catch (error) {
    if (!(error instanceof SparkError)) throw error;
    throw invalid("FAILED_SQL_EXPRESSION_EVALUATION", `${quoted(expr)} in VALUES failed: ${error.message}`, error);
  }
}

/** The type that all the types fit, where text does not mix with anything else. */
export function commonTypeWithoutText(types: readonly SqlType[], { binding }: Environment): SqlType | undefined {
  const kinds = new Set(types.map(({ kind }) => kind).filter((kind) => kind !== "null"));
  return kinds.has("string") && kinds.size > 1 ? undefined : commonTypeOf(types, binding.settings.ansi);
}

export function resolveValues(node: NodeOf<"values">, env: Environment): Resolved {
  const scope = emptyScope(env);
  const width = node.names?.length ?? node.rows.at(0)?.length ?? 0;
  const rows = node.rows.map((row, index) => {
    const exprs = row.map((item) => resolveExpr(item.kind === "alias" ? item.value : item, scope));
    if (exprs.length !== width)
      throw invalid("NUM_COLUMNS_MISMATCH", `Row ${index + 1} of VALUES has ${exprs.length} columns, not ${width}.`);
    const varying = exprs.find((expr) => !canEvaluate(expr));
    if (varying && someExpr(varying, ({ kind }) => kind === "subquery"))
      throw new SparkError(
        "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.SCALAR_SUBQUERY_IN_VALUES",
        "VALUES cannot hold a subquery. Use SELECT.",
      );
    if (varying)
      throw invalid("CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE", `${quoted(varying)} in VALUES is no constant.`);
    return exprs;
  });
  const output = Array.from({ length: width }, (_, i) => {
    const name = node.names?.[i] ?? `col${i + 1}`;
    const types = [...new Set(rows.map((row) => row[i].type))];
    const type = commonTypeWithoutText(types, env);
    if (type) return newAttribute({ name, type, nullable: rows.some((row) => row[i].nullable) });
    const names = [...new Set(types.map(quotedType))].join(", ");
    throw invalid(
      "INCOMPATIBLE_TYPES_IN_INLINE_TABLE",
      `Column ${quotedName([name])} of VALUES mixes the types ${names}.`,
    );
  });
  const values = rows.map((row) => row.map((expr, i) => valueOf(expr, output[i].type, env)));
  return fromPlan({ kind: "values", inputs: [], rows: values, output });
}

function resolveRange({ args, argNames }: UnresolvedCall, env: Environment): Resolved {
  if (argNames) throw new SparkError("NAMED_PARAMETERS_NOT_SUPPORTED", "`range` takes its arguments by position.");
  if (args.length < 1 || args.length > 4)
    throw new SparkError(
      "WRONG_NUM_ARGS.WITHOUT_SUGGESTION",
      `\`range\` takes 1 to 4 arguments, and has ${args.length}.`,
    );
  const values = args.map((arg) => {
    const expr = resolveExpr(arg, emptyScope(env));
    if (!isConstant(expr))
      throw new SparkError("NON_FOLDABLE_ARGUMENT", `The argument ${quoted(expr)} of \`range\` must be a constant.`);
    const isNumber = isNumeric(expr.type) || expr.type.kind === "string";
    const value = isNumber ? (env.binding.evaluate(env.binding.cast(expr, LONG)) as Whole | null) : null;
    if (value !== null) return value;
    throw new SparkError("UNEXPECTED_INPUT_TYPE", `The argument ${quoted(expr)} of \`range\` must be a "BIGINT".`);
  });
  const [start, end, step = 1] = values.length === 1 ? [0, ...values] : values;
  const partitions = values.length > 3 ? Number(values[3]) : undefined;
  if (step === 0 || (partitions !== undefined && partitions < 1))
    throw new SparkError("FAILED_FUNCTION_CALL", "`range` needs a step that is not 0, and at least one partition.");
  const output = [newAttribute({ name: "id", type: LONG, nullable: false })];
  return fromPlan({ kind: "range", inputs: [], start, end, step, partitions, output });
}

export function resolveTableFunction({ call }: NodeOf<"tableFunction">, env: Environment): Resolved {
  const kind = findDefinition(call, env)?.kind;
  if (!kind && call.name.toLowerCase() === "range") return resolveRange(call, env);
  if (!kind && /^(sql_keywords|collations|variant_explode(_outer)?)$/i.test(call.name))
    throw unsupported(`The table function ${quotedName([call.name])}`);
  if (kind !== "generator" && kind !== "macro")
    throw new SparkError(
      kind ? "NOT_A_TABLE_FUNCTION" : "UNRESOLVABLE_TABLE_VALUED_FUNCTION",
      `${quotedName([call.name])} is not a function that gives a table.`,
    );
  return resolveLateralView({ call, outer: false, columns: [] }, emptyScope(env).input, env);
}
