import type { Container } from "./plain-data.js";

/** A primitive, or the index of a part. */
export type Slot = string | number | bigint | boolean | null | undefined | readonly [number];

export interface PackedProperty {
  readonly key: string;
  readonly value: Slot;
  readonly isGetter: boolean;
  readonly enumerable: boolean;
}

export interface CodePart {
  readonly kind: "function" | "method" | "class";
  readonly text: string;
  readonly name: string;
  readonly isStrict: boolean;
  readonly names: readonly string[];
  readonly captures: readonly Slot[];
  /** The superclass of a class, or where a method finds `super`. */
  readonly parent: Slot;
  readonly properties: readonly PackedProperty[];
}

/** One object or function. */
export type Part =
  | CodePart
  | { readonly kind: "named"; readonly path: string }
  | {
      readonly kind: "bound";
      readonly target: Slot;
      readonly args: readonly Slot[];
      readonly properties: readonly PackedProperty[];
    }
  | { readonly kind: "uncalled"; readonly properties: readonly PackedProperty[] }
  | {
      readonly kind: "object";
      readonly prototype: Slot;
      /** The class that makes this object as its `prototype`. */
      readonly madeBy?: Slot;
      readonly properties: readonly PackedProperty[];
    }
  | { readonly kind: Extract<Container, "array" | "map" | "set">; readonly items: readonly Slot[] }
  | { readonly kind: "clone"; readonly value: object }
  | { readonly kind: "decimal"; readonly unscaled: bigint; readonly scale: number }
  | { readonly kind: "row"; readonly cells: readonly Slot[]; readonly schemaJson: string | undefined }
  | { readonly kind: "broadcast"; readonly value: Slot }
  | { readonly kind: "accumulator"; readonly id: number };

/** Users' code with all that it needs, as data that survives `postMessage` and `v8.serialize`. */
export interface Packed {
  readonly roots: readonly Slot[];
  readonly parts: readonly Part[];
  /** Whether `unpack` needs flintset's exports. */
  readonly usesExports: boolean;
}
