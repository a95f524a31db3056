// Zod 4's checks. The common ones become data, from which code is generated.
import * as T from "../../types/sql-type.js";
import { type Check, type Codec, scalarCodec, withChecks } from "../codec.js";
import { atLeast, atMost, BIG_LONG, issueText, refined, SAFE_LONG, type Walk, rewritten } from "./walk.js";

export interface ZodIssue {
  readonly message?: string;
  readonly code?: string;
  readonly format?: string;
  readonly path?: readonly unknown[];
}

export interface ZodPayload {
  value: unknown;
  issues: ZodIssue[];
}

interface CheckDef {
  readonly check: string;
  readonly format?: string;
  readonly pattern?: RegExp;
  readonly value: number | bigint | Date;
  readonly inclusive?: boolean;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly length?: number;
  readonly size?: number;
  readonly prefix?: string;
  readonly suffix?: string;
  readonly includes?: string;
  readonly position?: number;
  readonly fn?: (value: never) => unknown;
  readonly tx: (value: never) => unknown;
  readonly error?: (issue: object) => string | { message: string } | undefined;
}

export interface ZodCheck {
  readonly _zod: {
    readonly def: CheckDef;
    readonly constr: new (def: object) => ZodCheck;
    check(payload: ZodPayload): unknown;
  };
}

const FORMAT_CODECS: Readonly<Record<string, Codec>> = {
  safeint: SAFE_LONG,
  int32: scalarCodec(T.INT),
  uint32: withChecks(SAFE_LONG, atLeast(0), atMost(2 ** 32 - 1)),
  float32: withChecks(scalarCodec(T.FLOAT), { kind: "finite" }),
  int64: BIG_LONG,
  uint64: withChecks(scalarCodec(T.decimalType(20, 0), "bigint"), atLeast(0n), atMost(2n ** 64n - 1n)),
  date: scalarCodec(T.DATE),
};

/** The formats that Zod tests with their pattern and nothing else. */
const PATTERN_FORMATS = new Set(
  "regex email uuid guid nanoid cuid cuid2 ulid xid ksuid datetime time duration ipv4 cidrv4 e164 lowercase uppercase".split(
    " ",
  ),
);

/** Zod counted UTF-16 units at first, and code points later. */
function countsCodePoints({ _zod: { constr } }: ZodCheck, name: string): boolean {
  const payload: ZodPayload = { value: "😀", issues: [] };
  new constr({ check: name, minimum: 2, maximum: 1, length: 1 })._zod.check(payload);
  return payload.issues.length > 0 === (name === "min_length");
}

function textCheck(
  { format = "", pattern, prefix, suffix, includes, position }: CheckDef,
  walk: Walk,
): Check | undefined {
  const predicate = (message: string, test: (text: string) => boolean): Check => ({
    kind: "predicate",
    test: walk.code("check", test),
    message,
  });
  if (prefix !== undefined) return predicate(`it must start with ${prefix}`, (text) => text.startsWith(prefix));
  if (suffix !== undefined) return predicate(`it must end with ${suffix}`, (text) => text.endsWith(suffix));
  if (includes !== undefined)
    return predicate(`it must include ${includes}`, (text) => text.includes(includes, position));
  if (!pattern || !PATTERN_FORMATS.has(format)) return undefined;
  return {
    kind: "pattern",
    pattern,
    expected: format === "regex" ? `a match of ${String(pattern)}` : `in the format ${format}`,
  };
}

function compiledCheck(check: ZodCheck, walk: Walk): Check | undefined {
  const { def } = check._zod;
  if (def.check === "less_than") return { kind: "compare", op: def.inclusive ? "<=" : "<", bound: def.value };
  if (def.check === "greater_than") return { kind: "compare", op: def.inclusive ? ">=" : ">", bound: def.value };
  if (def.check === "string_format") return textCheck(def, walk);
  if (def.check === "custom" && def.fn)
    return { kind: "predicate", test: walk.code("refinement", def.fn), message: ownMessage(def) };
  if (!/^(min|max)_(length|size)$|^(length|size)_equals$/.test(def.check)) return undefined;
  const op = def.check.startsWith("min") ? ">=" : def.check.startsWith("max") ? "<=" : "===";
  const bound = def.minimum ?? def.maximum ?? def.length ?? def.size!;
  return { kind: "length", op, bound, codePoints: def.check.includes("length") && countsCodePoints(check, def.check) };
}

/** A message that depends on the value cannot be had without one. */
function ownMessage({ error }: CheckDef): string | undefined {
  const message = error?.length === 0 ? error({}) : undefined;
  return typeof message === "object" ? message.message : message;
}

export function describeIssue({ message, code = "invalid input", format, path }: ZodIssue): string {
  return issueText(message ?? (format ? `invalid ${format}` : code.replaceAll("_", " ")), path);
}

function libraryCheck(check: ZodCheck, walk: Walk): Check {
  const complain = walk.parser("Zod", (value: unknown) => {
    const payload: ZodPayload = { value, issues: [] };
    const pending = check._zod.check(payload);
    if (pending instanceof Promise) return pending;
    return payload.issues.length > 0 ? (ownMessage(check._zod.def) ?? describeIssue(payload.issues[0])) : undefined;
  });
  return { kind: "parser", complain };
}

export function withZodCheck(codec: Codec, check: ZodCheck, walk: Walk): Codec {
  const { def } = check._zod;
  if (def.check === "describe" || def.check === "meta" || def.format === "float64") return codec;
  if (def.check === "overwrite") return rewritten(codec, walk.code("transform", def.tx));
  const format =
    def.check.endsWith("_format") && !def.fn && codec.kind === "scalar" ? FORMAT_CODECS[def.format!] : undefined;
  if (format?.kind === "scalar" && codec.kind === "scalar") {
    const earlier = codec.checks?.filter(({ kind }) => kind !== "finite") ?? [];
    return withChecks({ ...codec, type: format.type, form: format.form, checks: format.checks }, ...earlier);
  }
  return refined(codec, compiledCheck(check, walk) ?? libraryCheck(check, walk));
}
