// Copies users' code, with all that it needs, for another process. A worker thread gets code only where it provably
// means the same. An executor has no calling thread to fall back on, so here code travels unless it plainly cannot.
import { types } from "node:util";
import { LIBRARY, pathOf } from "../../closures/builtins.js";
import type { Packed, PackedProperty, Part, Slot } from "../../closures/packed.js";
import { containerOf, isDecimal, isObject, isPlainData } from "../../closures/plain-data.js";
import { type AnyFunction, lookUp, surroundingsOf } from "../../closures/scopes.js";
import { Accumulator, accumulatorId, Broadcast } from "../../closures/shared-variables.js";
import { isWritten, PARENT, sourceOf } from "../../closures/source.js";
import { Stay, stay } from "../../closures/stay.js";
import type { UserCode } from "../../closures/user-code.js";
import { DataType } from "../../types/data-types.js";
import { Decimal } from "../../types/decimal.js";
import { SparkError } from "../../types/errors.js";
import { Row } from "../../types/row.js";
import { isNativePrototype } from "./classes.js";
import { LIBRARY_MODULE, type ModuleIndex, type ModuleMember } from "./modules.js";
import { changesAt, propertiesNamed, usesOuterThis } from "./source-facts.js";
import { RECIPE_KEY, zodRecipe } from "./zod-schemas.js";

/** What the executor finds or makes for itself. The part named `flintset.$3` is the fourth of them. */
export type External =
  ModuleMember | { readonly dataType: string } | { readonly symbol: string; readonly isGlobal: boolean };

export interface Captured {
  /** Its roots are the code, then the prototypes, and then the stand-ins of Zod's schemas. */
  readonly packed: Packed;
  readonly externals: readonly External[];
  readonly prototypes: readonly object[];
  readonly hasAccumulators: boolean;
}

/** The start of a property's key that stands for a well-known symbol. */
export const SYMBOL_KEY = "@@";
/** Members that are called without being named. */
const IMPLICIT = ["zero", "reduce", "merge", "finish", "toString", "toJSON", "valueOf", "next", "return"];
const SYMBOLS = ["iterator", "toPrimitive"] as const;
const MAX_FUNCTIONS = 5000;
const COPYABLE_BASES = /^(Aggregator|UserDefinedAggregateFunction)$/;
const CONDITION = "TASK_NOT_SERIALIZABLE";
const ADVICE =
  "Pass plain data or a broadcast, count with an accumulator, and name npm packages in the setting flintset.cluster.modules. foreach() and mapAsync() run on the client.";

/** How a value was reached, for errors. */
interface Origin {
  readonly role: string;
  /** The variable that the user's own function names. */
  readonly first?: string;
  readonly name: string;
}

/** An object whose other properties travel only if some code names them. */
interface Holder {
  readonly value: object;
  readonly origin: Origin;
  readonly properties: PackedProperty[];
  unnamed: string[];
}

/** The getter of a property that cannot travel, and that no code names. A computed key may still reach it. */
function leftBehind(): never {
  throw new Error("This property holds something that could not be sent to the cluster.");
}

const isBuiltInData = (value: object): boolean =>
  containerOf(value) !== undefined ||
  Buffer.isBuffer(value) ||
  types.isArrayBuffer(value) ||
  [Decimal, Row, DataType, Accumulator, Broadcast].some((type) => value instanceof type);
const ownerOf = (prototype: object): unknown => Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
const isPrototype = (value: object): boolean =>
  (ownerOf(value) as { prototype?: unknown } | undefined)?.prototype === value;

/** The code can travel if the executors get this package too. */
export class NeedsModule extends SparkError {
  constructor(
    readonly specifier: string,
    { role, name }: Origin,
  ) {
    super(
      CONDITION,
      cannotTravel(role, `it uses \`${name}\`, from a copy of ${specifier} that flintset does not find`).reason,
    );
  }
}

