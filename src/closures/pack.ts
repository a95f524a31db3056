import { analyse } from "./analyse.js";
import { LIBRARY, pathOf } from "./builtins.js";
import { Flow } from "./flow.js";
import { checkNoInterference } from "./interference.js";
import type { Packed, PackedProperty, Part, Slot } from "./packed.js";
import { containerOf, isDecimal, isFlatRow, isObject } from "./plain-data.js";
import type { Frame } from "./refs.js";
import { Accumulator, accumulatorId, Broadcast } from "./shared-variables.js";
import { withQuickSpreads } from "./spreads.js";
import { Stay } from "./stay.js";
import type { UserCode } from "./user-code.js";

export type PackResult = { ok: true; packed: Packed } | { ok: false; reason: string };

/**
 * Only a sloppy `function` shows its mode: reading `caller` throws for all else, on every release of Node.js. Other
 * sloppy code differs from strict code only by not throwing.
 */
function showsSloppyMode(fn: object): boolean {
  try {
    Reflect.get(fn, "caller");
    return true;
  } catch {
    return false;
  }
}

/**
 * Takes a snapshot of users' code for another thread, or says why it would not mean the same there.
 * @param alongside Other code of the same action, which may change what `codes` read.
 */
export function pack(codes: readonly UserCode[], alongside: readonly UserCode[] = []): PackResult {
  const flow = new Flow();
  const others = alongside.filter((other) => !codes.includes(other));
  for (const { value, role, staysBecause } of codes) {
    if (staysBecause !== undefined)
      return { ok: false, reason: `${role} stays on the calling thread: ${staysBecause}` };
    try {
      checkNoInterference(analyse(flow, value), others);
    } catch (error) {
      if (!(error instanceof Stay)) throw error;
      return { ok: false, reason: `${role} ${error.message}` };
    }
  }
  return { ok: true, packed: new Snapshot(flow).of(codes.map(({ value }) => value)) };
}

/** Copies the parts of captured values that the analysis saw read. */
class Snapshot {
  private readonly slots = new Map<object, readonly [number]>();

  constructor(private readonly flow: Flow) {}

  of(values: readonly unknown[]): Packed {
    const roots = values.map(this.slot);
    const parts: Part[] = [];
    // The map grows as it is gone through, so long chains of objects need no recursion.
    for (const value of this.slots.keys()) parts.push(this.part(value));
    return { roots, parts, usesExports: parts.some((part) => part.kind === "named" && part.path.startsWith(LIBRARY)) };
  }

  private readonly slot = (value: unknown): Slot => {
    // A symbol that the code can see has kept it from travelling.
    if (!isObject(value)) return typeof value === "symbol" ? undefined : (value as Slot);
    if (!this.slots.has(value)) this.slots.set(value, [this.slots.size]);
    return this.slots.get(value);
  };

  private part(value: object): Part {
    const { flow, slot } = this;
    const path = pathOf(value);
    if (path) return { kind: "named", path };
    if (typeof value === "function") {
      const [frame, bound, properties] = [flow.frames.get(value), flow.bound.get(value), this.properties(value)];
      if (frame) return this.code(frame, properties);
      if (!bound) return { kind: "uncalled", properties };
      return { kind: "bound", target: slot(bound.target), args: [bound.receiver, ...bound.args].map(slot), properties };
    }
    if (isDecimal(value)) return { kind: "decimal", unscaled: value.unscaled, scale: value.scale };
    if (isFlatRow(value)) return { kind: "row", cells: Array.from(value, slot), schemaJson: value.schema?.json() };
    if (value instanceof Accumulator) return { kind: "accumulator", id: accumulatorId(value) };
    const isUsed = flow.inventory.used.has(value);
    if (value instanceof Broadcast) return { kind: "broadcast", value: isUsed ? slot(value.value) : undefined };
    const container = isUsed ? containerOf(value) : undefined;
    switch (container) {
      case "array":
        return { kind: container, items: (value as unknown[]).map(slot) };
      case "set":
        return { kind: container, items: Array.from(value as Set<unknown>, slot) };
      case "map": {
        const items: Slot[] = [];
        (value as Map<unknown, unknown>).forEach((item, key) => items.push(slot(key), slot(item)));
        return { kind: container, items };
      }
      case "typed":
        return { kind: "clone", value: (value as Uint8Array).slice() };
      case "date":
      case "regexp":
        return { kind: "clone", value: structuredClone(value) };
    }
    const owner: unknown = Object.getOwnPropertyDescriptor(value, "constructor")?.value;
    const frame = flow.frames.get(owner);
    const isClassPrototype = frame?.source.form === "class" && frame.fn.value.prototype === value;
    const madeBy = isClassPrototype ? slot(owner) : undefined;
    return {
      kind: "object",
      prototype: slot(Object.getPrototypeOf(value)),
      madeBy,
      properties: this.properties(value),
    };
  }

  private code({ fn, source, captures }: Frame, properties: PackedProperty[]): Part {
    const home = source.nodes.some(({ type }) => type === "Super")
      ? this.flow.inventory.homes.get(fn.value)
      : undefined;
    const heir = source.node.type === "ClassExpression" ? source.node.superClass && fn.value : home;
    const name: unknown = Object.getOwnPropertyDescriptor(fn.value, "name")?.value;
    return {
      kind: source.form,
      text: withQuickSpreads(source),
      name: typeof name === "string" ? name : "",
      isStrict: !showsSloppyMode(fn.value),
      names: [...captures.keys()],
      captures: Array.from(captures.values(), this.slot),
      parent: heir ? this.slot(Object.getPrototypeOf(heir)) : undefined,
      properties,
    };
  }

  private properties(value: object): PackedProperty[] {
    const owners = typeof value === "function" ? this.withSuperclasses(value) : [value];
    return owners.flatMap((owner) => {
      const used = this.flow.inventory.used.get(owner);
      const keys = used
        ? Object.getOwnPropertyNames(owner).filter((key) => used.has(key) && (owner === value || key !== "prototype"))
        : [];
      return keys.map((key) => {
        const { get, value: member, enumerable = false } = Object.getOwnPropertyDescriptor(owner, key)!;
        return { key, value: this.slot(get ?? member), isGetter: get !== undefined, enumerable };
      });
    });
  }

  /** Inherited statics are copied down, the nearest last, since a class that is never made travels without its parent. */
  private withSuperclasses(fn: object): object[] {
    const parent: unknown = Object.getPrototypeOf(fn);
    return typeof parent === "function" ? [...this.withSuperclasses(parent), fn] : [fn];
  }
}
