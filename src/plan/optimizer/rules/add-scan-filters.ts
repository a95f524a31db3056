// Before: a filter, by an expression or by a user's function, over a scan. After: the same, and the scan has those of
// its tests that a source can use to skip rows.
// NULL: a function's comparison is passed on only if it is false for null, as `null < 5` is not.
import { conformKeepsValues } from "../../../encoders/compile.js";
import { sameType } from "../../../types/sql-type.js";
import type { Expr } from "../../expression.js";
import type { Plan } from "../../plan.js";
import type { ScanFilter } from "../../relation.js";
import { conjunctsOf } from "../../walk.js";
import { columnTestsOf } from "../column-tests.js";
import { countsRows, definitionsOf } from "../expression-facts.js";
import { type Descent, handDown, rewriteDown } from "../rewrite-down.js";

type Tests = readonly ScanFilter[];

/** A source gains nothing from more, and a long chain of filters would take quadratic time. */
const MAX_TESTS = 64;

/** The input column that has the expression's very values. */
function sourceOf(expr: Expr | undefined): number | undefined {
  if (expr?.kind === "column") return expr.id;
  if (expr?.kind !== "convert" || expr.direction !== "conform") return undefined;
  const [value] = expr.args;
  return sameType(value.type, expr.type) && conformKeepsValues(expr.codec, value.type) ? sourceOf(value) : undefined;
}

function renumbered(tests: Tests, find: (id: number) => number | undefined): Tests {
  return tests.flatMap((test) => {
    const column = find(test.column);
    return column === undefined ? [] : [{ ...test, column }];
  });
}

function isOverScan(root: Plan): boolean {
  let plan = root;
  for (let step = 0; step < MAX_TESTS && (plan.kind === "filter" || plan.kind === "project"); step++)
    plan = plan.inputs[0];
  return plan.kind === "scan";
}

function visit(plan: Plan, tests: Tests): Descent<Tests> {
  if (plan.kind === "filter" && isOverScan(plan)) {
    const all = conjunctsOf(plan.condition).reduceRight(
      (later: Tests, conjunct) =>
        [...columnTestsOf(conjunct), ...(later.length > 0 && countsRows(conjunct) ? [] : later)].slice(0, MAX_TESTS),
      tests,
    );
    return handDown(plan, all);
  }
  if (tests.length === 0) return handDown(plan, tests);
  if (plan.kind === "project" && !plan.exprs.some(countsRows)) {
    const definitions = definitionsOf(plan.output, plan.exprs);
    return handDown(
      plan,
      renumbered(tests, (id) => sourceOf(definitions.get(id))),
    );
  }
  if (plan.kind !== "scan") return handDown(plan, []);
  const filters = renumbered(tests, (id) => plan.columns[plan.output.findIndex((column) => column.id === id)]);
  return handDown({ ...plan, filters }, []);
}

export const addScanFilters = (root: Plan): Plan => rewriteDown<Tests>(root, [], visit);
