// What an expression may evaluate to, as far as it matters for moving the code.
import type * as ES from "estree";
import type { AnyFunction, Surroundings } from "./scopes.js";
import type { Local, Source } from "./source.js";

/** A primitive, or an object that belongs to the call (a row, a buffer) and holds nothing that was captured. */
export const OWN = { kind: "own" } as const;

/** The `this` of a function that was called without one. */
export const NO_RECEIVER = { kind: "noReceiver" } as const;

/** Any of some captured objects, which were all reached in the same way. They must only be read. */
export interface Shared {
  readonly kind: "shared";
  readonly values: readonly object[];
  readonly origin: Origin;
  /** What has been read from them, by key. Under `undefined` is all that they hold. */
  readonly members: Map<string | undefined, Refs>;
}

export interface Origin {
  /** The variable through which the value was reached. */
  readonly name: string;
  readonly depth: number;
  /** Part of a broadcast value, which results may hold. */
  readonly isBroadcast?: boolean;
}

/** The objects made at one place in the code, with all that they may hold. */
export interface Fresh {
  readonly kind: "fresh";
  readonly contents: Set<Ref>;
  /** The entries that are made at the same place. */
  entries?: Fresh;
  /** For `[key, value]` entries that nothing changes: what the keys may be. */
  keys?: Set<Ref>;
}

/** A built-in, or one of flintset's exports. */
export interface Named {
  readonly kind: "named";
  readonly path: string;
  readonly value: object;
}

export interface CapturedFunction {
  readonly kind: "captured";
  readonly value: AnyFunction;
  readonly name: string;
}

/** A captured function that is called, with the variables of all the functions inside it. */
export interface Frame {
  readonly fn: CapturedFunction;
  readonly source: Source;
  readonly surroundings: Surroundings;
  readonly captures: Map<string, unknown>;
  readonly variables: Map<Local, Set<Ref>>;
  readonly routines: Map<ES.Node, Routine>;
  readonly sites: Map<ES.Node, Fresh>;
}

/** A function's body, with the union of all that its calls pass in and get back. */
export interface Routine {
  readonly kind: "routine";
  readonly frame: Frame;
  readonly node: ES.Function | ES.ClassExpression;
  readonly parameters: Set<Ref>[];
  /** An arrow function shares it with the function around it, and has none if that is outside the frame. */
  readonly receiver: Set<Ref> | undefined;
  readonly results: Set<Ref>;
}

export type Ref = typeof OWN | typeof NO_RECEIVER | Shared | Fresh | Named | CapturedFunction | Routine;
export type Refs = ReadonlySet<Ref>;

/** The arguments of a call. `rest` stands for any number after the list. */
export interface Arguments {
  readonly list: readonly Refs[];
  readonly rest?: Refs;
}

export const NOTHING: Refs = new Set();
export const ONLY_OWN: Refs = new Set([OWN]);
export const OWN_ARGUMENTS: Arguments = { list: [] };

export const only = (ref: Ref): Refs => new Set([ref]);

export function union(...sets: readonly Refs[]): Refs {
  const all = new Set<Ref>();
  for (const set of sets) for (const ref of set) all.add(ref);
  return all;
}

export const flatMap = (refs: Refs, each: (ref: Ref) => Refs): Refs => union(...Array.from(refs, each));

export const argumentAt = ({ list, rest }: Arguments, index: number): Refs =>
  list[index] ?? union(rest ?? NOTHING, ONLY_OWN);

export const argumentsFrom = ({ list, rest }: Arguments, index: number): Refs =>
  union(...list.slice(index), rest ?? NOTHING);

export const withoutFirst = ({ list, rest }: Arguments): Arguments => ({ list: list.slice(1), rest });
