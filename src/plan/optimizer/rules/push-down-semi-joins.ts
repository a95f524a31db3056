// Before: (a JOIN b) SEMI JOIN c ON a.k = c.k. After: (a SEMI JOIN c) JOIN b. Anti joins move likewise.
// It moves only where it would look up fewer rows, or is expected to drop most of them.
// NULL: it passes only inner joins, which pad nothing.
import { estimateRows } from "../../estimate.js";
import type { Join, Plan } from "../../plan.js";
import { idsOf, transformPlan } from "../../walk.js";
import { canFail, countsRows, idsRead } from "../expression-facts.js";
import { withInputs } from "../nodes.js";

const SELECTIVE_SHARE = 0.1;
/** Each semi join is tried against this many nodes below it, so that a long chain of joins takes linear time. */
const MAX_DEPTH = 32;

/** The nodes under the semi join's left input that have all the columns that it reads, from the top down. */
function placesFor({ inputs: [left, right], condition }: Join): Plan[] {
  const rightIds = idsOf(right.output);
  const read = idsRead(condition!).filter((id) => !rightIds.has(id));
  const hasAll = ({ output }: Plan): boolean => read.every((id) => output.some((column) => column.id === id));
  const places = [left];
  for (let plan = left; places.length < MAX_DEPTH;) {
    const canPass =
      plan.kind === "join"
        ? plan.type === "inner" && !(plan.condition && countsRows(plan.condition))
        : plan.kind === "project" && plan.exprs.every(({ kind }) => kind === "column");
    const next = canPass && plan.inputs.find(hasAll);
    if (!next) break;
    places.push((plan = next));
  }
  return places;
}

function sink(semi: Join): Plan {
  const places = placesFor(semi);
  const over = (place: Plan): Plan => withInputs(semi, [place, semi.inputs[1]]);
  const lowest = places[places.length - 1];
  if (!places.some((place) => place !== lowest && place.kind === "join")) return semi;
  const isSelective = estimateRows(over(lowest)) < SELECTIVE_SHARE * estimateRows(lowest);
  const best = isSelective
    ? lowest
    : places.reduce((least, place) => (estimateRows(place) <= estimateRows(least) ? place : least));
  const depth = places.indexOf(best);
  return places.slice(0, depth).reduceRight(
    (below, place, i) =>
      withInputs(
        place,
        place.inputs.map((input) => (input === places[i + 1] ? below : input)),
      ),
    over(best),
  );
}

export function pushDownSemiJoins(root: Plan): Plan {
  return transformPlan(root, (plan) => {
    const isFilter = plan.kind === "join" && (plan.type === "semi" || plan.type === "anti");
    return isFilter && plan.condition && !canFail(plan.condition) ? sink(plan) : plan;
  });
}
