import type { Backend } from "../plan/backend.js";
import type { Expr } from "../plan/expression.js";
import type { Plan, SharedRows } from "../plan/plan.js";
import type { Relation } from "../plan/relation.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { exprsOf, someExpr } from "../plan/walk.js";
import { sameType, structType } from "../types/sql-type.js";
import { afterResolving, resolved } from "./plans.js";

/** A Dataset's plan, a view, or a table's full name. */
export type CacheKey = object | string | symbol;

interface Held {
  readonly rows: SharedRows;
  readonly plan: Plan;
}

function relationsOf(root: Plan): Relation[] {
  const plans = new Set([root]);
  const addSubquery = (expr: Expr): false => (expr.kind === "subquery" && plans.add(expr.plan), false);
  for (const plan of plans) {
    for (const input of plan.kind === "shared" ? [plan.plan] : plan.inputs) plans.add(input);
    for (const expr of exprsOf(plan)) someExpr(expr, addSubquery);
  }
  return [...plans].flatMap((plan) => (plan.kind === "scan" ? [plan.relation] : []));
}

/** What is marked for caching. The back end holds the rows, from the first time that they are read. */
export class Cache {
  private readonly entries = new Map<string | symbol, Held | undefined>();
  /** Objects are marked through stand-ins, so that the rows of a Dataset that nobody holds are released. */
  private readonly standIns = new WeakMap<object, symbol>();
  private readonly collected = new FinalizationRegistry<symbol>((standIn) => this.remove(standIn));
  /** A plan that reads cached rows keeps their key alive. */
  private readonly readers = new WeakMap<Plan, CacheKey>();
  private readonly tables = new WeakMap<Relation, string>();

  constructor(private readonly backend: Backend) {}

  has(key: CacheKey): boolean {
    return this.entries.has(this.idOf(key));
  }

  add(key: CacheKey): void {
    if (typeof key === "object" && !this.standIns.has(key)) {
      const standIn = Symbol();
      this.standIns.set(key, standIn);
      this.collected.register(key, standIn);
    }
    if (!this.has(key)) this.entries.set(this.idOf(key), undefined);
  }

  remove(key: CacheKey): void {
    this.refresh(key);
    this.entries.delete(this.idOf(key));
  }

  clear(): void {
    for (const key of this.entries.keys()) this.remove(key);
  }

  /** Drops the rows and keeps the mark, so that they are computed again. */
  refresh(key: CacheKey): void {
    const held = this.entries.get(this.idOf(key));
    if (!held) return;
    this.backend.release(held.rows);
    this.entries.set(this.idOf(key), undefined);
  }

  refreshAll(): void {
    for (const key of this.entries.keys()) this.refresh(key);
  }

  /** Notes that the relation is a table's, for `tableChanged`. */
  track(relation: Relation, table: string): void {
    this.tables.set(relation, table);
  }

  /** Refreshes all that was computed from the table. */
  tableChanged(table: string): void {
    this.refresh(table);
    for (const [key, held] of this.entries) {
      if (held && relationsOf(held.plan).some((relation) => this.tables.get(relation) === table)) this.refresh(key);
    }
  }

  /** What to read in the place of a marked plan. */
  read(key: CacheKey, plan: Plan): Plan {
    if (!this.has(key)) return plan;
    const earlier = this.entries.get(this.idOf(key));
    if (earlier && !sameType(structType(earlier.plan.output), structType(plan.output))) this.refresh(key);
    const held = this.entries.get(this.idOf(key)) ?? { rows: { lifetime: "session" }, plan };
    this.entries.set(this.idOf(key), held);
    const reader: Plan = {
      kind: "shared",
      ...held,
      columns: plan.output.map((_, index) => index),
      inputs: [],
      output: plan.output,
    };
    this.readers.set(reader, key);
    return reader;
  }

  /** `read` for a plan that is made anew at each use, and so is marked by another key. */
  through(key: CacheKey, plan: UnresolvedPlan): UnresolvedPlan {
    return this.has(key) ? afterResolving(plan, (input) => resolved(this.read(key, input.plan))) : plan;
  }

  /** An object that was never marked has the empty name, which no table has. */
  private idOf(key: CacheKey): string | symbol {
    return typeof key === "object" ? (this.standIns.get(key) ?? "") : key;
  }
}