class Capture {
  readonly externals: External[] = [];
  readonly schemas: Slot[] = [];
  readonly #slots = new Map<unknown, { readonly slot: readonly [number]; readonly origin: Origin }>();
  readonly #parts: Part[] = [];
  readonly #named = new Set(IMPLICIT);
  readonly #holders: Holder[] = [];
  readonly #homes = new Map<unknown, object>();
  readonly #waiting: unknown[] = [];
  #functions = 0;

  constructor(private readonly modules: ModuleIndex) {}

  slot(value: unknown, origin: Origin): Slot {
    if (!isObject(value) && typeof value !== "symbol") return value as Slot;
    if (!this.#slots.has(value)) {
      this.#slots.set(value, { slot: [this.#slots.size], origin });
      this.#waiting.push(value);
    }
    return this.#slots.get(value)!.slot;
  }

  /** The prototypes that an instance may come back with. */
  prototypes(): object[] {
    return [...this.#slots.keys()].flatMap((value) => {
      const prototype: unknown = typeof value === "function" ? value.prototype : value;
      return isObject(prototype) &&
        isPrototype(prototype) &&
        !isNativePrototype(prototype) &&
        (value === prototype || this.#slots.has(prototype) || this.modules.has(prototype))
        ? [prototype]
        : [];
    });
  }

  /** New code names more properties, which may hold more code. */
  finish(): Part[] {
    while (this.#parts.length < this.#waiting.length) {
      while (this.#parts.length < this.#waiting.length)
        this.#parts.push(this.#guardedPart(this.#waiting[this.#parts.length]));
      for (const holder of this.#holders)
        holder.unnamed = holder.unnamed.filter((key) => !(this.#named.has(key) && this.#take(holder, key)));
    }
    return this.#parts.map((part, at) => {
      const value = this.#waiting[at] as object;
      const maker = part.kind === "object" && isPrototype(value) ? this.#slots.get(ownerOf(value))?.slot : undefined;
      return maker && this.#parts[maker[0]].kind === "class" ? { ...part, madeBy: maker } : part;
    });
  }

  #guardedPart(value: unknown): Part {
    const { origin } = this.#slots.get(value)!;
    try {
      return this.#part(value as object | symbol, origin);
    } catch (error) {
      if (!(error instanceof Stay)) throw error;
      const { role, first } = origin;
      const way = first === undefined || error.message.includes(`\`${first}\``) ? "it" : `by way of \`${first}\`, it`;
      throw cannotTravel(role, `${way} ${error.message}`);
    }
  }

  #external(external: External): Part {
    return { kind: "named", path: `${LIBRARY}.$${this.externals.push(external) - 1}` };
  }

