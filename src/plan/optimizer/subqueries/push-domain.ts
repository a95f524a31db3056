// The general way to decorrelate (Neumann and Kemper, "Unnesting Arbitrary Queries"): the subquery is computed for
// all distinct values of the outer columns at once, which go up through it as more columns.
import { internalError } from "../../../types/errors.js";
import { BOOLEAN } from "../../../types/sql-type.js";
import { replaceColumns } from "../../analyzer/columns-used.js";
import { allOf, attributeFor, extend } from "../../analyzer/nodes.js";
import { type Attribute, columnRef, type Expr, newAttribute } from "../../expression.js";
import type { BindContext } from "../../function-definition.js";
import type { Aggregate, Join, Plan } from "../../plan.js";
import { conjunctsOf, mapExprs } from "../../walk.js";
import { arrange, join, orMissing, withInputs } from "../nodes.js";
import type { Correlation } from "./correlation.js";
import { exposeOrder, joinGroups, limitPerKey, passingOn, withKeys } from "./per-key.js";

/** A plan's rows for every outer value, with the columns that say which value each row is for. */
export interface Pushed {
  readonly plan: Plan;
  readonly keys: readonly Attribute[];
}

export class DomainPusher {
  constructor(
    private readonly correlation: Correlation,
    private readonly outer: readonly Attribute[],
    /** Makes a plan, with new ids, of the distinct values of `outer`. */
    private readonly newDomain: () => Plan,
    private readonly context: BindContext,
  ) {}

  push(plan: Plan): Pushed {
    if (!this.correlation.isAtOrUnder(plan)) {
      const domain = this.newDomain();
      return { plan: join("inner", plan, domain, undefined), keys: domain.output };
    }
    switch (plan.kind) {
      case "join":
        return this.throughJoin(plan);
      case "union":
        return this.throughUnion(plan);
      case "aggregate":
        return this.throughAggregate(plan);
      case "repartition":
        return this.push(plan.inputs[0]);
      case "limit": {
        const { plan: ordered, order } = exposeOrder(plan.inputs[0]);
        const { plan: input, keys } = this.push(ordered);
        const orderBy = order.map((key) => ({ ...key, expr: this.bind(key.expr, keys) }));
        return { plan: limitPerKey(plan, input, { partitionBy: keys.map(columnRef), orderBy }, this.context), keys };
      }
      case "filter":
      case "project":
      case "sort":
      case "expand":
      case "generate":
      case "window": {
        const { plan: input, keys } = this.push(plan.inputs[0]);
        let own = this.bindAll(plan, keys);
        if (own.kind === "window") own = { ...own, partitionBy: [...keys.map(columnRef), ...own.partitionBy] };
        return { plan: passingOn(own, input, keys), keys };
      }
      default:
        throw internalError(`A ${plan.kind} node reads a column of an outer query.`);
    }
  }

  /** Conditions that two rows are for the same outer value. */
  matching(left: readonly Attribute[], right: readonly Attribute[]): Expr[] {
    const { ansi, timeZone } = this.context.settings;
    // Not bound, since users cannot compare maps, and a subquery can read one.
    const equal = { kind: "call", name: "<=>", type: BOOLEAN, nullable: false, mode: { ansi, timeZone } } as const;
    return left.map((key, i) => ({ ...equal, args: [columnRef(key), columnRef(right[i])] }));
  }

  private bind(expr: Expr, keys: readonly Attribute[]): Expr {
    return replaceColumns(expr, ({ id }) => {
      const index = this.outer.findIndex((column) => column.id === id);
      return index < 0 ? undefined : columnRef(keys[index]);
    });
  }

  private bindAll<P extends Plan>(plan: P, keys: readonly Attribute[]): P {
    return mapExprs(plan, (expr) => this.bind(expr, keys)) as P;
  }

  private throughAggregate(plan: Aggregate): Pushed {
    const below = this.push(plan.inputs[0]);
    const keys = below.keys.map(newAttribute);
    const grouped = withKeys(this.bindAll(plan, below.keys), below.plan, below.keys.map(columnRef), keys);
    if (plan.keys.length > 0) return { plan: grouped, keys };
    const domain = this.newDomain();
    const condition = allOf(this.matching(domain.output, keys), this.context);
    return { plan: joinGroups(domain, grouped, condition, this.context), keys: domain.output };
  }

  private throughUnion(plan: Plan): Pushed {
    const inputs = plan.inputs.map((input) => {
      const pushed = this.push(input);
      return arrange(pushed.plan, [...input.output, ...pushed.keys]);
    });
    const keys = this.outer.map(newAttribute);
    return { plan: { kind: "union", inputs, output: [...plan.output, ...keys] }, keys };
  }

  private throughJoin(plan: Join): Pushed {
    const { type, inputs } = plan;
    const isCorrelated = inputs.map((input) => this.correlation.isAtOrUnder(input));
    const main = type === "right" || (type === "inner" && !isCorrelated[0]) ? 1 : 0;
    const sides = inputs.map((input, side) =>
      side === main || type === "full" || isCorrelated[side] ? this.push(input) : undefined,
    );
    const { keys } = sides[main]!;
    const otherKeys = sides[1 - main]?.keys;
    const own = this.bindAll(plan, keys);
    const conjuncts = [...(otherKeys ? this.matching(keys, otherKeys) : []), ...conjunctsOf(own.condition)];
    const joined = withInputs(
      { ...own, condition: allOf(conjuncts, this.context) },
      sides.map((side, i) => side?.plan ?? inputs[i]),
    );
    if (type !== "full") return { plan: joined, keys };
    const [left, right] = [keys, otherKeys!].map((side) => orMissing(side).map(columnRef));
    const either = left.map((key, i) => this.context.call("coalesce", key, right[i]));
    const merged = either.map((expr, i) => ({ ...attributeFor(expr), nullable: keys[i].nullable }));
    return { plan: extend(joined, either, merged), keys: merged };
  }
}
