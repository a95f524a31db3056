// Code that stays on the calling thread runs between the calls of the code that would travel, and may change what
// that has captured. A snapshot would miss the change.
import { types } from "node:util";
import { flowOf } from "./analyse.js";
import { pathOf } from "./builtins.js";
import type { Flow } from "./flow.js";
import { chainOf } from "./inventory.js";
import { containerOf, isObject } from "./plain-data.js";
import { type AnyFunction, lookUp, surroundingsOf } from "./scopes.js";
import { Accumulator, Broadcast } from "./shared-variables.js";
import { isWritten, sourceOf } from "./source.js";
import { stay, unlessStaying } from "./stay.js";
import type { UserCode } from "./user-code.js";

/** The search is breadth first, so these bounds cut off libraries' insides, not the user's own helpers. */
const MAX_FUNCTIONS = 60;
const MAX_OBJECTS = 5000;

interface Reach {
  readonly assigned: Set<string>;
  readonly objects: Set<object>;
}

const reaches = new WeakMap<Flow, Map<UserCode, Reach | undefined>>();

/** Throws `Stay` if code that cannot travel may change a variable or an object that the analysed code reads. */
export function checkNoInterference(flow: Flow, others: readonly UserCode[]): void {
  const captures = [...flow.frames.values()].flatMap((frame) => [...frame.captures]);
  if (others.length === 0 || (captures.length === 0 && flow.inventory.used.size === 0)) return;
  const known = reaches.get(flow) ?? new Map<UserCode, Reach | undefined>();
  reaches.set(flow, known);
  for (const other of others) {
    if (!known.has(other)) known.set(other, flowOf(other.value) ? undefined : reachOf(other.value));
    const reach = known.get(other);
    if (!reach) continue;
    const assigned = captures.find(([name]) => reach.assigned.has(name));
    if (assigned) stay(`reads \`${assigned[0]}\`, which ${other.role} assigns to`);
    const shared = [...reach.objects].find((value) => flow.inventory.used.has(value) && isChangeable(value));
    if (!shared) continue;
    const name = captures.find(([, value]) => value === shared)?.[0];
    stay(`reads ${name ? `\`${name}\`` : "an object"}, which ${other.role} may change`);
  }
}

const isChangeable = (value: object): boolean =>
  typeof value !== "function" && !types.isModuleNamespaceObject(value) && !(value instanceof Broadcast);

function reachOf(root: unknown): Reach {
  const reach: Reach = { assigned: new Set(), objects: new Set() };
  const add = (value: unknown): void => {
    if (!isObject(value) || reach.objects.size >= MAX_OBJECTS || types.isProxy(value)) return;
    if (!pathOf(value) && !(value instanceof Accumulator)) reach.objects.add(value);
  };
  let functions = 0;
  add(root);
  for (const value of reach.objects) {
    if (typeof value === "function") {
      if (functions++ < MAX_FUNCTIONS) unlessStaying(() => addCaptures(value as AnyFunction, reach, add));
    } else if (containerOf(value)) {
      if (value instanceof Map || value instanceof Set || Array.isArray(value))
        value.forEach((item: unknown) => add(item));
    } else if (!types.isModuleNamespaceObject(value) && !ArrayBuffer.isView(value)) {
      for (const link of chainOf(value)) {
        for (const property of Object.values(Object.getOwnPropertyDescriptors(link))) add(property.value);
      }
    }
  }
  return reach;
}

function addCaptures(fn: AnyFunction, reach: Reach, add: (value: unknown) => void): void {
  const surroundings = surroundingsOf(fn);
  const { bound } = surroundings;
  if (bound) return [bound.target, bound.receiver, ...bound.args].forEach(add);
  const source = sourceOf(fn, fn.name);
  for (const identifier of source.free) {
    if (isWritten(identifier, source)) reach.assigned.add(identifier.name);
    const value = lookUp(surroundings, identifier.name)?.value;
    add(value);
    // An import that a tool has rewritten to a member of its module.
    const parent = source.parents.get(identifier);
    if (
      types.isModuleNamespaceObject(value) &&
      parent?.type === "MemberExpression" &&
      parent.property.type === "Identifier"
    ) {
      add(Reflect.get(value as object, parent.property.name));
    }
  }
}
