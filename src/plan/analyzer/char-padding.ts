// A CHAR(n) column holds its text padded with spaces, so what it is compared with is padded too.
import { INT } from "../../types/sql-type.js";
import { literal, type Expr } from "../expression.js";
import type { PendingLambda } from "../function-definition.js";
import { isConstant } from "./placement.js";
import { columnWithId, type Resolved } from "./resolved.js";
import type { Scope } from "./scope.js";

const COMPARISONS = new Set(["=", "<=>", "<", "<=", ">", ">=", "between", "in"]);

type Argument = Expr | PendingLambda;

function charLength(arg: Argument, inputs: readonly (Resolved | undefined)[]): number | undefined {
  if (arg.kind !== "column") return undefined;
  return inputs.map((input) => input && columnWithId(input.columns, arg.id)).find(Boolean)?.charLength;
}

/** The arguments of a call, padded to one length if it compares CHAR columns with each other or with constants. */
export function withCharsPadded(name: string, args: readonly Argument[], { input, env }: Scope): readonly Argument[] {
  if (!COMPARISONS.has(name)) return args;
  const inputs = [input, input.block?.scope.input, env.outer?.scope.input];
  if (!args.some((arg) => charLength(arg, inputs) !== undefined)) return args;
  const { binding } = env;
  let longest = 0;
  const texts: Expr[] = [];
  for (const arg of args) {
    if (arg.kind === "pendingLambda" || (arg.type.kind !== "string" && arg.type.kind !== "null")) return args;
    const length = isConstant(arg) ? Number(binding.evaluate(binding.call("length", arg))) : charLength(arg, inputs);
    if (length === undefined) return args;
    longest = Math.max(longest, length);
    texts.push(arg);
  }
  return texts.map((arg) =>
    charLength(arg, inputs) === longest ? arg : { ...binding.call("rpad", arg, literal(longest, INT)), text: arg.text },
  );
}
