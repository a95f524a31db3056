// Store assignment: how a query's columns become a table's.
import { boundCall, isFoldable } from "../functions/calls.js";
import { explicitCast } from "../functions/operators/cast.js";
import { columnRef, type Expr, literal, newAttribute } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import { parseExpression } from "../sql/index.js";
import type { ColumnDefinition } from "../sql/statement.js";
import { SparkError } from "../types/errors.js";
import { containsType, isIntegral, isNumeric, quoteName, sameType, type SqlType, typeSql } from "../types/sql-type.js";
import { canStore, canUpCast } from "../values/cast-rules.js";
import type { Engine } from "./engine.js";
import { bindContext } from "./lookup.js";
import { checkDistinctColumns } from "./names.js";
import { columnIndex, readFields, readType, type Table } from "./tables.js";

/** An expression that reads no column, resolved. */
export async function resolveConstant(engine: Engine, expr: UnresolvedExpr): Promise<Expr | undefined> {
  const plan = await engine.analyze({
    kind: "select",
    items: [expr],
    inputs: [{ kind: "values", rows: [[]], inputs: [] }],
  });
  return plan.kind === "project" && plan.exprs.length === 1 && isFoldable(plan.exprs[0]) ? plan.exprs[0] : undefined;
}

/** The value as the column stores it. The cast is always ANSI, so that a value that does not fit is an error. */
export function storeAs(engine: Engine, value: Expr, column: ColumnDefinition): Expr {
  const context = bindContext(engine, true);
  const type = readType(column.type);
  const plain = sameType(value.type, type) ? value : explicitCast(value, type, false, context);
  const mayOverflow =
    isNumeric(value.type) && (isIntegral(type) || type.kind === "decimal") && !canUpCast(value.type, type);
  const cast = mayOverflow
    ? boundCall("store_cast", [value], { type, nullable: value.nullable, options: column }, context)
    : plain;
  if (!containsType(column.type, (inner) => inner.kind === "string" && inner.bound !== undefined)) return cast;
  return boundCall("fit_length", [cast], { type, nullable: cast.nullable, options: column }, context);
}

export const isChar = (type: SqlType): boolean => type.kind === "string" && type.bound?.padded === true;

/** A stored value with its CHAR members padded. Text that is too long stays as it is. */
export function padded(engine: Engine, value: Expr, column: ColumnDefinition): Expr {
  if (!containsType(column.type, isChar)) return value;
  const result = { type: value.type, nullable: value.nullable, options: { ...column, onlyPads: true } };
  return boundCall("fit_length", [value], result, bindContext(engine, true));
}

function notNull(engine: Engine, value: Expr, column: ColumnDefinition): Expr {
  const hasRule = (type: SqlType): boolean => type.kind === "struct" && type.fields.some(({ nullable }) => !nullable);
  if (column.nullable && !containsType(column.type, hasRule)) return value;
  const result = { type: value.type, nullable: value.nullable, options: column };
  return boundCall("store_not_null", [value], result, bindContext(engine, true));
}

function assign(engine: Engine, value: Expr, column: ColumnDefinition): Expr {
  const isLegacy = engine.conf.get("spark.sql.storeAssignmentPolicy")?.toLowerCase() === "legacy";
  if (isLegacy || canStore(value.type, readType(column.type))) return storeAs(engine, value, column);
  const reason = `The column ${quoteName(column.name)} is ${typeSql(column.type)}, and cannot safely take ${typeSql(value.type)}. Add a CAST.`;
  throw new SparkError("INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST", reason);
}

/** What a column gets where it is given nothing. */
export async function defaultOf(engine: Engine, column: ColumnDefinition): Promise<Expr> {
  if (column.default === undefined) return literal(null, readType(column.type));
  const value = await resolveConstant(engine, parseExpression(column.default)).catch((error: unknown) => {
    if (!(error instanceof SparkError && error.condition.startsWith("UNRESOLVED_COLUMN"))) throw error;
  });
  if (value) return storeAs(engine, value, column);
  throw new SparkError(
    "INVALID_DEFAULT_VALUE.NOT_CONSTANT",
    `The DEFAULT of ${quoteName(column.name)} is no constant.`,
  );
}

/**
 * Rows with the table's columns. The query's columns go to those named in `targets`, by position; `fixed` holds the
 * values of static partitions, by the column's index; and every other column gets its default.
 */
export async function assignColumns(
  engine: Engine,
  { name, record: { columns } }: Table,
  rows: Plan,
  targets: readonly string[],
  fixed: ReadonlyMap<number, Expr> = new Map(),
): Promise<Plan> {
  if (targets.length !== rows.output.length) {
    const fault = rows.output.length > targets.length ? "TOO_MANY_DATA_COLUMNS" : "NOT_ENOUGH_DATA_COLUMNS";
    const reason = `The data has ${rows.output.length} columns, for these ${targets.length}: ${targets.map(quoteName).join(", ")}.`;
    throw new SparkError(`INSERT_COLUMN_ARITY_MISMATCH.${fault}`, reason);
  }
  checkDistinctColumns(targets, engine.conf.settings());
  const values = new Map(fixed);
  targets.forEach((target, position) => {
    const index = columnIndex(engine, columns, target, name);
    if (fixed.has(index)) {
      const reason = `The column ${quoteName(target)} is given both in PARTITION and in the list of columns.`;
      throw new SparkError("STATIC_PARTITION_COLUMN_IN_INSERT_COLUMN_LIST", reason);
    }
    values.set(index, assign(engine, columnRef(rows.output[position]), columns[index]));
  });
  const exprs: Expr[] = [];
  for (const [index, column] of columns.entries()) exprs.push(values.get(index) ?? (await defaultOf(engine, column)));
  const enforces = engine.conf.get("spark.sql.fileSource.insert.enforceNotNull")?.trim().toLowerCase() === "true";
  const checked = enforces ? exprs.map((expr, index) => notNull(engine, expr, columns[index])) : exprs;
  return { kind: "project", exprs: checked, inputs: [rows], output: readFields(columns).map(newAttribute) };
}
