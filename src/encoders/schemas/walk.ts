// What the adapters of all libraries share. Each reads a schema's own description, and imports nothing of the library.
import { UserCode } from "../../closures/user-code.js";
import { Decimal } from "../../types/decimal.js";
import { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import {
  type Check,
  childrenOf,
  type Codec,
  type Entry,
  nullableCodec,
  optionalCodec,
  scalarCodec,
  type Transform,
  withChecks,
} from "../codec.js";
import { fieldPath } from "../misfit.js";

/** The place inside a schema that is being read, and the schemas around it. */
export class Walk {
  constructor(
    readonly path = "",
    private readonly around: readonly unknown[] = [],
  ) {}

  field(name: string): Walk {
    return new Walk(fieldPath(this.path, name), this.around);
  }

  element(): Walk {
    return new Walk(`${this.path}[]`, this.around);
  }

  /** A function may make a new schema at each level, so depth is the only sure sign of recursion. */
  enter(schema: unknown): Walk {
    if (this.around.includes(schema) || this.around.length > MAX_DEPTH) {
      const advice = "A column's type cannot hold itself: use a JSON schema there, such as z.json() or Encoders.json.";
      const reason = `${this.subject.slice(0, 200)} is recursive. ${advice}`;
      throw new SparkError("CIRCULAR_CLASS_REFERENCE", reason, { place: { field: this.path } });
    }
    return new Walk(this.path, [...this.around, schema]);
  }

  refuse(
    what: string,
    advice = "Leave it out, or give it a codec to and from a type that a column can hold.",
  ): SparkError {
    return new SparkError(NO_SPARK_TYPE, `${this.subject} is ${what}, which has no Spark type. ${advice}`, {
      place: { field: this.path },
    });
  }

  /** Boxes a function that may travel to workers, if what it captures allows. */
  code(what: string, code: (value: never) => unknown): Transform {
    return new UserCode(code, this.role(what));
  }

  role(what: string): string {
    return this.path === "" ? `the schema's ${what}` : `the ${what} of field ${this.path}`;
  }

  /** Boxes a function that calls into the schema's library. */
  parser(library: string, code: (value: never) => unknown): Transform {
    return new UserCode(code, this.role("schema"), `it needs ${library}'s own parser`);
  }

  private get subject(): string {
    return this.path === "" ? "The schema" : `The schema of field \`${this.path}\``;
  }
}

const MAX_DEPTH = 200;
const NO_SPARK_TYPE = "ENCODER_NOT_FOUND";

/** A library's verdict on a value. */
export type Verdict = { readonly value: unknown } | { readonly issue: string };

/** A schema as its own library runs it, for what cannot be compiled. */
export interface Library {
  /** From the encoded side to the decoded one. */
  readonly entry: Entry;
  /** Of a decoded value. */
  readonly check: Check;
}

export function libraryOf(name: string, walk: Walk, parse: (value: unknown) => Verdict, validate = parse): Library {
  const complain = (value: unknown): unknown => {
    const verdict = validate(value);
    return "issue" in verdict ? verdict.issue : verdict.value instanceof Promise ? verdict.value : undefined;
  };
  return {
    entry: { parse: walk.parser(name, orThrow(parse)), validates: true },
    check: { kind: "parser", complain: walk.parser(name, complain) },
  };
}

export function orThrow(run: (value: unknown) => Verdict): (value: unknown) => unknown {
  return (value) => {
    const verdict = run(value);
    if ("issue" in verdict) throw Object.assign(new Error(verdict.issue), { schemaIssue: verdict.issue });
    return verdict.value;
  };
}

export function issueText(message: string, path: readonly unknown[] = []): string {
  return path.length > 0 ? `${message} (at ${path.map(String).join(".")})` : message;
}

export const TEXT = scalarCodec(T.STRING);
export const FLAG = scalarCodec(T.BOOLEAN);
export const NUMBER = scalarCodec(T.DOUBLE);
export const FINITE = withChecks(NUMBER, { kind: "finite" });
export const SAFE_LONG = scalarCodec(T.LONG, "number");
export const BIG_LONG = scalarCodec(T.LONG, "bigint");
export const INSTANT = scalarCodec(T.TIMESTAMP);
export const BYTES = scalarCodec(T.BINARY);
export const DECIMAL = scalarCodec(T.decimalType(38, 18));
export const NOTHING = scalarCodec(T.NULL);
export const UNDEFINED = optionalCodec({ ...NOTHING, nullable: false }, "undefined");
export const JSON_VALUE = nullableCodec(scalarCodec(T.STRING, "json"));
/** `unknown`, which an object may also lack. */
export const ANYTHING = optionalCodec(JSON_VALUE);
export const CLONED = scalarCodec(T.BINARY, "clone");
/** A JavaScript value whose Spark type only the values can tell. */
export const UNKNOWN = scalarCodec(T.OBJECT);

export const atLeast = (bound: number | bigint): Check => ({ kind: "compare", op: ">=", bound });
export const atMost = (bound: number | bigint): Check => ({ kind: "compare", op: "<=", bound });

/** The class that a test of instances is for, if it is one that has a Spark type. */
export function classAccepted(accepts: (value: unknown) => unknown): unknown {
  const samples = [{}, new Decimal(1n), new Date(0), new Uint8Array(), Buffer.alloc(0)];
  return samples.find((sample) => passes(accepts, sample))?.constructor;
}

/** A test may throw on a sample of a type that it does not expect. */
export function passes(test: (value: unknown) => unknown, sample: unknown): boolean {
  try {
    return test(sample) === true;
  } catch {
    return false;
  }
}

export function classCodec(constructor: unknown, walk: Walk): Codec | undefined {
  if (constructor === Decimal) return DECIMAL;
  if (constructor === Date) return INSTANT;
  if (constructor !== Buffer) return constructor === Uint8Array ? BYTES : undefined;
  const decode = walk.code("Buffer", (bytes: Uint8Array) => Buffer.from(bytes));
  return { ...BYTES, lift: { decode, encode: walk.code("Buffer", (bytes) => bytes) } };
}

const KNOWN_RESULTS = new Map<unknown, Codec>([
  [Number, NUMBER],
  [parseFloat, NUMBER],
  [String, TEXT],
  [Boolean, FLAG],
  [BigInt, BIG_LONG],
]);

/** The codec of what a one-way transform gives. */
export const resultOf = (transform: unknown): Codec => KNOWN_RESULTS.get(transform) ?? UNKNOWN;

/** Whether data must pass through some function or default of the codec's as it enters. */
export function changesOnEntry(codec: Codec): boolean {
  return Boolean(codec.entry ?? codec.fallback ?? codec.lift) || childrenOf(codec).some(changesOnEntry);
}

/** The codec of values that are decoded already. */
export const withoutEntry = (codec: Codec): Codec => ({ ...codec, entry: undefined, fallback: undefined });

/** Adds a check of the decoded value, which is not the stored one where the codec has a lift. */
export function refined(codec: Codec, check: Check): Codec {
  if (check.kind !== "predicate" && check.kind !== "parser") return withChecks(codec, check);
  const own = check.kind === "predicate" ? check.test : check.complain;
  const [test, decode] = [own.value, codec.lift?.decode.value];
  const staysBecause = own.staysBecause ?? codec.lift?.decode.staysBecause;
  const code = decode ? new UserCode((value: never) => test(decode(value) as never), own.role, staysBecause) : own;
  const seesNull = codec.nullable && codec.form !== "json" && (!codec.lift || codec.lift.seesNull);
  return withChecks(codec, { ...check, [check.kind === "predicate" ? "test" : "complain"]: code, seesNull });
}

/** The codec of a decoded type that has no Spark type, which is kept as `stored`. */
export function lifted(stored: Codec, decode: Transform, encode: Transform): Codec {
  const { lift: inner, nullable: seesNull } = stored;
  // An Option or a default is a value, so its key stays.
  const kept = stored.absent ? { ...stored, absent: "undefined" as const } : stored;
  if (!inner) {
    const entry = stored.entry && { ...stored.entry, givesStored: true };
    const [makeDefault, raiseDefault] = [stored.fallback?.value, decode.value];
    const fallback =
      makeDefault && new UserCode(() => raiseDefault(makeDefault() as never), decode.role, decode.staysBecause);
    return { ...kept, entry, fallback, lift: { decode, encode, seesNull } };
  }
  const skipsNull = seesNull && !inner.seesNull;
  const [lower, raise] = [inner.encode.value, inner.decode.value].map((step) =>
    skipsNull ? (value: never): unknown => (value === null || value === undefined ? value : step(value)) : step,
  );
  const [outerDecode, outerEncode] = [decode.value, encode.value];
  const box = (code: (value: never) => unknown): Transform =>
    new UserCode(code, decode.role, decode.staysBecause ?? inner.decode.staysBecause);
  const both = {
    decode: box((value) => outerDecode(raise(value) as never)),
    encode: box((value) => lower(outerEncode(value) as never)),
  };
  return { ...kept, lift: { ...both, seesNull } };
}

/** The codec, or undefined where the schema has no Spark type. */
export function orUntyped(read: () => Codec): Codec | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SparkError && error.condition === NO_SPARK_TYPE) return undefined;
    throw error;
  }
}

