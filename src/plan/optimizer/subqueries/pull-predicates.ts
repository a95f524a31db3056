// The cheap way to decorrelate: where a subquery reads outer columns only in predicates, those move up into the join.
import { allOf, attributeFor } from "../../analyzer/nodes.js";
import { isVolatile } from "../../equality.js";
import { type Call, columnRef, type Expr } from "../../expression.js";
import type { BindContext } from "../../function-definition.js";
import type { Aggregate, Join, Limit, Plan } from "../../plan.js";
import { conjunctsOf } from "../../walk.js";
import { lackedBy, padsSide, where, withInputs } from "../nodes.js";
import type { Correlation } from "./correlation.js";
import { exposeOrder, limitPerKey, passingOn, withKeys } from "./per-key.js";

/** For one outer row, the subquery's rows are those of `plan`, which is uncorrelated, that pass `conditions`. */
export interface Pulled<P = Plan> {
  readonly plan: P;
  readonly conditions: readonly Expr[];
}

/** Conditions that choose whole groups: `equalities` has the inner side first, and `others` read no inner column. */
interface Keyed {
  readonly equalities: readonly Call[];
  readonly others: readonly Expr[];
}

/** Each method gives `undefined` where the predicates cannot be moved. */
export class PredicatePuller {
  constructor(
    private readonly correlation: Correlation,
    private readonly context: BindContext,
  ) {}

  pull(plan: Plan): Pulled | undefined {
    if (!this.correlation.isAtOrUnder(plan)) return { plan, conditions: [] };
    if (plan.kind === "filter") return this.fromFilter(plan.inputs[0], plan.condition);
    if (plan.kind === "join") return this.fromJoin(plan);
    if (this.correlation.isAt(plan) || plan.inputs.length !== 1) return undefined;
    if (plan.kind === "aggregate") return plan.keys.length > 0 ? this.fromAggregate(plan) : undefined;
    if (plan.kind === "limit") return this.fromLimit(plan);
    const below = this.pull(plan.inputs[0]);
    if (!below || plan.kind === "repartition") return below;
    const { plan: input, conditions } = below;
    if (plan.kind !== "window")
      return { plan: passingOn(plan, input, lackedBy(plan.output, input, conditions)), conditions };
    const keys = this.asKeys(conditions)?.equalities.map(({ args }) => args[0]);
    return keys && { plan: withInputs({ ...plan, partitionBy: [...keys, ...plan.partitionBy] }, [input]), conditions };
  }

  /** For an aggregate with no keys of its own, the result lacks the row that it gives for no input. */
  fromAggregate(plan: Aggregate): Pulled<Aggregate> | undefined {
    const below = this.correlation.isAt(plan) ? undefined : this.pull(plan.inputs[0]);
    const keyed = below && this.asKeys(below.conditions);
    if (!keyed || (plan.keys.length + keyed.equalities.length === 0 && keyed.others.length > 0)) return undefined;
    const keys = keyed.equalities.map(({ args }) => args[0]);
    const added = keys.map((key) => attributeFor(key));
    const matches = keyed.equalities.map((call, i) => ({ ...call, args: [columnRef(added[i]), call.args[1]] }));
    return { plan: withKeys(plan, below.plan, keys, added), conditions: [...matches, ...keyed.others] };
  }

  private fromFilter(input: Plan, condition: Expr): Pulled | undefined {
    const below = this.pull(input);
    const [own, moved] = this.split(condition);
    if (!below || isVolatile(condition)) return undefined;
    return { plan: where(below.plan, own, this.context), conditions: [...below.conditions, ...moved] };
  }

  private fromJoin(plan: Join): Pulled | undefined {
    const isInner = plan.type === "inner";
    if (isInner ? plan.condition && isVolatile(plan.condition) : this.correlation.isAt(plan)) return undefined;
    const isPreserved = (side: number): boolean =>
      !padsSide(plan.type, side) && (side === 0 || isInner || plan.type === "right");
    if (plan.inputs.some((input, side) => !isPreserved(side) && this.correlation.isAtOrUnder(input))) return undefined;
    const [left, right] = plan.inputs.map((input) => this.pull(input));
    if (!left || !right) return undefined;
    const [own, moved] = this.split(plan.condition);
    return {
      plan: withInputs({ ...plan, condition: allOf(own, this.context) }, [left.plan, right.plan]),
      conditions: [...left.conditions, ...right.conditions, ...moved],
    };
  }

  private fromLimit(plan: Limit): Pulled | undefined {
    const { plan: input, order } = exposeOrder(plan.inputs[0]);
    if (order.some(({ expr }) => this.correlation.isIn(expr))) return undefined;
    const below = this.pull(input);
    const partitionBy = below && this.asKeys(below.conditions)?.equalities.map(({ args }) => args[0]);
    if (!partitionBy) return undefined;
    return { ...below, plan: limitPerKey(plan, below.plan, { partitionBy, orderBy: order }, this.context) };
  }

  private split(condition: Expr | undefined): [own: Expr[], correlated: Expr[]] {
    const conjuncts = conjunctsOf(condition);
    const isCorrelated = (conjunct: Expr): boolean => this.correlation.isIn(conjunct);
    return [conjuncts.filter((conjunct) => !isCorrelated(conjunct)), conjuncts.filter(isCorrelated)];
  }

  private asKeys(conditions: readonly Expr[]): Keyed | undefined {
    const { correlation } = this;
    const equalities: Call[] = [];
    for (const condition of conditions) {
      if (correlation.isAllOf(condition)) continue;
      if (condition.kind !== "call" || (condition.name !== "=" && condition.name !== "<=>")) return undefined;
      const args = correlation.isIn(condition.args[0]) ? condition.args.toReversed() : condition.args;
      if (correlation.isIn(args[0]) || !correlation.isAllOf(args[1])) return undefined;
      equalities.push({ ...condition, args });
    }
    return { equalities, others: conditions.filter((condition) => correlation.isAllOf(condition)) };
  }
}
