// Follows where captured objects and functions can get to. The order of statements is ignored: each variable
// stands for all that is ever put in it, and bodies are gone through until nothing new turns up.
import type * as ES from "estree";
import { checkUnpatched, genuineMember, LIBRARY } from "./builtins.js";
import { Inventory } from "./inventory.js";
import { callNamed } from "./native-functions.js";
import { isObject } from "./plain-data.js";
import {
  argumentAt,
  type Arguments,
  argumentsFrom,
  type CapturedFunction,
  flatMap,
  type Frame,
  type Fresh,
  NO_RECEIVER,
  NOTHING,
  only,
  ONLY_OWN,
  OWN_ARGUMENTS,
  type Ref,
  type Refs,
  type Routine,
  type Shared,
  union,
} from "./refs.js";
import { lookUp, type Surroundings, surroundingsOf } from "./scopes.js";
import { sourceOf, textOf } from "./source.js";
import { stay } from "./stay.js";

/** Past this many functions, the code is a library's, and the analysis would take longer than it saves. */
const MAX_FUNCTIONS = 500;
/** Ways from any value to the realm's shared objects. */
const REFLECTIVE_KEYS = new Set([
  "constructor",
  "__proto__",
  "caller",
  "callee",
  "__defineGetter__",
  "__defineSetter__",
]);
/** esbuild's `__name`, which tsx wraps around each named function. */
const NAME_HELPER = /^\((\w+), ?(\w+)\) ?=> ?[\w$]+\(\1, ?"name", ?\{ ?value(: ?\2)?, ?configurable: ?(true|!0) ?\}\)$/;

export class Flow {
  readonly inventory = new Inventory();
  readonly frames = new Map<unknown, Frame>();
  readonly bound = new Map<unknown, NonNullable<Surroundings["bound"]>>();
  readonly routines: Routine[] = [];
  /** The methods of classes that the code makes instances of. Any value of its own may be such an instance. */
  readonly ownMethods = new Map<string, Set<Ref>>();
  /** New objects that may have any property names. */
  readonly records = new Set<Fresh>();
  readonly maps = new Set<Fresh>();
  /** The place of objects that are made where no syntax shows it. */
  readonly scratch: Fresh = { kind: "fresh", contents: new Set() };
  /** Whether a result depends on the arguments alone. */
  isDeterministic = true;
  hasGrown = false;

  add(target: Set<Ref>, refs: Refs): void {
    const before = target.size;
    for (const ref of refs) target.add(ref);
    this.hasGrown ||= target.size > before;
  }

  /** Notes that a new object holds some values, and gives that object. */
  fill(site: Fresh, refs: Refs): Refs {
    this.add(site.contents, refs);
    return only(site);
  }

  /** The `[key, value]` entries made at a place. Their keys are told apart, since those often end up in results. */
  entries(site: Fresh, keys: Refs, values: Refs): Refs {
    const entries = (site.entries ??= { kind: "fresh", contents: new Set(), keys: new Set() });
    if (entries.keys) this.add(entries.keys, keys);
    return this.fill(entries, union(keys, values));
  }

  captured(value: unknown, name: string): Refs {
    return this.inventory.refsOf([value], { name, depth: 0 });
  }

  /** What `refs[key]` may be. With no key: any element or property. */
  member(refs: Refs, key?: string): Refs {
    if (key !== undefined && REFLECTIVE_KEYS.has(key)) stay(`uses \`.${key}\``);
    return flatMap(refs, (ref) => {
      switch (ref.kind) {
        case "shared":
          return this.readShared(ref, key, only(ref));
        case "captured":
          if (key === undefined) stay(`looks into the function \`${ref.name}\``);
          return this.readShared(this.inventory.propertiesOf(ref), key, only(ref));
        case "named": {
          if (key === undefined) stay(`uses \`${ref.path}\` with a computed key`);
          if (ref.path.startsWith(LIBRARY)) stay(`uses \`${ref.path}.${key}\``);
          const value = genuineMember(ref.value, key, `${ref.path}.${key}`);
          return isObject(value) ? this.captured(value, key) : ONLY_OWN;
        }
        case "routine":
          return stay("uses a property of a function");
        default:
          if (key !== undefined) checkUnpatched(key);
          if (key === "0" && ref.kind === "fresh" && ref.keys) return ref.keys;
          return ref.kind === "fresh" && key !== "length" && key !== "size"
            ? union(ref.contents, ONLY_OWN)
            : this.sizeOf(ref);
      }
    });
  }

