// Works out how each column of an analyzed plan decodes, so that its values have the types that the compiler gave them.
import { declaredCodec } from "../../columns/declared-codecs.js";
import { type Codec, type CodecField, scalarCodec } from "../../encoders/codec.js";
import type { Expr, SortKey } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { memberCodec } from "./codec-forms.js";
import { codecOfExpr, type CodecsById, generatedCodecs, mergeCodecs, refuseOpaque } from "./expression-codecs.js";

type Known = Codec | undefined;

const worked = new WeakMap<Plan, readonly Known[]>();

const isLateral = (plan: Plan): boolean => plan.kind === "join" && plan.lateral === true;

/** The right side of a lateral join reads the left's columns, so it has to wait for them. */
const sourcesOf = (plan: Plan): readonly Plan[] =>
  plan.kind === "shared" ? [plan.plan] : isLateral(plan) ? plan.inputs.slice(0, 1) : plan.inputs;

function outputCodecs(plan: Plan, outer: CodecsById | undefined): readonly Known[] {
  const columns: CodecsById = new Map(outer);
  for (const input of plan.inputs) {
    if (!worked.has(input)) columnCodecs(input, columns);
    worked.get(input)!.forEach((codec, index) => columns.set(input.output[index].id, codec));
  }
  const of = (expr: Expr): Known => codecOfExpr(expr, columns);
  const checkOrder = (keys: readonly SortKey[]): void =>
    keys.forEach(({ expr }) => refuseOpaque(of(expr), expr, "sorting"));
  const passedOn = (): Known[] => plan.output.map(({ id }) => columns.get(id));

  switch (plan.kind) {
    case "scan":
      // The compiler knows nothing of a column with no codec, so a long of any size may pass.
      return plan.output.map(
        ({ type }) => declaredCodec(type) ?? (type.kind === "long" ? scalarCodec(type) : undefined),
      );
    case "shared":
      return plan.columns.map((index) => worked.get(plan.plan)![index]);
    case "project":
      return plan.exprs.map((expr, index) => {
        const { type } = plan.output[index];
        return (type === expr.type ? undefined : declaredCodec(type)) ?? of(expr);
      });
    case "aggregate":
      return [...plan.keys, ...plan.aggregates].map(of);
    case "union":
    case "recursive":
      return plan.output.map((_, index) => mergeCodecs(plan.inputs.map((input) => worked.get(input)![index])));
    case "expand":
      return plan.output.map((_, index) => mergeCodecs(plan.projections.map((exprs) => of(exprs[index]))));
    case "generate":
      generatedCodecs(plan.generator, plan.generated.length, columns).forEach((codec, index) =>
        columns.set(plan.generated[index].id, codec),
      );
      return passedOn();
    case "window":
      checkOrder(plan.orderBy);
      return [...worked.get(plan.inputs[0])!, ...plan.functions.map(({ call }) => of(call))];
    case "sort":
      checkOrder(plan.keys);
      return passedOn();
    case "filter":
    case "join":
      if (plan.condition) of(plan.condition);
      return passedOn();
    default:
      return passedOn();
  }
}

/**
 * The plan's columns with their codecs. It refuses ordering and arithmetic on encoded forms anywhere in the plan.
 * `outer` has the columns of the query around a subquery.
 */
export function columnCodecs(root: Plan, outer?: CodecsById): CodecField[] {
  // No recursion, since a plan may be thousands of nodes deep.
  for (const pending = [root]; pending.length > 0;) {
    const plan = pending[pending.length - 1];
    const waiting = sourcesOf(plan).filter((source) => !worked.has(source));
    if (waiting.length > 0) pending.push(...waiting);
    else if (!worked.has(pending.pop()!)) worked.set(plan, outputCodecs(plan, outer));
  }
  const codecs = worked.get(root)!;
  return root.output.map(({ name, type, nullable }, index) => ({
    name,
    codec: memberCodec(type, nullable, codecs[index]),
  }));
}
