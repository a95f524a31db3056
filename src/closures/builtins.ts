// The globals that mean the same on every thread, and flintset's own exports. Both travel by name.
import { atob, btoa, Buffer } from "node:buffer";
import { URL, URLSearchParams } from "node:url";
import { TextDecoder, TextEncoder, types } from "node:util";
import { isObject, TYPED_ARRAYS } from "./plain-data.js";
import { textOf } from "./source.js";
import { stay } from "./stay.js";

const NAMESPACES = ["Math", "JSON", "Intl"];
const NATIVE_GLOBALS = [
  ...`Object Array String Number Boolean BigInt Symbol Date RegExp Map Set ArrayBuffer DataView Error TypeError RangeError
  SyntaxError URIError parseInt parseFloat isNaN isFinite encodeURI encodeURIComponent decodeURI decodeURIComponent`.split(
    /\s+/,
  ),
  ...TYPED_ARRAYS.map(({ name }) => name),
];

/** Node.js writes these in JavaScript, so a stub is told from the real one by identity. */
const NODE_BUILTINS: Record<string, unknown> = {
  atob,
  btoa,
  Buffer,
  URL,
  URLSearchParams,
  TextDecoder,
  TextEncoder,
  "Buffer.from": Buffer.from,
  "Buffer.alloc": Buffer.alloc,
  "Buffer.concat": Buffer.concat,
  "Buffer.byteLength": Buffer.byteLength,
  "Buffer.isBuffer": Buffer.isBuffer,
  "URL.canParse": URL.canParse,
};

const PROTOTYPES: readonly object[] = [
  ...[Object, Array, String, Number, Boolean, BigInt, Date, RegExp, Map, Set, Function].map(
    ({ prototype }) => prototype as object,
  ),
  Object.getPrototypeOf(Uint8Array.prototype) as object,
];

/** The first step of the path of one of flintset's exports. */
export const LIBRARY = "flintset";

const paths = new Map<unknown, string>();
const exported = new Map<unknown, string>();

const isNative = (value: unknown, name: string): boolean =>
  typeof value === "function" && textOf(value) === `function ${name}() { [native code] }`;

const ownValue = (owner: object, key: PropertyKey): unknown => Object.getOwnPropertyDescriptor(owner, key)?.value;

function listBuiltins(): void {
  const add = (value: object, path: string): void => {
    if (paths.has(value)) return;
    paths.set(value, path);
    for (const key of Object.getOwnPropertyNames(value)) {
      const member = ownValue(value, key);
      if (isNative(member, key) || (key === "prototype" && isObject(member))) add(member as object, `${path}.${key}`);
    }
  };
  for (const name of [...NATIVE_GLOBALS, ...NAMESPACES]) {
    const value = ownValue(globalThis, name);
    if (!isObject(value) || types.isProxy(value)) continue;
    if (isNative(value, name) || ownValue(value, Symbol.toStringTag) === name) add(value, name);
  }
  for (const [path, value] of Object.entries(NODE_BUILTINS)) paths.set(value, path);
}

/** The dotted path by which any thread finds a built-in or an export. */
export function pathOf(value: unknown): string | undefined {
  if (paths.size === 0) listBuiltins();
  return paths.get(value) ?? exported.get(value);
}

export function valueAt(path: string, exports: object | undefined): unknown {
  const [first, ...rest] = path.split(".");
  const root: unknown = first === LIBRARY ? exports : Reflect.get(globalThis, first);
  return rest.reduce((owner, key) => (isObject(owner) ? (Reflect.get(owner, key) as unknown) : undefined), root);
}

/** Names flintset's exports, so that functions which use them can travel. `unpack` must get the same names. */
export function registerExports(namespace: object): void {
  for (const [name, value] of Object.entries(namespace) as [string, unknown][]) {
    if (!isObject(value)) continue;
    exported.set(value, `${LIBRARY}.${name}`);
    const prototype = ownValue(value, "prototype");
    if (isObject(prototype)) exported.set(prototype, `${LIBRARY}.${name}.prototype`);
  }
}

/** The value of a global, or of a member of a built-in, provided that it is the one that every thread has. */
export function genuineMember(owner: object, key: string, path: string): unknown {
  const property = Object.getOwnPropertyDescriptor(owner, key);
  if (property && "value" in property && !property.writable && !isObject(property.value)) return property.value;
  const isKnown =
    owner !== globalThis ||
    Object.hasOwn(NODE_BUILTINS, key) ||
    NATIVE_GLOBALS.includes(key) ||
    NAMESPACES.includes(key);
  if (!isKnown) stay(`uses the global \`${path}\``);
  const value: unknown = Reflect.get(owner, key);
  // A stub that has since been removed may have hidden the real one from the list.
  if (pathOf(value) === undefined) {
    paths.clear();
    listBuiltins();
  }
  const found = paths.get(value);
  const isInherited = !property && found?.endsWith(`.${key}`);
  if (found === path || isInherited || (found && /^(Number\.)?parse(Int|Float)$/.test(path) && found.endsWith(key)))
    return value;
  return stay(`uses \`${path}\`, which has been replaced or is not a known built-in`);
}

/** Refuses a member that the program has added to a built-in prototype, or replaced there. */
export function checkUnpatched(key: string): void {
  for (const prototype of PROTOTYPES) {
    const property = Object.getOwnPropertyDescriptor(prototype, key);
    if (!property) continue;
    const member: unknown = property.get ?? property.value;
    const isGenuine =
      typeof member === "function"
        ? /^function [\w ]+\(\) \{ \[native code\] \}$/.test(textOf(member))
        : !property.enumerable;
    if (!isGenuine) stay(`uses \`.${key}\`, which has been patched on a built-in prototype`);
  }
}
