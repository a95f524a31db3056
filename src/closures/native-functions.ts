// What the built-in functions and constructors do with their arguments.
import { LIBRARY } from "./builtins.js";
import type { Flow } from "./flow.js";
import { callNativeMethod, iterate } from "./native-methods.js";
import { argumentAt, type Arguments, argumentsFrom, type Fresh, NOTHING, ONLY_OWN, type Refs, union } from "./refs.js";
import { stay } from "./stay.js";

/** These read their arguments, change none, and give something that holds none. */
const READERS =
  /^(Math|Number|String|BigInt|Symbol|Date|RegExp|Intl|URL|URLSearchParams|TextEncoder|TextDecoder|Buffer|atob|btoa|parse(Int|Float)|is(NaN|Finite)|(en|de)codeURI(Component)?|\w+\d+(Clamped)?Array|ArrayBuffer|DataView|flintset\.Decimal)(\.\w+)?$/;
const KEEPERS = /^(\w*Error|flintset\.(Row|SparkError|Aggregator))(\.\w+)?$/;

/** What a call of a built-in or of one of flintset's exports, may give. With `new`, the receiver is `NOTHING`. */
export function callNamed(flow: Flow, path: string, receiver: Refs | undefined, args: Arguments, site: Fresh): Refs {
  const [first, all] = [argumentAt(args, 0), argumentsFrom(args, 0)];
  const method = /\.prototype\.(\w+)$/.exec(path)?.[1];
  if (method) return callNativeMethod(flow, receiver ?? ONLY_OWN, method, args, site);
  if (path === "Math.random" || path === "Date.now" || path === "Symbol") flow.isDeterministic = false;
  if (path === "Intl.DateTimeFormat") flow.isDeterministic = false;
  // Without `new`, Date ignores its arguments.
  if (path === "Date" && (args.list.length === 0 || receiver !== NOTHING)) flow.isDeterministic = false;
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
      return flow.fill(site, flow.entries(site, ONLY_OWN, flow.member(first)));
    case "Map":
    case "Object.fromEntries": {
      const entries = iterate(flow, first, site);
      (path === "Map" ? flow.maps : flow.records).add(site);
      if (path !== "Map") flow.observe(flow.member(entries, "0"));
      return flow.fill(site, flow.member(entries));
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
