// Reads captured values for the analysis, and notes which parts were read: only those travel.
import { types } from "node:util";
import { checkUnpatched, LIBRARY, pathOf } from "./builtins.js";
import { containerOf, isDecimal, isFlatRow, isObject } from "./plain-data.js";
import {
  type CapturedFunction,
  type Named,
  type Origin,
  OWN,
  type Ref,
  type Refs,
  type Shared,
  union,
} from "./refs.js";
import type { AnyFunction } from "./scopes.js";
import { Accumulator, Broadcast } from "./shared-variables.js";
import { stay } from "./stay.js";

/** Past this many steps from a variable, each object is followed by itself, so that cyclic data comes to an end. */
const MAX_GROUPED_DEPTH = 6;
const MAX_SINGLE_OBJECTS = 2000;

/** The keys of an array that are not indices. Listing a million keys takes a second, so a long array is not asked. */
function extraKeys(array: unknown[]): (string | symbol)[] {
  if (array.length > 10_000) return [];
  const keys = Reflect.ownKeys(array);
  return keys.slice(keys.lastIndexOf("length") + 1);
}

/** An object and its prototypes, as far as those are the user's. */
export function chainOf(value: object): object[] {
  const chain: object[] = [];
  for (
    let link: object | null = value;
    link && link !== Function.prototype && !pathOf(link);
    link = Object.getPrototypeOf(link)
  ) {
    chain.push(link);
    if (types.isProxy(link)) break;
  }
  return chain;
}

export class Inventory {
  /** The keys that were read of each object. A container that is here travels with all its elements. */
  readonly used = new Map<object, Set<string>>();
  /** The getters that a result of `read` leaves to be called. */
  readonly getters = new Map<Refs, Refs>();
  /** The prototype on which each method was found: where a search for `super` starts. */
  readonly homes = new Map<unknown, object>();
  private readonly holders = new Map<object, Shared>();
  private readonly singles = new Map<object, Shared | Named | CapturedFunction>();
  private deepSingles = 0;

  /** The references for some captured values. */
  refsOf(values: Iterable<unknown>, origin: Origin): Refs {
    const refs = new Set<Ref>();
    const group = new Set<object>();
    for (const value of values) {
      if (typeof value === "symbol") stay(`uses \`${origin.name}\`, which holds a symbol`);
      if (!isObject(value)) refs.add(OWN);
      else if (types.isProxy(value)) stay(`uses \`${origin.name}\`, which is or holds a Proxy`);
      else if (typeof value === "function" || pathOf(value)) refs.add(this.single(value, origin));
      else if (isDecimal(value) || isFlatRow(value)) refs.add(OWN);
      else if (origin.depth === 0 || origin.depth > MAX_GROUPED_DEPTH) refs.add(this.single(value, origin));
      else group.add(value);
    }
    if (group.size > 0) refs.add({ kind: "shared", values: [...group], origin, members: new Map() });
    return refs;
  }

  /** A function as the holder of its own properties. */
  propertiesOf({ value, name }: CapturedFunction): Shared {
    const { holders } = this;
    if (!holders.has(value))
      holders.set(value, { kind: "shared", values: [value], origin: { name, depth: 0 }, members: new Map() });
    return holders.get(value)!;
  }

  /** One property of captured objects or, with no key, all that they hold. `getters` has the rest of the answer. */
  read(shared: Shared, key: string | undefined): Refs {
    const known = shared.members.get(key);
    if (known) return known;
    const { origin } = shared;
    const found: unknown[] = key === undefined ? [undefined] : [];
    const broadcasts: unknown[] = [];
    const getters = new Set<unknown>();
    for (const value of shared.values) {
      if (value instanceof Accumulator) stay(`uses the accumulator \`${origin.name}\` for more than add()`);
      if (value instanceof Broadcast) {
        if (key !== "value") stay(`uses the broadcast \`${origin.name}\` for more than its value`);
        this.keysUsed(value).add(key);
        broadcasts.push(value.value);
      } else if (containerOf(value)) this.readContainer(value, key, origin, found);
      else this.readObject(value, key, origin, found, getters);
    }
    const next = { ...origin, depth: origin.depth + 1 };
    const refs = union(this.refsOf(found, next), this.refsOf(broadcasts, { ...next, isBroadcast: true }));
    if (getters.size > 0) this.getters.set(refs, this.refsOf(getters, next));
    shared.members.set(key, refs);
    return refs;
  }

