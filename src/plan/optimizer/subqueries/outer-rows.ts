import { outerColumns, somePlan } from "../../analyzer/columns-used.js";
import { allOf, distinct, extend, keepOnly } from "../../analyzer/nodes.js";
import { type Attribute, type Expr } from "../../expression.js";
import { freshIds } from "../../fresh-ids.js";
import type { BindContext } from "../../function-definition.js";
import type { Aggregate, JoinType, Plan } from "../../plan.js";
import { idsOf, transformPlan } from "../../walk.js";
import { join, sharedRows } from "../nodes.js";
import { Correlation } from "./correlation.js";
import { joinGroups } from "./per-key.js";
import { PredicatePuller, type Pulled } from "./pull-predicates.js";
import { DomainPusher } from "./push-domain.js";

/** Whether the plan can be computed apart from the query around it. */
function standsAlone(plan: Plan): boolean {
  return outerColumns(plan).length === 0 && !somePlan(plan, ({ kind }) => kind === "recursiveRef");
}

/** The rows that subqueries are evaluated for. Each subquery adds a join to `plan`. */
export class OuterRows {
  plan: Plan;
  private readonly correlation: Correlation;
  private readonly puller: PredicatePuller;

  constructor(
    private base: Plan,
    private readonly context: BindContext,
  ) {
    this.plan = base;
    this.correlation = new Correlation(idsOf(base.output));
    this.puller = new PredicatePuller(this.correlation, context);
  }

  isReadBy(subquery: Plan): boolean {
    return this.correlation.isAtOrUnder(subquery);
  }

  /** Joins each row with the subquery's rows for it. */
  join(type: JoinType, subquery: Plan, conditions: readonly Expr[], mark?: Attribute, membership?: Expr): void {
    const pulled = this.puller.pull(subquery) ?? this.byDomain(subquery);
    const condition = allOf([...pulled.conditions, ...conditions], this.context);
    this.plan = { ...join(type, this.plan, pulled.plan, condition, mark), ...(membership && { membership }) };
  }

  /** Adds to each row the results of a correlated aggregate that has no keys. */
  addAggregate(subquery: Aggregate): void {
    const pulled = this.puller.fromAggregate(subquery);
    if (pulled) this.plan = joinGroups(this.plan, pulled.plan, allOf(pulled.conditions, this.context), this.context);
    else this.join("left", subquery, []);
  }

  add(exprs: readonly Expr[], attributes: readonly Attribute[]): void {
    this.plan = extend(this.plan, exprs, attributes);
  }

  private byDomain(subquery: Plan): Pulled {
    const read = new Set(outerColumns(subquery).map(({ id }) => id));
    const outer = this.base.output.filter(({ id }) => read.has(id));
    this.shareBase();
    const newDomain = (): Plan => freshIds(distinct(keepOnly(this.base, outer)));
    const pusher = new DomainPusher(this.correlation, outer, newDomain, this.context);
    const { plan, keys } = pusher.push(subquery);
    return { plan, conditions: pusher.matching(outer, keys) };
  }

  /** The domain must hold the very values that the rows have, so they are computed once. */
  private shareBase(): void {
    const { base } = this;
    if (base.kind === "shared" || base.kind === "values" || base.kind === "range" || !standsAlone(base)) return;
    const shared = sharedRows(base);
    this.plan = transformPlan(this.plan, (node) => (node === base ? shared : node));
    this.base = shared;
  }
}