  /** An object literal may hold anything under `length` or `size`; other new objects hold a number. */
  private sizeOf(ref: Ref): Refs {
    return ref.kind === "fresh" && this.records.has(ref) ? union(ref.contents, ONLY_OWN) : ONLY_OWN;
  }

  readShared(shared: Shared, key: string | undefined, receiver: Refs): Refs {
    const refs = this.inventory.read(shared, key);
    const getters = this.inventory.getters.get(refs);
    return getters ? union(refs, this.call(getters, receiver, OWN_ARGUMENTS, this.scratch)) : refs;
  }

  /** Notes that values are turned to text or numbers, or otherwise read in full by native code. */
  observe(refs: Refs): Refs {
    const reached = new Set(refs);
    for (const ref of reached) {
      if (ref.kind === "captured") stay(`uses the function \`${ref.name}\` as data`);
      if (ref.kind === "shared" || ref.kind === "fresh") for (const inner of this.member(only(ref))) reached.add(inner);
    }
    return ONLY_OWN;
  }

  /** Notes that values go where they cannot be followed: into a result, a row, a buffer or an unknown call. */
  escape(refs: Refs): Refs {
    const reached = new Set(refs);
    for (const ref of reached) {
      if (ref.kind === "fresh") for (const inner of ref.contents) reached.add(inner);
      else if (ref.kind === "shared" && ref.origin.isBroadcast) this.observe(only(ref));
      else if (ref.kind === "routine") stay("hands on a function that it has made");
      else if (ref.kind !== "own")
        stay(`hands on \`${nameOf(ref)}\`, or an object in it, where a copy would not be the same`);
    }
    return ONLY_OWN;
  }

  /** Notes that objects are changed, and may now hold some values. */
  mutate(targets: Refs, values: Refs): void {
    for (const target of targets) {
      if (target.kind === "fresh") {
        this.add(target.contents, values);
        this.hasGrown ||= target.keys !== undefined;
        target.keys = undefined;
      } else if (target.kind === "own") this.escape(values);
      else stay(`changes \`${nameOf(target)}\``);
    }
  }

  call(callees: Refs, receiver: Refs | undefined, args: Arguments, site: Fresh): Refs {
    return flatMap(callees, (callee) => {
      if (callee.kind === "routine") return this.enter(callee, receiver, args);
      if (callee.kind === "captured") return this.callCaptured(callee, receiver, args, site);
      if (callee.kind === "named") return callNamed(this, callee.path, receiver, args, site);
      // Calling data throws, here as there.
      return callee.kind === "own" ? this.escape(argumentsFrom(args, 0)) : NOTHING;
    });
  }

  /** Notes that functions are called by code that cannot be followed. */
  release(callees: Refs, receiver: Refs | undefined): void {
    this.escape(this.call(callees, receiver, OWN_ARGUMENTS, this.scratch));
  }

  construct(callees: Refs, args: Arguments, site: Fresh): Refs {
    return flatMap(callees, (callee) => {
      if (callee.kind === "named") return callNamed(this, callee.path, NOTHING, args, site);
      if (callee.kind === "own") return this.escape(argumentsFrom(args, 0));
      if (callee.kind !== "captured") return stay("uses `new` on a class that it has not captured");
      const prototype: unknown = callee.value.prototype;
      if (!isObject(prototype)) stay(`uses \`new\` on \`${callee.name}\``);
      this.member(only(callee), "prototype");
      for (const [key, methods] of this.inventory.methodsOf(prototype, callee.name)) {
        if (!this.ownMethods.has(key)) this.ownMethods.set(key, new Set());
        this.add(this.ownMethods.get(key)!, methods);
        this.escape(new Set([...methods].filter(({ kind }) => kind !== "captured")));
        this.release(methods, ONLY_OWN);
      }
      return union(this.callCaptured(callee, ONLY_OWN, args, site), ONLY_OWN);
    });
  }