  #part(value: object | symbol, origin: Origin): Part {
    if (typeof value === "symbol") {
      const known = Object.getOwnPropertyNames(Symbol).find((name) => Reflect.get(Symbol, name) === value);
      if (known) return { kind: "named", path: `Symbol.${known}` };
      return this.#external({ symbol: value.description ?? "", isGlobal: Symbol.keyFor(value) !== undefined });
    }
    const [path, member] = [pathOf(value), this.modules.get(value)];
    if (path ?? value === Function.prototype) return { kind: "named", path: path ?? "Object.constructor.prototype" };
    if (member) return this.#external(member);
    // Vitest gives a CommonJS package as a Proxy that stands for its namespace.
    const wrapped = types.isProxy(value) ? this.modules.get(Reflect.get(value, "default")) : undefined;
    if (wrapped) return this.#external({ specifier: wrapped.specifier, path: [] });
    if (types.isProxy(value)) stay(`uses \`${origin.name}\`, which is or holds a Proxy`);
    if (typeof value === "function") return this.#function(value as AnyFunction, origin);
    const slots = (items: Iterable<unknown>): Slot[] => Array.from(items, (item) => this.slot(item, origin));
    if (isDecimal(value)) return { kind: "decimal", unscaled: value.unscaled, scale: value.scale };
    if (value instanceof Row) return { kind: "row", cells: slots(value), schemaJson: value.schema?.json() };
    if (value instanceof DataType) return this.#external({ dataType: value.json() });
    if (value instanceof Accumulator) return { kind: "accumulator", id: accumulatorId(value) };
    if (value instanceof Broadcast) return { kind: "broadcast", value: this.slot(value.value, origin) };
    const recipe = zodRecipe(value);
    if (recipe) {
      if (!this.modules.has(recipe.constr)) throw new NeedsModule("zod", origin);
      this.schemas.push(this.slot(value, origin));
      return {
        kind: "object",
        prototype: null,
        properties: [{ key: RECIPE_KEY, value: this.slot(recipe, origin), isGetter: false, enumerable: false }],
      };
    }
    const container = containerOf(value);
    const isData = !types.isModuleNamespaceObject(value) && isPlainData(value);
    if (isData || Buffer.isBuffer(value) || types.isArrayBuffer(value)) return { kind: "clone", value };
    if (container === "array" || container === "set") return { kind: container, items: slots(value as Set<unknown>) };
    if (container === "map") return { kind: container, items: slots([...(value as Map<unknown, unknown>)].flat()) };
    if (container) return { kind: "clone", value };
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (!isPrototype(value) && !this.#isCopyable(value))
      stay(
        `uses \`${origin.name}\`, which is or holds ${value.constructor?.name ? `an instance of ${value.constructor.name}` : "a native object"}`,
      );
    return { kind: "object", prototype: this.slot(prototype, origin), properties: this.#properties(value, origin) };
  }

  /** Whether an object is no more than its properties, as a socket, a promise or a session is. */
  #isCopyable(value: object): boolean {
    for (let link: unknown = Object.getPrototypeOf(value); isObject(link); link = Object.getPrototypeOf(link)) {
      const member = this.modules.get(link);
      if (link === Object.prototype) return true;
      if (member?.specifier === LIBRARY_MODULE) return COPYABLE_BASES.test(member.path[0]);
      if (member?.specifier.startsWith("node:") || isNativePrototype(link)) return false;
    }
    return true;
  }

  #function(fn: AnyFunction, origin: Origin): Part {
    if (++this.#functions > MAX_FUNCTIONS) stay(`calls more than ${MAX_FUNCTIONS} functions`);
    const surroundings = surroundingsOf(fn);
    const properties = this.#properties(fn, origin);
    if (surroundings.bound) {
      const { target, receiver, args } = surroundings.bound;
      const [slot, ...rest] = [target, receiver, ...args].map((each) => this.slot(each, origin));
      return { kind: "bound", target: slot, args: rest, properties };
    }
    const source = sourceOf(fn, origin.name);
    if (usesOuterThis(source)) stay("uses the `this` of the method around it (copy what it needs to a constant)");
    for (const name of propertiesNamed(source)) this.#named.add(name);
    const captures = new Map<string, Slot>();
    for (const use of source.free) {
      const { name } = use;
      const found = name === PARENT ? undefined : lookUp(surroundings, name);
      if (!found) continue;
      if (isWritten(use, source)) stay(`assigns to \`${name}\``);
      if (changesAt(use, found.value, source)) stay(`changes \`${name}\``);
      captures.set(name, this.slot(found.value, { role: origin.role, first: origin.first ?? name, name }));
    }
    const prototype: unknown = fn.prototype;
    if (isObject(prototype) && isPrototype(prototype)) {
      const value = this.slot(prototype, origin);
      if (source.form !== "class") properties.push({ key: "prototype", value, isGetter: false, enumerable: false });
    }
    const isHeir = source.node.type === "ClassExpression" && source.node.superClass;
    const heir = isHeir ? fn : source.nodes.some(({ type }) => type === "Super") ? this.#homes.get(fn) : undefined;
    return {
      kind: source.form,
      text: source.text,
      name: typeof fn.name === "string" ? fn.name : "",
      isStrict: !Object.hasOwn(fn, "caller"),
      names: [...captures.keys()],
      captures: [...captures.values()],
      parent: heir && this.slot(Object.getPrototypeOf(heir), origin),
      properties,
    };
  }

