// Calls of the form `value.name(…)`, and what the built-in methods do with their receivers and arguments.
import { checkUnpatched, LIBRARY } from "./builtins.js";
import type { Flow } from "./flow.js";
import { chainOf } from "./inventory.js";
import { containerOf, isObject } from "./plain-data.js";
import {
  argumentAt,
  type Arguments,
  argumentsFrom,
  flatMap,
  type Fresh,
  NOTHING,
  only,
  ONLY_OWN,
  OWN,
  type Ref,
  type Refs,
  type Shared,
  union,
  withoutFirst,
} from "./refs.js";
import { Accumulator } from "./shared-variables.js";
import { stay } from "./stay.js";

type Effect = "searches" | "reads" | "picks" | "copies" | "inserts" | "removes" | "visits" | "special";

const NAMES: Record<Effect, string> = {
  searches: "has includes indexOf lastIndexOf hasOwnProperty",
  reads: `join toString toLocaleString toJSON test exec match matchAll search split startsWith endsWith localeCompare
    padStart padEnd toISOString toDateString toUTCString toLocaleDateString toLocaleTimeString`,
  picks: "get at",
  copies: "slice concat keys values entries flat toReversed toSpliced with",
  inserts: "push unshift add set fill splice",
  removes: "pop shift delete clear reverse copyWithin",
  visits: "map flatMap filter find findLast findIndex findLastIndex some every forEach",
  special: "reduce reduceRight sort toSorted replace replaceAll valueOf subarray next",
};

const EFFECTS = new Map(
  Object.entries(NAMES).flatMap(([effect, names]) => names.split(/\s+/).map((name) => [name, effect as Effect])),
);
const DATE_GETTER = /^get(UTC)?(FullYear|Month|Date|Day|Hours|Minutes|Seconds|Milliseconds|Time|TimezoneOffset)$/;

const effectOf = (name: string): Effect | undefined => (DATE_GETTER.test(name) ? "reads" : EFFECTS.get(name));

const isCallable = ({ kind }: Ref): boolean => kind === "routine" || kind === "captured" || kind === "named";
const callables = (refs: Refs): Refs => new Set([...refs].filter(isCallable));

/** What `receivers[name](…)` may give. The name is undefined where it is computed. */
export function callMethod(flow: Flow, receivers: Refs, name: string | undefined, args: Arguments, site: Fresh): Refs {
  return flatMap(receivers, (ref) => {
    const receiver = only(ref);
    if (ref.kind === "shared") return callOnShared(flow, ref, name, args, site);
    if (
      ref.kind === "named" &&
      name !== undefined &&
      /^flintset\.(Decimal|Row)$/.test(ref.path) &&
      name !== "call" &&
      name !== "apply"
    ) {
      return flow.call(only({ ...ref, path: `${ref.path}.${name}` }), receiver, args, site);
    }
    if (isCallable(ref)) {
      if (name === "call") return flow.call(receiver, argumentAt(args, 0), withoutFirst(args), site);
      if (name === "apply")
        return flow.call(receiver, argumentAt(args, 0), { list: [], rest: flow.member(argumentAt(args, 1)) }, site);
      if (ref.kind === "named" && ref.path.startsWith(LIBRARY)) stay(`calls a method of \`${ref.path}\``);
      return flow.call(flow.member(receiver, name), receiver, args, site);
    }
    const held = callables(flow.member(receiver, name));
    if (ref.kind === "fresh" && flow.records.has(ref) && held.size > 0 && !effectOf(name ?? ""))
      return flow.call(held, receiver, args, site);
    const isElement = ref.kind === "fresh" && (flow.records.has(ref) || !effectOf(name ?? ""));
    const methods = ref.kind === "own" ? (flow.ownMethods.get(name ?? "") ?? NOTHING) : isElement ? held : NOTHING;
    return union(flow.call(methods, receiver, args, site), callNativeMethod(flow, receiver, name ?? "", args, site));
  });
}

function callOnShared(flow: Flow, shared: Shared, name: string | undefined, args: Arguments, site: Fresh): Refs {
  const receiver = only(shared);
  if (name === "add" && shared.values.every((value) => value instanceof Accumulator)) {
    flow.isDeterministic = false;
    return flow.escape(argumentsFrom(args, 0));
  }
  const isNative = (value: object): boolean =>
    containerOf(value) !== undefined ||
    (name === "hasOwnProperty" && !chainOf(value).some((link) => Object.hasOwn(link, name)));
  if (name !== undefined && !/^\d+$/.test(name) && shared.values.every(isNative))
    return callNativeMethod(flow, receiver, name, args, site);
  const methods = callables(flow.member(receiver, name));
  // On an array, a computed name could be `push`; it is taken for an index only in an array of functions.
  const isIndex = (value: object): boolean => Array.isArray(value) && value.every((item) => typeof item === "function");
  if (name === undefined && shared.values.some((value) => containerOf(value) && !isIndex(value)))
    stay(`calls a computed method of \`${shared.origin.name}\``);
  return flow.call(methods, receiver, args, site);
}

