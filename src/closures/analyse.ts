import { Body } from "./body.js";
import { Flow } from "./flow.js";
import { callMethod } from "./native-methods.js";
import { isObject } from "./plain-data.js";
import { OWN_ARGUMENTS } from "./refs.js";
import { Stay, unlessStaying } from "./stay.js";
import type { UserCode } from "./user-code.js";

const AGGREGATOR_METHODS = ["zero", "reduce", "merge", "finish"];

/** Notes how the engine uses a value: it calls a function, or the methods of an object. */
function use(flow: Flow, value: unknown): void {
  const isFunction = typeof value === "function";
  const refs = flow.captured(value, isFunction ? value.name || "a function" : "this");
  if (isFunction) return flow.release(refs, undefined);
  if (!isObject(value)) return;
  if ("reduce" in value && "merge" in value) {
    for (const name of AGGREGATOR_METHODS) flow.escape(callMethod(flow, refs, name, OWN_ARGUMENTS, flow.scratch));
    return;
  }
  const members = [...flow.member(refs)];
  flow.release(new Set(members.filter(({ kind }) => kind === "captured")), refs);
  flow.observe(new Set(members.filter(({ kind }) => kind !== "captured")));
}

/** Adds a value to an analysis. Throws `Stay` if it cannot travel. */
export function analyse(flow: Flow, value: unknown): Flow {
  try {
    let kinds: number;
    do {
      flow.hasGrown = false;
      kinds = flow.records.size + flow.maps.size;
      use(flow, value);
      for (const routine of flow.routines) new Body(flow, routine).run();
    } while (flow.hasGrown || flow.records.size + flow.maps.size > kinds);
    return flow;
  } catch (error) {
    // For one, reading an import whose module has not finished loading throws.
    throw error instanceof Stay ? error : new Stay(`could not be examined (${String(error)})`);
  }
}

/** The analysis of one value, if it can travel. */
export const flowOf = (value: unknown): Flow | undefined => unlessStaying(() => analyse(new Flow(), value));

/** Whether code has no effects and gives the same result for the same arguments, so that calls may be saved. */
export function isPure(code: UserCode): boolean {
  return code.staysBecause === undefined && (flowOf(code.value)?.isDeterministic ?? false);
}
