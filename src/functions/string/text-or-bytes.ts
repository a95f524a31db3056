// What functions share that take text or bytes alike.
import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { BINARY, STRING, isNested } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { bufferOf, bytesOf } from "../../values/text/charsets.js";
import { plainArguments } from "../bind-arguments.js";
import { ofTypes } from "../parameters.js";
import { computed, type Computed } from "../results.js";

export type TextOrBytes = string | Uint8Array;

export const textOrBytes = ofTypes<TextOrBytes, TextOrBytes>(STRING, BINARY);

/** A new text, binary value or array made from argument `I`. It has the argument's kind, but not its brand. */
export function splicedFrom<const I extends number>(index: I): Computed<{ readonly spliced: I }> {
  return computed((args) => args[index].type);
}

/** The arguments that `isText` picks stay bytes only if they all are. Otherwise they become text. */
export function allTextOrAllBytes(isText: (index: number) => boolean = () => true) {
  return (site: CallSite, context: BindContext): readonly Expr[] => {
    const args = plainArguments(site);
    if (args.every((arg, index) => !isText(index) || arg.type.kind === "binary")) return args;
    return args.map((arg, index) => (isText(index) && !isNested(arg.type) ? context.cast(arg, STRING) : arg));
  };
}

/** Lets a function of text serve bytes too, by showing it each byte as one character. */
export function forTextOrBytes(run: (...args: never[]) => Value): (call: Call) => (...args: unknown[]) => Value {
  const ofText = run as (...args: unknown[]) => Value;
  const ofBytes = (...args: unknown[]): Value => {
    const result = ofText(...args.map((arg) => (arg instanceof Uint8Array ? bufferOf(arg).toString("latin1") : arg)));
    return typeof result === "string" ? bytesOf(result, "latin1") : result;
  };
  return (call) => (call.args.some((arg) => arg.type.kind === "binary") ? ofBytes : ofText);
}

/** Just under the longest string that V8 can hold. */
const MAX_TEXT_LENGTH = 500_000_000;

export function repeatText(text: string, count: number): string {
  if (text.length * count <= MAX_TEXT_LENGTH) return text.repeat(Math.max(count, 0));
  const reason = `A string of ${text.length * count} characters is longer than the limit of ${MAX_TEXT_LENGTH}.`;
  throw new SparkError("COLLECTION_SIZE_LIMIT_EXCEEDED.FUNCTION", reason);
}
