import { UserCode } from "../closures/user-code.js";
import { toFields } from "../types/data-types.js";
import { Decimal } from "../types/decimal.js";
import { SparkError } from "../types/errors.js";
import { Row } from "../types/row.js";
import * as T from "../types/sql-type.js";
import {
  arrayCodec,
  type Codec,
  hasUnknownType,
  mapCodec,
  nullableCodec,
  optionalCodec,
  rowCodec,
  scalarCodec,
  structCodec,
  tupleCodec,
} from "./codec.js";
import { fieldPath, PASS_AN_ENCODER, showValue, subjectOf } from "./misfit.js";
import { BIG_LONG, BYTES, DECIMAL, FLAG, INSTANT, TEXT } from "./schemas/walk.js";

export interface InferenceOptions {
  /**
   * `array`: every value is seen, so whole numbers are `bigint`, as in JSON. `map`: more values will come, so every
   * number is a `double`, and a later misfit says to pass an encoder.
   */
  readonly rule?: "array" | "map";
  /** A codec of the same values, of which only the parts with an unknown type are to be inferred. */
  readonly hint?: Codec;
  /** Whether a value that is an array is a tuple even when its elements are alike. */
  readonly tuples?: boolean;
}

const MAX_DEPTH = 100;
const MAX_TUPLE = 64;

const SCALARS = { string: TEXT, boolean: FLAG, bigint: BIG_LONG, Date: INSTANT, Decimal: DECIMAL, binary: BYTES };
type Kind = keyof typeof SCALARS | "number" | "array" | "Set" | "Map" | "Row" | "object" | "other";

function kindOf(value: unknown): Kind {
  const type = typeof value;
  if (type === "number" || type === "string" || type === "boolean" || type === "bigint") return type;
  if (type !== "object") return "other";
  if (Object.getPrototypeOf(value) === Object.prototype) return "object";
  if (Array.isArray(value)) return "array";
  if (value instanceof Date) return "Date";
  if (value instanceof Decimal) return "Decimal";
  if (value instanceof Uint8Array) return "binary";
  if (value instanceof Row) return "Row";
  if (value instanceof Map) return "Map";
  if (value instanceof Set) return "Set";
  return Object.prototype.toString.call(value) === "[object Object]" ? "object" : "other";
}

const isNumber = (kind: Kind | undefined): boolean => kind === "number" || kind === "bigint";

/** What has been seen at one place inside the values. */
class Shape {
  kind: Kind | undefined;
  first: unknown;
  /** A value whose kind is not that of the first. */
  rival: unknown;
  /** How many values, null ones too, so that a key that some objects lack can be told. */
  count = 0;
  presentCount = 0;
  sawNull = false;
  sawUndefined = false;
  sawFraction = false;
  sawBigint = false;
  element: Shape | undefined;
  key: Shape | undefined;
  fields: Map<string, Shape> | undefined;
  /** For arrays and Rows, while all have had one length. */
  items: Shape[] | undefined;

  constructor(
    readonly depth: number,
    private readonly maxItems = MAX_TUPLE,
  ) {}

  add(value: unknown): void {
    this.count++;
    if (value === null) this.sawNull = true;
    else if (value === undefined) this.sawUndefined = true;
    else this.addPresent(value);
  }

  private addPresent(value: unknown): void {
    const kind = kindOf(value);
    if (this.presentCount++ === 0) this.start(kind, value);
    if (kind === "number") this.sawFraction ||= !Number.isSafeInteger(value);
    else if (kind === "bigint") this.sawBigint = true;
    if (kind === this.kind) {
      if (typeof value === "object") this.addInside(value);
    } else if (isNumber(kind) && isNumber(this.kind)) this.kind = "number";
    else this.rival ??= value;
  }

  private start(kind: Kind, value: unknown): void {
    if (this.depth > MAX_DEPTH) {
      throw new SparkError(
        "CANNOT_INFER_SCHEMA",
        `A value is nested more than ${MAX_DEPTH} levels deep, or holds itself.`,
      );
    }
    const inner = (): Shape => new Shape(this.depth + 1);
    this.kind = kind;
    this.first = value;
    if (kind === "object") this.fields = new Map();
    if (kind === "Map") this.key = inner();
    if (kind === "Map" || kind === "Set" || kind === "array") this.element = inner();
    const { length } = value as unknown[];
    // Deep down, following both readings of every array would take exponential time.
    if (kind === "Row" || (kind === "array" && length <= this.maxItems && this.depth < 6))
      this.items = Array.from({ length }, inner);
  }

  private addInside(value: unknown): void {
    const { fields, key, element, items } = this;
    if (fields) {
      for (const name in value as object) {
        if (!Object.prototype.hasOwnProperty.call(value, name)) continue;
        let field = fields.get(name);
        if (!field) fields.set(name, (field = new Shape(this.depth + 1)));
        field.add((value as Record<string, unknown>)[name]);
      }
    }
    if (key) for (const one of (value as Map<unknown, unknown>).keys()) key.add(one);
    if (element) for (const one of (value as Set<unknown>).values()) element.add(one);
    if (!items) return;
    const values = value instanceof Row ? value.values : (value as unknown[]);
    if (values.length === items.length) items.forEach((item, at) => item.add(values[at]));
    else if (value instanceof Row) this.rival ??= value;
    else this.items = undefined;
  }

  /** Whether the values here have no one type. */
  get isMixed(): boolean {
    if (this.rival !== undefined) return true;
    const inside = this.fields ? [...this.fields.values()] : this.element && !this.items ? [this.element] : [];
    return inside.some((shape) => shape.isMixed);
  }