  routine(frame: Frame, node: Routine["node"], around: Routine | undefined): Routine {
    let routine = frame.routines.get(node);
    if (!routine) {
      const receiver = node.type === "ArrowFunctionExpression" ? around?.receiver : new Set<Ref>();
      const parameters = (node.type === "ClassExpression" ? [node] : node.params).map(() => new Set<Ref>());
      routine = { kind: "routine", frame, node, parameters, receiver, results: new Set() };
      frame.routines.set(node, routine);
      this.routines.push(routine);
    }
    return routine;
  }

  enter(routine: Routine, receiver: Refs | undefined, args: Arguments): Refs {
    const { node, frame } = routine;
    if (node.type === "ClassExpression") {
      const constructor = node.body.body.find(
        (member): member is ES.MethodDefinition => member.type === "MethodDefinition",
      );
      this.add(routine.receiver!, ONLY_OWN);
      if (constructor) return this.enter(this.routine(frame, constructor.value, routine), ONLY_OWN, args);
      return node.superClass ? this.construct(this.superclassOf(frame), args, this.scratch) : ONLY_OWN;
    }
    if (node.type !== "ArrowFunctionExpression") this.add(routine.receiver!, receiver ?? only(NO_RECEIVER));
    node.params.forEach(({ type }, index) => {
      this.add(
        routine.parameters[index],
        type === "RestElement" ? union(argumentsFrom(args, index), ONLY_OWN) : argumentAt(args, index),
      );
    });
    return routine.results;
  }

  superclassOf({ fn }: Frame): Refs {
    return this.captured(Object.getPrototypeOf(fn.value), `the superclass of ${fn.name}`);
  }

  private callCaptured(fn: CapturedFunction, receiver: Refs | undefined, args: Arguments, site: Fresh): Refs {
    const frame = this.frames.get(fn.value) ?? (this.bound.has(fn.value) ? undefined : this.open(fn));
    if (!frame) {
      const bound = this.bound.get(fn.value)!;
      const list = [...bound.args.map((value) => this.captured(value, fn.name)), ...args.list];
      const boundReceiver = isObject(bound.receiver) ? this.captured(bound.receiver, fn.name) : undefined;
      return this.call(this.captured(bound.target, fn.name), boundReceiver, { list, rest: args.rest }, site);
    }
    const routine = this.routine(frame, frame.source.node, undefined);
    const isNaming =
      NAME_HELPER.test(textOf(fn.value)) && [...argumentAt(args, 0)].every(({ kind }) => kind === "routine");
    if (!isNaming) return this.enter(routine, receiver, args);
    this.enter(routine, undefined, OWN_ARGUMENTS);
    return argumentAt(args, 0);
  }

  private open(fn: CapturedFunction): Frame | undefined {
    if (this.frames.size >= MAX_FUNCTIONS) stay(`calls more than ${MAX_FUNCTIONS} functions`);
    const surroundings = surroundingsOf(fn.value);
    if (surroundings.bound) return void this.bound.set(fn.value, surroundings.bound);
    const source = sourceOf(fn.value, fn.name);
    if (source.usesArguments) stay("uses `arguments`");
    const isStrict = surroundings.moduleScope !== undefined || source.form === "class";
    if (source.modeMatters && !isStrict) stay(`uses \`${fn.name}\`, which depends on whether it is in strict mode`);
    // The text of a declaration does not show that its name is a variable, which may since have been assigned.
    const ownName = source.form === "function" ? source.self?.uses[0]?.name : undefined;
    const outer = ownName === undefined ? undefined : lookUp(surroundings, ownName);
    if (outer && outer.value !== fn.value) stay(`uses \`${ownName}\`, which has been reassigned`);
    const frame: Frame = {
      fn,
      source,
      surroundings,
      captures: new Map(),
      variables: new Map(),
      routines: new Map(),
      sites: new Map(),
    };
    if (source.self) frame.variables.set(source.self, new Set([fn]));
    this.frames.set(fn.value, frame);
    return frame;
  }
}

function nameOf(ref: Ref): string {
  if (ref.kind === "shared") return ref.origin.name;
  if (ref.kind === "named") return ref.path;
  return ref.kind === "captured" ? ref.name : "a function";
}
