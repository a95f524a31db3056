import { SparkError } from "../../types/errors.js";
import { arrayType, field, LONG, mapType, structType, type SqlType } from "../../types/sql-type.js";
import {
  columnRef,
  literal,
  newAttribute,
  type AggregateCall,
  type Attribute,
  type ColumnRef,
  type Expr,
  type UserAggregate,
} from "../expression.js";
import type { Plan } from "../plan.js";
import { idsOf, mapSame, someExpr, update } from "../walk.js";
import { columnsUsed, replaceColumns, replaceOuterColumns } from "./columns-used.js";
import type { Environment } from "./environment.js";
import { ExpressionTable } from "./expression-table.js";
import { quoted, quotedName, textOf } from "./faults.js";
import { expandSets, groupingValue, isGroupingCall, type Groups } from "./grouping-sets.js";
import { attributeFor } from "./nodes.js";
import { checkNoGroupingCall, hasWindow, isAggregate, isRandom } from "./placement.js";
import { mapOver } from "./windows.js";

/** Builds an aggregate node, while it rewrites expressions over the rows as expressions over the groups. */
export class Aggregation {
  private readonly input: Plan;
  private readonly groups: Groups;
  private readonly env: Environment;
  private readonly inputIds: ReadonlySet<number>;
  private readonly expansion: ReturnType<typeof expandSets> | undefined;
  private readonly keyOutput: readonly Attribute[];
  private readonly calls = new ExpressionTable<AggregateCall | UserAggregate>();
  private readonly callOutput: Attribute[] = [];

  constructor(input: Plan, groups: Groups, env: Environment) {
    this.input = input;
    this.groups = groups;
    this.env = env;
    this.inputIds = idsOf(input.output);
    const { keys, sets } = groups;
    const isGlobal = keys.items.length === 0 && sets?.length === 1;
    this.expansion = sets && !isGlobal ? expandSets(input, keys.items, sets) : undefined;
    this.keyOutput = this.expansion?.keys.map(newAttribute) ?? keys.items.map((key) => attributeFor(key));
  }

  /** `ungrouped` gives the error for a column that is neither a key nor inside an aggregate. */
  rewrite(root: Expr, ungrouped = (column: ColumnRef): SparkError => this.missingAggregation(column)): Expr {
    const { keys, sets } = this.groups;
    const { analysis, binding } = this.env;
    const visit = (expr: Expr): Expr => {
      if (expr.kind === "literal") return expr;
      if (isAggregate(expr)) return this.collect(expr);
      const key = keys.indexOf(expr, true);
      if (key >= 0) return columnRef(this.keyOutput[key]);
      if (expr.kind === "column" && this.inputIds.has(expr.id)) throw ungrouped(expr);
      if (expr.kind === "over") return mapOver(expr, visit);
      if (isGroupingCall(expr)) {
        if (!sets) checkNoGroupingCall(expr);
        const id = this.expansion ? columnRef(this.keyOutput[keys.items.length]) : literal(0, LONG);
        return groupingValue(expr, keys, id, binding);
      }
      const args = mapSame(expr.args, visit);
      if (expr.kind === "subquery") return { ...expr, args, plan: replaceOuterColumns(expr.plan, visitOuter) };
      // Grouping sets make even a key such as `coalesce(a, 0)` nullable, and with it whatever is computed from that.
      const loosened = sets && args.some((arg, i) => arg.nullable && !expr.args[i].nullable);
      return loosened ? { ...expr, args, nullable: true, type: withNulls(expr.type) } : update(expr, { args });
    };
    const visitOuter = (column: ColumnRef): Expr => {
      const lent = analysis.outerAggregates.get(column.id);
      if (lent && columnsUsed(lent).some(({ id }) => this.inputIds.has(id))) return visit(lent);
      return visit(column);
    };
    return visit(root);
  }

  private missingAggregation(column: ColumnRef): SparkError {
    const name = quotedName([textOf(column)]);
    if (this.groups.keys.items.length === 0)
      return new SparkError(
        "MISSING_GROUP_BY",
        `The query aggregates and has no GROUP BY, so ${name} has no one value. Group by it, or put it in an aggregate.`,
      );
    return new SparkError(
      "MISSING_AGGREGATION",
      `The column ${name} is neither in GROUP BY nor inside an aggregate. Add it to GROUP BY, or use any_value(${name}).`,
    );
  }

  private collect(call: AggregateCall | UserAggregate): Expr {
    const index = this.calls.add(call);
    if (index === this.callOutput.length) {
      checkArguments(call);
      this.callOutput.push(attributeFor(call));
    }
    return columnRef(this.callOutput[index]);
  }

  /** The node, once every expression has been rewritten. */
  plan(): Plan {
    const output = [...this.keyOutput, ...this.callOutput];
    const aggregates = this.calls.items;
    if (!this.expansion)
      return { kind: "aggregate", inputs: [this.input], keys: this.groups.keys.items, aggregates, output };
    const { plan, keys } = this.expansion;
    const copies = new Map(this.input.output.map(({ id }, i) => [id, columnRef(plan.output[i])]));
    const moved = aggregates.map((call) => replaceColumns(call, ({ id }) => copies.get(id)) as typeof call);
    return { kind: "aggregate", inputs: [plan], keys: keys.map(columnRef), aggregates: moved, output };
  }
}

function withNulls(type: SqlType): SqlType {
  if (type.kind === "array") return arrayType(withNulls(type.element));
  if (type.kind === "map") return mapType(type.key, withNulls(type.value));
  return type.kind === "struct"
    ? structType(type.fields.map((member) => field(member.name, withNulls(member.type))))
    : type;
}

function checkArguments(call: Expr): void {
  for (const arg of call.args) {
    if (hasWindow(arg))
      throw new SparkError(
        "UNSUPPORTED_FEATURE.WINDOW_FUNCTION_IN_AGGREGATE",
        `The aggregate ${quoted(call)} holds a window function. Select that in a subquery.`,
      );
    if (someExpr(arg, isAggregate))
      throw new SparkError(
        "NESTED_AGGREGATE_FUNCTION",
        `The aggregate ${quoted(call)} holds another aggregate. Select that in a subquery.`,
      );
    checkNoGroupingCall(arg);
    if (call.kind === "aggregate" && isRandom(arg))
      throw new SparkError(
        "AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION",
        `The aggregate ${quoted(call)} has an argument that is not deterministic. Select that in a subquery.`,
      );
  }
}
