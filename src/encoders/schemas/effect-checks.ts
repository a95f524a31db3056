import { INT, type SqlType } from "../../types/sql-type.js";
import { type Check, type Codec, withChecks } from "../codec.js";
import { refined, SAFE_LONG, type Walk } from "./walk.js";

export interface Annotations {
  readonly representation?: { readonly id: string; readonly payload: Readonly<Record<string, unknown>> | null };
  readonly expected?: string;
  readonly message?: unknown;
  readonly identifier?: string;
  readonly toCodecJson?: unknown;
  readonly toCodec?: unknown;
  readonly sparkType?: SqlType;
}

export interface EffectCheck {
  readonly annotations?: Annotations;
  /** Those of a group. */
  readonly checks?: readonly EffectCheck[];
  run(value: unknown, ast: unknown, options: object): { readonly annotations?: Annotations } | undefined;
}

export const idOf = (annotations: Annotations | undefined): string | undefined =>
  annotations?.representation?.id.replace("effect/schema/", "");

/** The same test as data, for the filters that Effect has built in. */
function compiledChecks(annotations: Annotations | undefined): Check[] | undefined {
  const payload = annotations?.representation?.payload ?? {};
  const compare = (op: "<" | "<=" | ">" | ">=", bound: unknown): Check => ({
    kind: "compare",
    op,
    bound: bound as number,
  });
  const length = (op: "<=" | ">=", bound: unknown): Check => ({ kind: "length", op, bound: bound as number });
  switch (idOf(annotations)) {
    case "isFinite":
      return [{ kind: "finite" }];
    case "isGreaterThan":
      return [compare(">", payload.exclusiveMinimum)];
    case "isGreaterThanOrEqualTo":
      return [compare(">=", payload.minimum)];
    case "isLessThan":
      return [compare("<", payload.exclusiveMaximum)];
    case "isLessThanOrEqualTo":
      return [compare("<=", payload.maximum)];
    case "isBetween":
      return [
        compare(payload.exclusiveMinimum ? ">" : ">=", payload.minimum),
        compare(payload.exclusiveMaximum ? "<" : "<=", payload.maximum),
      ];
    case "isMinLength":
      return [length(">=", payload.minLength)];
    case "isMaxLength":
      return [length("<=", payload.maxLength)];
    case "isPattern": {
      const pattern = new RegExp(payload.source as string, payload.flags as string);
      return [{ kind: "pattern", pattern, expected: annotations!.expected ?? `a match of ${String(pattern)}` }];
    }
    default:
      return undefined;
  }
}

export function withEffectCheck(codec: Codec, check: EffectCheck, ast: unknown, walk: Walk): Codec {
  const { annotations, checks } = check;
  const isNumber = codec.kind === "scalar" && !codec.lift && (codec.type.kind === "double" || codec.form === "number");
  if (isNumber && annotations?.expected === "a 32-bit integer") return { ...codec, type: INT, form: "natural" };
  if (checks) return checks.reduce((result, one) => withEffectCheck(result, one, ast, walk), codec);
  if (isNumber && idOf(annotations) === "isInt") return { ...codec, type: SAFE_LONG.type, form: "number" };
  const compiled = codec.lift || codec.form === "json" ? undefined : compiledChecks(annotations);
  if (compiled) return withChecks(codec, ...compiled);
  const complain = walk.parser("Effect", (value: unknown) => {
    const issue = check.run(value, ast, {});
    if (!issue) return undefined;
    const message = issue.annotations?.message ?? annotations?.message;
    return typeof message === "string"
      ? message
      : `expected ${annotations?.expected ?? "a value that passes its filter"}`;
  });
  return refined(codec, { kind: "parser", complain });
}