/** The codec of a schema that goes both ways. Where its decoded side has no Spark type, the encoded side is stored. */
export function twoWay(
  wire: Codec,
  decoded: Codec | undefined,
  decode: Transform,
  encode: Transform,
  validates = false,
): Codec {
  const isStorable = decoded && decoded.form !== "clone" && decoded.type.kind !== "object" && !decoded.lift;
  return isStorable
    ? { ...withoutEntry(decoded), entry: { wire, parse: decode, reversible: true, validates } }
    : lifted(wire, decode, encode);
}

/** The codec whose values pass through a function, such as a trim, that keeps their type. */
export function rewritten(codec: Codec, parse: Transform): Codec {
  return { ...withoutEntry(codec), checks: undefined, entry: { wire: codec, parse } };
}

/** The codec that no longer takes undefined. */
export function required(codec: Codec): Codec {
  return codec.absent ? { ...codec, nullable: false, absent: undefined } : { ...codec, optional: undefined };
}

/** An Option, whose None is NULL. `decode` and `encode` are to and from a value or null. */
export function optionCodec(value: Codec, decode: Transform, encode: Transform, walk: Walk): Codec {
  if (!value.nullable) return lifted(nullableCodec(value), decode, encode);
  throw walk.refuse(
    "an Option of a value that may be null",
    "NULL stands for None, so the value must not be nullable.",
  );
}
