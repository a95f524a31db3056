import type { Plan } from "../plan.js";
import { withInputs } from "./nodes.js";

/** What a rule decides at a node: the plans to go on with, what it hands each, and how to put the results together. */
export interface Descent<S> {
  readonly inputs: readonly Plan[];
  readonly states: readonly S[];
  build(inputs: readonly Plan[]): Plan;
}

/** Keeps the node, and hands the same state to each of its inputs. */
export function handDown<S>(plan: Plan, state: S): Descent<S> {
  return { inputs: plan.inputs, states: plan.inputs.map(() => state), build: (inputs) => withInputs(plan, inputs) };
}

/** Rewrites a plan from its root down, with no recursion, since a plan may be thousands of nodes deep. */
export function rewriteDown<S>(root: Plan, state: S, visit: (plan: Plan, state: S) => Descent<S>): Plan {
  const frames = [{ descent: visit(root, state), done: [] as Plan[] }];
  for (;;) {
    const { descent, done } = frames[frames.length - 1];
    if (done.length < descent.inputs.length) {
      frames.push({ descent: visit(descent.inputs[done.length], descent.states[done.length]), done: [] });
      continue;
    }
    frames.pop();
    const plan = descent.build(done);
    if (frames.length === 0) return plan;
    frames[frames.length - 1].done.push(plan);
  }
}
