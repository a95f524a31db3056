import { runInThisContext } from "node:vm";
import { DataType, type StructType } from "../types/data-types.js";
import { Decimal } from "../types/decimal.js";
import { internalError } from "../types/errors.js";
import { Row } from "../types/row.js";
import { valueAt } from "./builtins.js";
import type { CodePart, Packed, Part, Slot } from "./packed.js";
import { accumulatorStandIn, Broadcast } from "./shared-variables.js";
import { PARENT, remember } from "./source.js";

/** Yields the function first and takes its captures afterwards, so that they are constants even in a cycle. */
type Factory = (parent: unknown) => Generator<object, void, unknown[]>;

const factories = new Map<string, Factory>();

function factoryOf({ text, names, isStrict }: CodePart): Factory {
  const code = `(function* (${PARENT}) {${isStrict ? '"use strict";' : ""} const [${names.join(", ")}] = yield ${text}; })`;
  return remember(factories, code, () => runInThisContext(code, { filename: "flintset-user-function" }) as Factory);
}

/** Rebuilds the values that `pack` was given, in order. */
export function unpack({ roots, parts }: Packed, exports?: object): unknown[] {
  const made = new Array<object | undefined>(parts.length);
  const links: (() => void)[] = [];
  const valueOf = (slot: Slot): unknown =>
    typeof slot === "object" && slot ? (made[slot[0]] ??= create(parts[slot[0]])) : slot;

  function create(part: Part): object {
    const value = shellOf(part);
    links.push(() => fill(value, part));
    return value;
  }

  function shellOf(part: Part): object {
    switch (part.kind) {
      case "named": {
        const value = valueAt(part.path, exports);
        if (value === undefined) throw internalError(`A function needs ${part.path}, which this thread does not have.`);
        return value as object;
      }
      case "function":
      case "method":
      case "class":
        return compile(part);
      case "bound":
        return Reflect.apply(Function.prototype.bind, valueOf(part.target), part.args.map(valueOf)) as object;
      case "uncalled":
        return () => {
          throw internalError("A function that was left on the calling thread was called.");
        };
      case "object":
        return part.madeBy
          ? (valueOf(part.madeBy) as { prototype: object }).prototype
          : (Object.create(valueOf(part.prototype) as object) as object);
      case "array":
        return part.items.slice();
      case "map":
        return new Map();
      case "set":
        return new Set();
      case "clone":
        return part.value;
      case "decimal":
        return new Decimal(part.unscaled, part.scale);
      case "row":
        return new Row(
          part.cells.map(valueOf),
          part.schemaJson ? (DataType.fromJson(part.schemaJson) as StructType) : undefined,
        );
      case "broadcast":
        return new Broadcast(valueOf(part.value));
      case "accumulator":
        return accumulatorStandIn(part.id);
    }
  }

  function compile(part: CodePart): object {
    const steps = factoryOf(part)(part.kind === "class" ? valueOf(part.parent) : undefined);
    const result = steps.next().value as { m: object };
    links.push(() => {
      if (part.kind === "method" && part.parent) Object.setPrototypeOf(result, valueOf(part.parent) as object);
      steps.next(part.captures.map(valueOf));
    });
    return Object.defineProperty(part.kind === "method" ? result.m : result, "name", { value: part.name });
  }

  function fill(target: object, part: Part): void {
    if (part.kind === "array") {
      part.items.forEach((item, index) => ((target as unknown[])[index] = valueOf(item)));
    } else if (part.kind === "set") {
      for (const item of part.items) (target as Set<unknown>).add(valueOf(item));
    } else if (part.kind === "map") {
      for (let at = 0; at < part.items.length; at += 2)
        (target as Map<unknown, unknown>).set(valueOf(part.items[at]), valueOf(part.items[at + 1]));
    } else if ("properties" in part) {
      for (const { key, value: slot, isGetter, enumerable } of part.properties) {
        const value = valueOf(slot);
        if (key === "prototype" && typeof target === "function") Reflect.set(target, key, value);
        else if (isGetter)
          Object.defineProperty(target, key, { get: value as () => unknown, enumerable, configurable: true });
        else Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
      }
    }
  }

  const values = roots.map(valueOf);
  for (const link of links) link();
  return values;
}