  isSettled(hint: Codec | undefined): boolean {
    if (hint && !hasUnknownType(hint)) return true;
    if (this.kind === "Row" && (this.first as Row).schema) return true;
    if (this.fields) return [...this.fields].every(([name, field]) => field.isSettled(hintOfField(hint, name)));
    const inside = [
      this.key,
      this.element,
      ...(this.kind === "Row" || this.element?.isMixed ? (this.items ?? []) : []),
    ];
    return this.kind !== undefined && inside.every((shape) => shape?.isSettled(undefined) ?? true);
  }
}

const hintOfField = (hint: Codec | undefined, name: string): Codec | undefined =>
  hint?.kind === "struct" && !hint.union ? hint.fields.find((field) => field.name === name)?.codec : undefined;

/** Finds the codec of JavaScript values from some of them. */
export class CodecInference {
  private readonly root: Shape;

  constructor(private readonly options: InferenceOptions = {}) {
    this.root = new Shape(0, options.tuples ? Infinity : MAX_TUPLE);
  }

  add(value: unknown): void {
    this.root.add(value);
  }

  /** Whether every field has shown a value that is not null. */
  get settled(): boolean {
    return this.root.isSettled(this.options.hint);
  }

  codec(): Codec {
    const { root, options } = this;
    if (root.count === 0 && options.hint?.kind === "struct") root.add({});
    const codec = this.presentCodec(root, options.hint, "");
    return codec.kind === "struct" && !root.sawNull && !root.sawUndefined
      ? this.marked(codec)
      : this.withNulls(codec, root, 0);
  }

  private marked(codec: Codec): Codec {
    return this.options.rule === "map" ? { ...codec, guessed: true } : codec;
  }

  private withNulls(codec: Codec, shape: Shape, lacking: number): Codec {
    if (!shape.sawUndefined && lacking === 0) return this.marked(nullableCodec(codec));
    const optional = optionalCodec({ ...codec, nullable: false }, lacking > 0 ? "omitted" : "undefined");
    return this.marked(shape.sawNull ? nullableCodec(optional) : optional);
  }

  private codecAt(shape: Shape, hint: Codec | undefined, path: string, lacking = 0): Codec {
    return hint && !hasUnknownType(hint) ? hint : this.withNulls(this.presentCodec(shape, hint, path), shape, lacking);
  }

  private presentCodec(shape: Shape, hint: Codec | undefined, path: string): Codec {
    const { kind, first, rival, items } = shape;
    if (rival !== undefined)
      throw cannotInfer(path, `is ${showValue(first)} in one row and ${showValue(rival)} in another`);
    const element = (): Codec =>
      this.codecAt(shape.element!, hint?.kind === "array" ? hint.element : undefined, `${path}[]`);
    const tuple = (): Codec[] =>
      items!.map((item, at) => this.codecAt(item, hintOfField(hint, `_${at + 1}`), fieldPath(path, `_${at + 1}`)));
    switch (kind) {
      case undefined:
        return scalarCodec(T.NULL);
      case "other":
        throw cannotInfer(path, `is ${showValue(first)}, which has no Spark type`);
      case "number":
        if (shape.sawBigint) return scalarCodec(T.LONG);
        return shape.sawFraction || this.options.rule === "map" ? scalarCodec(T.DOUBLE) : scalarCodec(T.LONG, "number");
      case "array": {
        const isTuple =
          hint?.form === "tuple" || shape.element!.isMixed || (shape === this.root && this.options.tuples);
        return items && isTuple ? tupleCodec(tuple()) : arrayCodec(element());
      }
      case "Set":
        return arrayCodec(element(), "set");
      case "Map":
        return mapCodec(this.presentCodec(shape.key!, undefined, fieldPath(path, "key")), element());
      case "Row": {
        const { schema } = first as Row;
        return schema ? rowCodec(toFields(schema)) : { ...tupleCodec(tuple()), form: "row" };
      }
      case "object":
        return this.objectCodec(shape, hint, path);
      default:
        return SCALARS[kind];
    }
  }

  private objectCodec(shape: Shape, hint: Codec | undefined, path: string): Codec {
    const hinted = hint?.kind === "struct" && !hint.union ? hint.fields.map(({ name }) => name) : [];
    const fields = [...new Set([...hinted, ...shape.fields!.keys()])].map((name) => {
      const field = shape.fields!.get(name) ?? new Shape(shape.depth + 1);
      return {
        name,
        codec: this.codecAt(field, hintOfField(hint, name), fieldPath(path, name), shape.presentCount - field.count),
      };
    });
    const prototype = Object.getPrototypeOf(shape.first) as object | null;
    if (prototype === null || Object.getPrototypeOf(prototype) === null) return structCodec(fields);
    // The compiler says that these values have their class's methods, so they must get them back.
    const revive = (value: object): unknown => Object.assign(Object.create(prototype) as object, value);
    const role = `the class ${prototype.constructor.name}`;
    const lift = {
      decode: new UserCode(revive, role, "it makes instances of a class"),
      encode: new UserCode((value: object) => ({ ...value }), role),
    };
    return { ...structCodec(fields), lift };
  }
}

function cannotInfer(path: string, problem: string): SparkError {
  const place = path === "" ? {} : { field: path };
  return new SparkError("CANNOT_INFER_SCHEMA", `${subjectOf(path)} ${problem}. ${PASS_AN_ENCODER}`, { place });
}

export function inferCodec(values: Iterable<unknown>, options: InferenceOptions = {}): Codec {
  const inference = new CodecInference(options);
  for (const value of values) inference.add(value);
  return inference.codec();
}
