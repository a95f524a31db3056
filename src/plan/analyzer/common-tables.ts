import { SparkError } from "../../types/errors.js";
import { isVolatile } from "../equality.js";
import { newAttribute } from "../expression.js";
import { freshIds } from "../fresh-ids.js";
import type { Plan, SharedRows } from "../plan.js";
import type { CommonTable } from "../unresolved-plan.js";
import { exprsOf } from "../walk.js";
import { renameColumns } from "./aliases.js";
import { outerColumns, somePlan } from "./columns-used.js";
import { sameName, type Environment, type NodeOf } from "./environment.js";
import { quotedName } from "./faults.js";
import { Recursion } from "./recursion.js";
import { exactPlan, reusedAs, type Column, type Resolved } from "./resolved.js";
import { descend, type Task } from "./tasks.js";

/** A CTE of more nodes is not copied but shared, or a chain that uses each link twice would double at every one. */
const MAX_COPIED_NODES = 500;

/** One name that a WITH has put in scope. */
export interface CommonTableEntry {
  readonly name: string;
  readonly outer: CommonTableEntry | undefined;
  readonly source: { use(): Resolved };
}

class Definition {
  private uses = 0;
  private readonly plan: Plan;
  private readonly columns: readonly Column[];
  private readonly rows: SharedRows = { lifetime: "query" };
  private readonly isShared: boolean;

  constructor(query: Resolved, isShared: boolean) {
    this.plan = exactPlan(query);
    this.columns = query.columns;
    this.isShared = isShared;
  }

  use(): Resolved {
    const { plan, rows, columns } = this;
    this.uses++;
    let nodes = 0;
    if (this.isShared || (this.uses > 1 && somePlan(plan, () => ++nodes > MAX_COPIED_NODES) && this.canShare())) {
      const output = plan.output.map(newAttribute);
      return reusedAs({ kind: "shared", inputs: [], rows, plan, columns: output.map((_, i) => i), output }, columns);
    }
    return reusedAs(this.uses === 1 ? plan : freshIds(plan), columns);
  }

  private canShare(): boolean {
    const loops = new Set<number>();
    const readsOuterLoop = somePlan(this.plan, (node) => {
      if (node.kind === "recursive") loops.add(node.loop);
      return node.kind === "recursiveRef" && !loops.has(node.loop);
    });
    return !readsOuterLoop && outerColumns(this.plan).length === 0;
  }

  /** Whether its uses could see different rows, as they stand. */
  mustShare(): boolean {
    if (this.isShared || this.uses < 2) return false;
    return somePlan(this.plan, (node) => exprsOf(node).some(isVolatile)) && this.canShare();
  }
}

export function findCommonTable(name: string, env: Environment): CommonTableEntry | undefined {
  let entry = env.commonTables;
  while (entry && !sameName(entry.name, name, env)) entry = entry.outer;
  return entry;
}

const withEntry = (env: Environment, name: string, source: CommonTableEntry["source"]): Environment => ({
  ...env,
  commonTables: { name, source, outer: env.commonTables },
});

function* resolveDefinition(table: CommonTable, isRecursive: boolean, env: Environment): Task<Resolved> {
  const recursion = isRecursive ? new Recursion(table) : undefined;
  const inner = recursion ? { ...withEntry(env, table.name, recursion), recursion } : env;
  const resolved = yield* descend(env.analysis.resolve(table.plan, inner));
  return table.columns ? renameColumns(resolved, table.columns) : resolved;
}

export function* resolveWith(node: NodeOf<"with">, outer: Environment): Task<Resolved> {
  const names = new Set<string>();
  for (const { name } of node.tables) {
    if (names.has(outer.analysis.fold(name)))
      throw new SparkError("DUPLICATED_CTE_NAMES", `WITH defines ${quotedName([name])} twice.`);
    names.add(outer.analysis.fold(name));
  }
  // How often a CTE is used is known only at the end, so one that turns out to need sharing costs a second pass.
  const shared = new Set<CommonTable>();
  for (;;) {
    let env = outer;
    const definitions: Definition[] = [];
    for (const table of node.tables) {
      const definition = new Definition(yield* resolveDefinition(table, node.recursive, env), shared.has(table));
      definitions.push(definition);
      env = withEntry(env, table.name, definition);
    }
    const body = yield* descend(env.analysis.resolve(node.inputs[0], env));
    const unshared = node.tables.filter((_, i) => definitions[i].mustShare());
    if (unshared.length === 0) return body;
    for (const table of unshared) shared.add(table);
  }
}