  #mayTravel(value: unknown): boolean {
    if (!isObject(value) || this.modules.has(value)) return true;
    return (
      !types.isProxy(value) &&
      (typeof value === "function" || isBuiltInData(value) || zodRecipe(value) !== undefined || this.#isCopyable(value))
    );
  }

  /** Data travels whole. Methods, a module's exports and whatever could not travel wait until they are named. */
  #properties(value: object, origin: Origin): PackedProperty[] {
    const holder: Holder = { value, origin, properties: [], unnamed: [] };
    const isCode =
      typeof value === "function" ||
      isPrototype(value) ||
      Object.hasOwn(value, Symbol.toStringTag) ||
      Object.hasOwn(value, "__esModule");
    for (const key of Object.getOwnPropertyNames(value)) {
      if (typeof value === "function" && ["prototype", "name", "length", "caller", "arguments"].includes(key)) continue;
      const { value: member, enumerable = false } = Object.getOwnPropertyDescriptor(value, key) as {
        value?: unknown;
        enumerable?: boolean;
      };
      // An Aggregator's encoders have done their work on the client.
      const isUnneeded = /^(buffer|output)Encoder$/.test(key);
      if (!isCode && !isUnneeded && this.#mayTravel(member)) {
        this.#take(holder, key);
        continue;
      }
      holder.unnamed.push(key);
      if (!isCode && !isUnneeded)
        holder.properties.push({ key, value: this.slot(leftBehind, origin), isGetter: true, enumerable });
    }
    for (const name of SYMBOLS)
      if (Object.hasOwn(value, Symbol[name])) this.#take(holder, Symbol[name], SYMBOL_KEY + name);
    this.#holders.push(holder);
    return holder.properties;
  }

  /** A module's getters are read now, since they stand for its variables. Other getters travel as code. */
  #take({ value, origin, properties }: Holder, key: string | symbol, name = key as string): true {
    const {
      get,
      value: held,
      enumerable = false,
    } = Object.getOwnPropertyDescriptor(value, key) as { get?: unknown; value?: unknown; enumerable?: boolean };
    const isModule = Object.hasOwn(value, "__esModule") || Reflect.get(value, Symbol.toStringTag) === "Module";
    const isGetter = get !== undefined && !isModule;
    const member: unknown = isGetter ? get : get ? Reflect.get(value, key) : held;
    if (typeof member === "function" && !this.#homes.has(member)) this.#homes.set(member, value);
    const inner = isModule
      ? { ...origin, first: origin.first === origin.name ? name : origin.first, name }
      : { ...origin, name: `${origin.name}.${name}` };
    properties.push({ key: name, value: this.slot(member, inner), isGetter, enumerable });
    return true;
  }
}

function cannotTravel(role: string, because: string): SparkError {
  const reason = `${role[0].toUpperCase()}${role.slice(1)} has to run on the cluster's executors, and cannot be sent there: ${because}. ${ADVICE}`;
  return new SparkError(CONDITION, reason);
}

/** @param classes The prototypes of objects that the code may be given. Their methods travel too. */
export function capture(codes: readonly UserCode[], classes: Iterable<object>, modules: ModuleIndex): Captured {
  const walk = new Capture(modules);
  const roots = codes.map(({ value, role }) =>
    walk.slot(value, { role, name: typeof value === "function" ? value.name || "a function" : "this" }),
  );
  for (const prototype of classes) {
    const name = (ownerOf(prototype) as { name?: string } | undefined)?.name ?? "an object";
    walk.slot(prototype, { role: `a method of ${name}`, name });
  }
  walk.finish();
  const prototypes = [...new Set([...walk.prototypes(), ...classes])];
  roots.push(...prototypes.map((prototype) => walk.slot(prototype, { role: "a class", name: "a class" })));
  const parts = walk.finish();
  const hasAccumulators = parts.some(({ kind }) => kind === "accumulator");
  return {
    packed: { roots: [...roots, ...walk.schemas], parts, usesExports: true },
    externals: walk.externals,
    prototypes,
    hasAccumulators,
  };
}
