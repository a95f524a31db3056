import { SparkError } from "../../types/errors.js";
import { isIntegral, LONG, sameType } from "../../types/sql-type.js";
import { widerType } from "../../values/coercion.js";
import { newAttribute, type Attribute } from "../expression.js";
import { newLoop } from "../fresh-ids.js";
import type { Plan } from "../plan.js";
import type { CommonTable, UnresolvedPlan } from "../unresolved-plan.js";
import { subqueriesOf } from "../subquery-walk.js";
import { transformPlan } from "../walk.js";
import { renameColumns } from "./aliases.js";
import { isSetStep } from "./nodes.js";
import type { Environment, NodeOf } from "./environment.js";
import { quotedName, quotedType } from "./faults.js";
import { exactPlan, fromPlan, movedTo, type Resolved } from "./resolved.js";
import { castTo, checkColumnCounts, resolveSetOperation } from "./set-operations.js";
import { descend, type Task } from "./tasks.js";

const DEFAULT_MAX_LEVELS = 100;

/** A CTE of WITH RECURSIVE, while its own definition is resolved. */
export class Recursion {
  /** The node that must be its UNION ALL. */
  readonly root: UnresolvedPlan;
  private readonly table: CommonTable;
  private readonly loop = newLoop();
  /** Set while the last input of the union is resolved, which alone may refer to the CTE. */
  private columns: readonly Attribute[] | undefined;
  private isUsed = false;

  constructor(table: CommonTable) {
    this.table = table;
    let root = table.plan;
    while (root.kind === "with") root = root.inputs[0];
    this.root = root;
  }

  use(): Resolved {
    if (!this.columns)
      throw new SparkError(
        "INVALID_RECURSIVE_CTE",
        `${quotedName([this.table.name])} must be a UNION ALL in which only the last query refers to it.`,
      );
    this.isUsed = true;
    const output = this.columns.map((column) => newAttribute({ ...column, nullable: true }));
    return fromPlan({ kind: "recursiveRef", inputs: [], loop: this.loop, output });
  }

  *resolveUnion(node: NodeOf<"setOperation">, env: Environment): Task<Resolved> {
    const starts: Resolved[] = [];
    for (const input of node.inputs.slice(0, -1)) starts.push(yield* descend(env.analysis.resolve(input, env)));
    const first = starts.length === 1 ? starts[0] : resolveSetOperation(node, starts, env);
    const anchor = env.typed ? withLongs(exactPlan(first), env) : exactPlan(first);
    const { columns: names, maxLevels } = this.table;
    this.columns = names ? exactPlan(renameColumns(fromPlan(anchor), names)).output : anchor.output;
    const last = yield* descend(env.analysis.resolve(node.inputs[node.inputs.length - 1], env));
    this.columns = undefined;
    if (!this.isUsed) return resolveSetOperation(node, [first, last], env);
    if (!node.all)
      throw new SparkError("UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE", "A recursive CTE needs UNION ALL, not UNION.");
    const step = fitToAnchor(exactPlan(last), anchor, env);
    this.checkPlaces(step);
    const output = anchor.output.map((column, i) =>
      newAttribute({ ...column, nullable: column.nullable || step.output[i].nullable }),
    );
    const setting = env.binding.settings.get("spark.sql.cteRecursionLevelLimit");
    const levels = maxLevels ?? Number(setting ?? DEFAULT_MAX_LEVELS);
    const limit = levels < 0 ? Infinity : levels;
    return movedTo(
      { kind: "recursive", inputs: [anchor, step], loop: this.loop, maxLevels: limit, output },
      first.columns,
    );
  }

  /** Each round sees only the rows of the last, so nothing that needs all of them may read the CTE. Says if any does read it. */
  private checkPlaces(root: Plan): boolean {
    const reading = new Set<Plan>();
    transformPlan(root, (plan) => {
      const reads = plan.inputs.map((input) => reading.has(input));
      if (!isSetStep(plan) && needsAllRows(plan, reads))
        throw new SparkError(
          "INVALID_RECURSIVE_REFERENCE.PLACE",
          `${quotedName([this.table.name])} cannot read itself under an aggregate, a window or a sort, ` +
            "or on a side of a join that may be missing.",
        );
      const inSubqueries = subqueriesOf(plan).map((subquery) => this.checkPlaces(subquery));
      const isReference = plan.kind === "recursiveRef" && plan.loop === this.loop;
      if (isReference || [...reads, ...inSubqueries].includes(true)) reading.add(plan);
      return plan;
    });
    return reading.has(root);
  }
}

function needsAllRows(plan: Plan, [left, right]: readonly boolean[]): boolean {
  if (plan.kind === "aggregate" || plan.kind === "window" || plan.kind === "sort") return left;
  if (plan.kind !== "join" || plan.type === "inner") return false;
  return plan.type === "full" ? left || right : plan.type === "right" ? left : right;
}

/** Typed arithmetic gives longs, which a later round could not put in a narrower column. */
function withLongs(anchor: Plan, env: Environment): Plan {
  return castTo(
    anchor,
    anchor.output.map(({ type }) => (isIntegral(type) ? LONG : type)),
    env,
  );
}

function fitToAnchor(step: Plan, anchor: Plan, env: Environment): Plan {
  checkColumnCounts("UNION", [anchor, step]);
  const types = anchor.output.map(({ type }, i) => {
    const given = step.output[i].type;
    if (sameType(type, widerType(type, given, env.binding.settings.ansi) ?? given)) return type;
    throw new SparkError(
      "CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE",
      `Column ${i + 1} of a recursive CTE starts as ${quotedType(type)}, and goes on as ${quotedType(given)}.`,
    );
  });
  return castTo(step, types, env);
}
