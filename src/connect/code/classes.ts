// The client's numbers for users' classes. They last as long as the class, since cached rows hold them.
import type { Classes } from "./objects.js";

const ids = new WeakMap<object, number>();
const prototypes = new Map<number, WeakRef<object>>();
const forgotten = new FinalizationRegistry<number>((id) => prototypes.delete(id));
let lastId = 0;

export function classId(prototype: object): number {
  if (!ids.has(prototype)) {
    ids.set(prototype, ++lastId);
    prototypes.set(lastId, new WeakRef(prototype));
    forgotten.register(prototype, lastId);
  }
  return ids.get(prototype)!;
}

/** A native class keeps its state where no copy reaches. */
export function isNativePrototype(prototype: object): boolean {
  const owner: unknown = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
  if (typeof owner !== "function") return Object.hasOwn(prototype, Symbol.toStringTag);
  return (
    Reflect.get(globalThis, owner.name) === owner || Function.prototype.toString.call(owner).endsWith("[native code] }")
  );
}

/** @param met Gains each class of which an instance is sent. */
export const clientClasses = (met: Set<object>): Classes => ({
  idOf: (prototype) => (isNativePrototype(prototype) ? undefined : (met.add(prototype), classId(prototype))),
  prototypeOf: (id) => prototypes.get(id)?.deref(),
});
