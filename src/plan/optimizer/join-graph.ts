// Greedy operator ordering: the two parts whose join is expected to be smallest are joined, until one is left.
import { sameType } from "../../types/sql-type.js";
import { allOf } from "../analyzer/nodes.js";
import { estimateRows, keySize, type KeySize, pairsPerMatch } from "../estimate.js";
import type { Expr } from "../expression.js";
import type { BindContext } from "../function-definition.js";
import type { Join, Plan } from "../plan.js";
import { selectivity } from "../selectivity.js";
import { idsRead, isCall } from "./expression-facts.js";
import { join } from "./nodes.js";

/** Expressions that the conditions make equal, each over one table. Any two of them can be a join's key. */
interface EqualSet {
  readonly members: { readonly expr: Expr; readonly table: number }[];
  distinct: number;
}

/** Some tables, joined. */
interface Part {
  readonly plan: Plan;
  readonly rows: number;
  readonly tables: readonly number[];
  /** Its members of each set that are not yet known to equal each other. */
  readonly keys: Map<EqualSet, { readonly exprs: readonly Expr[]; readonly sourceRows: number }>;
}

interface Test {
  readonly condition: Expr;
  readonly tables: readonly number[];
  readonly share: number;
}

export class JoinGraph {
  private readonly tableOf = new Map<number, number>();
  private readonly sets = new Map<number | Expr, EqualSet>();
  private tests: Test[] = [];
  /** For each table, the part that has it. */
  private readonly parts: Part[];

  constructor(
    tables: readonly Plan[],
    conditions: readonly Expr[],
    private readonly context: BindContext,
  ) {
    for (const [table, { output }] of tables.entries()) for (const { id } of output) this.tableOf.set(id, table);
    for (const condition of conditions) {
      if (this.addEquality(condition)) continue;
      this.tests.push({ condition, tables: this.tablesOf(condition), share: selectivity(condition, tables) });
    }
    this.parts = tables.map((plan, table) => ({ plan, rows: estimateRows(plan), tables: [table], keys: new Map() }));
    for (const set of new Set(this.sets.values())) {
      for (const { expr, table } of set.members) {
        const { keys, plan } = this.parts[table];
        const { distinct, sourceRows } = keySize(expr, plan);
        set.distinct = Math.min(set.distinct, distinct);
        keys.set(set, { exprs: [...(keys.get(set)?.exprs ?? []), expr], sourceRows });
      }
    }
  }

  /** The joins in the order of their making, so the last has all the tables. */
  joinAll(): Join[] {
    const joins: Join[] = [];
    for (;;) {
      const parts = [...new Set(this.parts)];
      if (parts.length === 1) return joins;
      let best: { a: Part; b: Part; rows: number; rank: number } | undefined;
      for (const [index, a] of parts.entries()) {
        for (const b of parts.slice(index + 1)) {
          const { rows, rank } = this.assess(a, b);
          if (!best || rank < best.rank || (rank === best.rank && rows < best.rows)) best = { a, b, rows, rank };
        }
      }
      joins.push(this.merge(best!.a, best!.b, best!.rows));
    }
  }

  private tablesOf(expr: Expr): number[] {
    return [...new Set(idsRead(expr).map((id) => this.tableOf.get(id)!))];
  }

  private addEquality(condition: Expr): boolean {
    if (!isCall(condition, "=") || !sameType(condition.args[0].type, condition.args[1].type)) return false;
    const tables = condition.args.map((arg) => this.tablesOf(arg));
    if (tables.some(({ length }) => length !== 1) || tables[0][0] === tables[1][0]) return false;
    const keyOf = (expr: Expr): number | Expr => (expr.kind === "column" ? expr.id : expr);
    const [a, b] = condition.args.map(
      (expr, side): EqualSet =>
        this.sets.get(keyOf(expr)) ?? { members: [{ expr, table: tables[side][0] }], distinct: Infinity },
    );
    if (a !== b) a.members.push(...b.members);
    for (const { expr } of a.members) this.sets.set(keyOf(expr), a);
    return true;
  }

  private testsOf(a: Part, b: Part): Test[] {
    return this.tests.filter(({ tables }) =>
      tables.every((table) => this.parts[table] === a || this.parts[table] === b),
    );
  }

  /** A join by keys goes before one by other conditions, and that before a cross product. */
  private assess(a: Part, b: Part): { rows: number; rank: number } {
    const keys: [KeySize, KeySize][] = [];
    for (const [set, { sourceRows }] of a.keys) {
      const other = b.keys.get(set);
      if (other)
        keys.push([
          { distinct: set.distinct, sourceRows },
          { distinct: set.distinct, sourceRows: other.sourceRows },
        ]);
    }
    const tests = this.testsOf(a, b);
    const rows = tests.reduce((all, { share }) => all * share, (a.rows * b.rows) / pairsPerMatch(keys));
    const isKeyed =
      keys.length > 0 || tests.some(({ condition }) => isCall(condition, "=") || isCall(condition, "<=>"));
    // One row joins anything cheaply, and may bring a filter with it.
    const isCheap = tests.length > 0 && Math.min(a.rows, b.rows) <= 1;
    return { rows: Math.max(1, rows), rank: isKeyed || isCheap ? 0 : tests.length > 0 ? 1 : 2 };
  }

  private merge(a: Part, b: Part, rows: number): Join {
    const [left, right] = a.rows >= b.rows ? [a, b] : [b, a];
    const keys = new Map([...right.keys, ...left.keys]);
    const conditions: Expr[] = [];
    for (const [set, own] of left.keys) {
      const other = right.keys.get(set);
      if (!other) continue;
      for (const expr of own.exprs) conditions.push(this.context.call("=", expr, other.exprs[0]));
      for (const expr of other.exprs.slice(1)) conditions.push(this.context.call("=", own.exprs[0], expr));
      keys.set(set, { exprs: [own.exprs[0]], sourceRows: Math.min(own.sourceRows, other.sourceRows) });
    }
    const tests = this.testsOf(a, b);
    this.tests = this.tests.filter((test) => !tests.includes(test));
    const condition = allOf([...conditions, ...tests.map((test) => test.condition)], this.context);
    const part = {
      plan: join("inner", left.plan, right.plan, condition),
      rows,
      tables: [...a.tables, ...b.tables],
      keys,
    };
    for (const table of part.tables) this.parts[table] = part;
    return part.plan;
  }
}