  private single(value: object, origin: Origin): Ref {
    let ref = this.singles.get(value);
    if (!ref) {
      const path = pathOf(value);
      if (path) ref = { kind: "named", path, value };
      else if (typeof value === "function")
        ref = {
          kind: "captured",
          value: value as AnyFunction,
          name: origin.depth > 0 && value.name ? `${origin.name}.${value.name}` : origin.name,
        };
      else ref = { kind: "shared", values: [value], origin, members: new Map() };
      if (origin.depth > MAX_GROUPED_DEPTH && ++this.deepSingles > MAX_SINGLE_OBJECTS)
        stay(`uses \`${origin.name}\`, which is nested too deeply`);
      this.singles.set(value, ref);
    }
    return ref;
  }

  private keysUsed(value: object): Set<string> {
    let keys = this.used.get(value);
    if (!keys) this.used.set(value, (keys = new Set()));
    return keys;
  }

  private readContainer(value: object, key: string | undefined, { name }: Origin, found: unknown[]): void {
    const container = containerOf(value);
    if (!this.used.has(value)) {
      const extras =
        container === "array" ? extraKeys(value as unknown[]) : container === "typed" ? [] : Reflect.ownKeys(value);
      if (extras.length > (container === "regexp" ? 1 : 0))
        stay(`uses \`${name}\`, a built-in object with properties of its own`);
      if (value instanceof RegExp && (value.sticky || value.lastIndex !== 0))
        stay(`uses \`${name}\`, a RegExp that keeps its position`);
      this.keysUsed(value);
    }
    if (key !== undefined && !/^\d+$/.test(key)) {
      checkUnpatched(key);
      const member: unknown = Reflect.get(value, key);
      const isAdded = container === "array" && key !== "length" && Object.hasOwn(value, key);
      if (isAdded || isObject(member)) stay(`takes \`.${key}\` from \`${name}\``);
      found.push(member);
    } else if (container === "map") {
      for (const [entryKey, item] of value as Map<unknown, unknown>) found.push(entryKey, item);
    } else if (container === "array" || container === "set") {
      for (const item of value as unknown[]) if (isObject(item) || typeof item === "symbol") found.push(item);
    }
    found.push(undefined);
  }

  private readObject(
    value: object,
    key: string | undefined,
    { name }: Origin,
    found: unknown[],
    getters: Set<unknown>,
  ): void {
    const chain = chainOf(value);
    if (types.isProxy(chain.at(-1))) stay(`uses \`${name}\`, which inherits from a Proxy`);
    const base: object | null = Object.getPrototypeOf(chain.at(-1));
    const isOrdinary =
      base === null ||
      base === Object.prototype ||
      typeof value === "function" ||
      pathOf(base) === `${LIBRARY}.Aggregator.prototype`;
    if (!isOrdinary) stay(`uses \`${name}\`, which is not plain data`);
    this.keysUsed(value);
    if (key !== undefined) {
      const owner = chain.find((link) => Object.hasOwn(link, key));
      if (owner) return this.readProperty(owner, key, found, getters);
      if (base && key in base) stay(`uses \`${name}.${key}\`, which is not plain data`);
      return void found.push(undefined);
    }
    for (const link of chain) {
      for (const each of Reflect.ownKeys(link)) {
        if (typeof each === "string") this.readProperty(link, each, found, getters);
        else if (!types.isModuleNamespaceObject(link)) stay(`uses all of \`${name}\`, which is not plain data`);
      }
    }
  }

  private readProperty(owner: object, key: string, found: unknown[], getters: Set<unknown>): void {
    this.keysUsed(owner).add(key);
    const { get, value } = Object.getOwnPropertyDescriptor(owner, key) as { get?: unknown; value?: unknown };
    if (get) getters.add(get);
    else found.push(value);
    const member = get ?? value;
    if (typeof member !== "function" || types.isProxy(member) || !Object.hasOwn(owner, "constructor")) return;
    this.homes.set(member, owner);
  }

  /** All the methods and accessors that instances of a class inherit from the user's code, by name. */
  methodsOf(prototype: object, name: string): [string, Refs][] {
    return chainOf(prototype).flatMap((link) =>
      Reflect.ownKeys(link)
        .filter((key) => key !== "constructor")
        .map((key): [string, Refs] => {
          if (typeof key === "symbol" || Object.getOwnPropertyDescriptor(link, key)!.set)
            stay(`makes a \`${name}\`, which has a setter or a symbol as a key`);
          const [found, getters] = [[] as unknown[], new Set<unknown>()];
          this.readProperty(link, key, found, getters);
          return [key, this.refsOf([...found, ...getters], { name: `${name}.${key}`, depth: 0 })];
        }),
    );
  }
}