export function callNativeMethod(flow: Flow, receiver: Refs, name: string, args: Arguments, site: Fresh): Refs {
  checkUnpatched(name);
  const [first, all] = [argumentAt(args, 0), argumentsFrom(args, 0)];
  const items = flow.member(receiver);
  const made = (contents: Refs): Refs => union(flow.fill(site, contents), receiver.has(OWN) ? ONLY_OWN : NOTHING);
  switch (effectOf(name)) {
    case "searches":
      // An object is found by identity, but a string's `includes` turns it to text.
      return flow.observe(receiver.has(OWN) || name === "hasOwnProperty" ? all : argumentsFrom(args, 1));
    case "reads":
      if (name === "test" || name === "exec") checkStateless(receiver);
      return flow.observe(union(receiver, all));
    case "picks":
      if (name === "at" || receiver.has(OWN)) flow.observe(all);
      return items;
    case "copies": {
      if (name === "keys") return made(keysOf(receiver, items));
      if (name === "entries") return made(flow.entries(site, keysOf(receiver, items), items));
      if (name === "slice" || name === "flat" || receiver.has(OWN)) flow.observe(all);
      const added = name === "concat" ? union(all, flow.member(data(all))) : all;
      return made(union(name === "flat" ? flatten(flow, items) : items, added));
    }
    case "inserts":
      // A typed array's `set` reads the elements of its argument.
      if (name === "set") flow.member(data(first));
      flow.mutate(receiver, all);
      return name === "splice" ? made(items) : name === "push" || name === "unshift" ? ONLY_OWN : receiver;
    case "removes":
      flow.mutate(receiver, NOTHING);
      return name === "pop" || name === "shift" ? items : name === "delete" || name === "clear" ? ONLY_OWN : receiver;
    case "visits": {
      const results = flow.call(
        first,
        args.list[1],
        { list: [items, name === "forEach" ? union(keysOf(receiver, items), ONLY_OWN) : ONLY_OWN, receiver] },
        site,
      );
      if (name === "map") return flow.fill(site, results);
      if (name === "flatMap") return flow.fill(site, union(results, flow.member(data(results))));
      if (name === "filter") return flow.fill(site, items);
      return name === "find" || name === "findLast" ? items : ONLY_OWN;
    }
    case "special":
      return callSpecial(flow, receiver, name, args, site);
    default:
      for (const ref of receiver) {
        if (ref.kind === "shared") stay(`calls \`${ref.origin.name}.${name}()\`, which may change it`);
      }
      flow.escape(items);
      return flow.escape(all);
  }
}

function callSpecial(flow: Flow, receiver: Refs, name: string, args: Arguments, site: Fresh): Refs {
  const [first, second] = [argumentAt(args, 0), argumentAt(args, 1)];
  const items = flow.member(receiver);
  switch (name) {
    case "reduce":
    case "reduceRight": {
      const start = args.list[1] ?? union(items, second);
      const step = (total: Refs): Refs =>
        flow.call(first, undefined, { list: [total, items, ONLY_OWN, receiver] }, site);
      return union(start, step(union(start, step(start))));
    }
    case "sort":
    case "toSorted":
      if (first.has(OWN)) flow.observe(items);
      flow.observe(flow.call(callables(first), undefined, { list: [items, items] }, site));
      if (name === "toSorted") return flow.fill(site, items);
      flow.mutate(receiver, NOTHING);
      return receiver;
    case "replace":
    case "replaceAll":
      return flow.observe(union(first, data(second), flow.call(callables(second), undefined, { list: [] }, site)));
    case "next":
      flow.mutate(receiver, flow.escape(first));
      return flow.fill(site, items);
    default:
      flow.observe(argumentsFrom(args, 0));
      return name === "valueOf" && isDates(receiver) ? ONLY_OWN : receiver;
  }
}

const data = (refs: Refs): Refs => new Set([...refs].filter((ref) => !isCallable(ref)));

const isDates = (refs: Refs): boolean =>
  [...refs].every((ref) => ref.kind === "shared" && ref.values.every((value) => value instanceof Date));

function flatten(flow: Flow, items: Refs): Refs {
  const reached = new Set(items);
  for (const ref of reached) for (const inner of flow.member(data(only(ref)))) reached.add(inner);
  return reached;
}

function checkStateless(receiver: Refs): void {
  for (const ref of receiver) {
    if (ref.kind === "shared" && ref.values.some((value) => value instanceof RegExp && value.global)) {
      stay(`uses \`${ref.origin.name}\`, a RegExp whose g flag makes it keep its position`);
    }
  }
}

/** What iterating over values may give. */
export function iterate(flow: Flow, refs: Refs, site: Fresh): Refs {
  return flatMap(refs, (ref) => {
    const items = flow.member(only(ref));
    const maps = ref.kind === "shared" ? ref.values.filter((value) => value instanceof Map).length : 0;
    if (maps === 0 && !(ref.kind === "fresh" && flow.maps.has(ref))) return items;
    const entries = flow.entries(site, keysOf(only(ref), items), items);
    return ref.kind === "shared" && maps === ref.values.length ? entries : union(items, entries);
  });
}

/** What the keys of collections may be, given all that they hold. */
function keysOf(collections: Refs, items: Refs): Refs {
  const hasPrimitiveKeys = (value: object): boolean =>
    Array.isArray(value) || (value instanceof Map && ![...value.keys()].some(isObject));
  return [...collections].every((ref) => ref.kind === "shared" && ref.values.every(hasPrimitiveKeys))
    ? ONLY_OWN
    : items;
}
