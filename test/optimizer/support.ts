// Runs the optimizer a rule at a time, and names any rule that breaks the plan.
import { rowsOf } from "../../src/batch/read.js";
import { Engine } from "../../src/catalog/engine.js";
import { EmbeddedBackend } from "../../src/executor/backend.js";
import { bindContextOf } from "../../src/executor/optimize.js";
import { outerColumns, somePlan } from "../../src/plan/analyzer/columns-used.js";
import { planText } from "../../src/plan/explain-text.js";
import { type Rule, RULES } from "../../src/plan/optimizer/optimize.js";
import type { Plan } from "../../src/plan/plan.js";
import { subqueriesOf } from "../../src/plan/subquery-walk.js";
import { columnsOf, exprsOf, idsOf } from "../../src/plan/walk.js";
import { typeSql } from "../../src/types/sql-type.js";
import type { Value } from "../../src/types/value.js";

const MAX_ROUNDS = 4;

/** It runs plans as they are given, apart from unnesting. */
export const engine = new Engine({
  conf: Object.entries({ "flintset.optimizer.enabled": "false", "spark.master": "local[1]" }),
  backend: new EmbeddedBackend(),
});

export const analyzed = (sql: string): Promise<Plan> => engine.analyze(engine.sql(sql));

/** The plan's text without its ids. */
export const shapeOf = (plan: Plan): string => planText(plan).replace(/#\d+/g, "");

const schemaOf = ({ output }: Plan): string => output.map(({ id, type }) => `${id} ${typeSql(type)}`).join();

function readsMissingColumn(plan: Plan): boolean {
  const given = idsOf(plan.inputs.flatMap(({ output }) => output));
  return [...columnsOf(exprsOf(plan))].some((id) => !given.has(id));
}

export function applyChecked(rule: Rule, plan: Plan): Plan {
  const context = bindContextOf(engine.conf.settings());
  const result = rule(plan, context);
  const fail = (fault: string): never => {
    throw new Error(`${rule.name} ${fault}:\n${planText(plan)}\n\n${planText(result)}`);
  };
  if (schemaOf(result) !== schemaOf(plan)) fail("changes the schema");
  const isNested = somePlan(
    result,
    (node) => subqueriesOf(node).length > 0 || (node.kind === "join" && node.lateral === true),
  );
  if (isNested ? outerColumns(result).length > 0 : somePlan(result, readsMissingColumn)) fail("loses a column");
  for (let [last, round] = [result, 0]; ; round++) {
    const next = rule(last, context);
    if (shapeOf(next) === shapeOf(last)) return result;
    if (round === MAX_ROUNDS) fail("never settles");
    last = next;
  }
}

export async function optimized(sql: string): Promise<Plan> {
  return RULES.reduce((plan, rule) => applyChecked(rule, plan), await analyzed(sql));
}

export async function run(plan: Plan): Promise<(readonly Value[])[]> {
  const types = plan.output.map(({ type }) => type);
  const rows: (readonly Value[])[] = [];
  for await (const batch of engine.run(plan)) for (const row of rowsOf(batch, types)) rows.push(row);
  return rows;
}

export const asBag = (rows: readonly unknown[]): string[] => rows.map((row) => JSON.stringify(row)).sort();

export function nodesOf<K extends Plan["kind"]>(root: Plan, kind: K): (Plan & { kind: K })[] {
  const own = root.kind === kind ? [root as Plan & { kind: K }] : [];
  return [...own, ...root.inputs.flatMap((input) => nodesOf(input, kind))];
}
