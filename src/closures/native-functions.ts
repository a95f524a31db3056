// What the built-in functions and constructors do with their arguments.
import { LIBRARY } from "./builtins.js";
import type { Flow } from "./flow.js";
import { callNativeMethod } from "./native-methods.js";
import { argumentAt, type Arguments, argumentsFrom, type Fresh, only, ONLY_OWN, type Refs, union } from "./refs.js";
import { stay } from "./stay.js";

/** These read their arguments, change none, and give something that holds none. */
const READERS =
  /^(Math|Number|String|BigInt|Symbol|Date|RegExp|Intl|URL|URLSearchParams|TextEncoder|TextDecoder|Buffer|atob|btoa|parse(Int|Float)|is(NaN|Finite)|(en|de)codeURI(Component)?|\w+\d+(Clamped)?Array|ArrayBuffer|DataView|flintset\.Decimal)(\.\w+)?$/;
const KEEPERS = /^(\w*Error|flintset\.(Row|SparkError|Aggregator))(\.\w+)?$/;

/** What a call of a built-in or of one of flintset's exports, with or without `new`, may give. */
export function callNamed(flow: Flow, path: string, receiver: Refs | undefined, args: Arguments, site: Fresh): Refs {
  const [first, all] = [argumentAt(args, 0), argumentsFrom(args, 0)];
  const method = /\.prototype\.(\w+)$/.exec(path)?.[1];
  if (method) return callNativeMethod(flow, receiver ?? ONLY_OWN, method, args, site);
  if (path === "Math.random" || path === "Date.now" || path === "Symbol") flow.isDeterministic = false;
  if (path === "Date" && args.list.length === 0) flow.isDeterministic = false;
  switch (path) {
    case "Boolean":
    case "Object.is":
      return ONLY_OWN;
    case "Array.isArray":
    case "Object.keys":
    case "Object.hasOwn":
      flow.member(first);
      return flow.observe(argumentsFrom(args, 1));
    case "Array":
    case "Array.of":
      return flow.fill(site, all);
    case "Set":
      return flow.fill(site, iterate(flow, first, site));
    case "Object.values":
      return flow.fill(site, flow.member(first));
    case "Object.entries":
      return flow.fill(site, union(flow.member(first), only(site)));
    case "Map":
    case "Object.fromEntries": {
      // Entries of a Map are pairs, but its members are the keys and values themselves.
      const entries = flow.member(first);
      const pairs = new Set([...entries].filter(({ kind }) => kind === "fresh" || kind === "shared"));
      const kept = [...entries].filter(({ kind }) => kind !== "fresh");
      (path === "Map" ? flow.maps : flow.records).add(site);
      return flow.fill(site, union(flow.member(pairs), new Set(kept)));
    }
    case "Array.from": {
      const items = iterate(flow, first, site);
      if (args.list.length < 2 && !args.rest) return flow.fill(site, items);
      return flow.fill(site, flow.call(argumentAt(args, 1), args.list[2], { list: [items] }, site));
    }
    case "Object.assign":
      flow.mutate(first, flow.member(argumentsFrom(args, 1)));
      for (const target of first) if (target.kind === "fresh") flow.records.add(target);
      return first;
    case "Object.freeze":
    case "Object.defineProperty":
      flow.mutate(first, flow.escape(argumentsFrom(args, 1)));
      return first;
    case "Object.create":
      return flow.escape(all);
    case "JSON.parse":
    case "JSON.stringify":
      flow.observe(first);
      return flow.escape(argumentsFrom(args, 1));
  }
  if (KEEPERS.test(path)) return flow.escape(all);
  if (!READERS.test(path)) stay(`calls \`${path.replace(`${LIBRARY}.`, "")}\``);
  if ([...all].some(({ kind }) => kind === "routine")) stay(`hands a function to \`${path}\``);
  // `RegExp(pattern)` is the pattern itself.
  return path === "RegExp" ? union(flow.observe(all), first) : flow.observe(all);
}

/** What iterating over values may give. A Map gives pairs, which `site` stands for. */
export function iterate(flow: Flow, refs: Refs, site: Fresh): Refs {
  const items = flow.member(refs);
  const mayBeMap = [...refs].some((ref) =>
    ref.kind === "shared" ? ref.values.some((value) => value instanceof Map) : ref.kind === "fresh" && flow.maps.has(ref),
  );
  return mayBeMap ? union(items, flow.fill(site, items)) : items;
}
