import type { FunctionDefinition } from "../plan/function-definition.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import { Column } from "./column.js";
import type { Arguments, Arity, FunctionKind, Read, Result, ResultUse } from "./function-types.js";
import { toNode } from "./literal.js";
import { nameNode } from "./nodes.js";

export type { FunctionKind };

/**
 * A built-in function, as a builder of Columns. Each argument is a Column or a plain value, and the compiler checks its
 * type. The result's type follows from the arguments, with `null` in it only where the function can give one.
 * `P` describes the parameters, `R` the result and `N` when it is null.
 * @example
 * ```ts
 * const words = spark.createDataset([{ word: "flint" }], z.object({ word: z.string() }));
 * const padded: Dataset<{ word: string }> = words.select((c) => ({ word: lpad(c.word, 8, ".") }));
 * await padded.select(upper("word")).show();
 * ```
 */
export interface ColumnFunction<Kind extends FunctionKind, P extends readonly unknown[], R, N extends string> {
  /** Takes Columns and plain values. If no argument is a Column, strings name columns, as in `sum("salary")`. */
  <const A extends Arity<P>>(
    ...args: A extends Arguments<P, A> ? A : Extract<Arguments<P, A>, readonly unknown[]>
  ): Column<Result<Kind, P, R, N, Read<A>>, ResultUse<Kind, A>>;
  /** @internal */
  readonly definition: FunctionDefinition;
}

/** As much of a function's spec as building a call and decoding its result need. */
export interface Signature {
  readonly params: readonly Partial<Record<"isRest" | "isConstant" | "isCommon" | "isPlain" | "isNaming", boolean>>[];
  readonly swapsArguments?: boolean;
  readonly returns: unknown;
}

const signatures = new WeakMap<FunctionDefinition, Signature>();

export const signatureOf = (definition: FunctionDefinition): Signature | undefined => signatures.get(definition);

let lambdas = 0;

/** Calls a function of Columns, such as the one given to `transform`, on stand-ins for its parameters. */
function lambdaNode(body: (...parameters: Column[]) => unknown): UnresolvedExpr {
  const parameters = Array.from({ length: Math.max(body.length, 1) }, () => `x_${++lambdas}`);
  const columns = parameters.map((name) => new Column({ kind: "name", parts: [name] }));
  return { kind: "lambda", parameters, body: toNode(body(...columns)) };
}

function argumentNodes(
  { kind }: FunctionDefinition,
  { params, swapsArguments }: Signature,
  args: readonly unknown[],
): UnresolvedExpr[] {
  const naming = !args.some((arg) => arg instanceof Column);
  const subject = params.findIndex(({ isConstant, isPlain }) => !isConstant && !isPlain);
  const nodes = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1).map((arg, index) => {
    if (typeof arg === "function") return lambdaNode(arg as () => unknown);
    const parameter = params.at(Math.min(index, params.length - 1));
    const canName =
      !parameter?.isConstant &&
      !parameter?.isPlain &&
      (index === subject || kind === "aggregate" || parameter?.isRest || parameter?.isCommon || parameter?.isNaming);
    return naming && canName && typeof arg === "string" ? nameNode(arg) : toNode(arg);
  });
  return swapsArguments ? nodes.reverse() : nodes;
}

export function columnFunction<Kind extends FunctionKind, P extends readonly unknown[], R, N extends string>(
  definition: FunctionDefinition,
  spec: { readonly params: P; readonly returns: R; readonly nullable?: N },
): ColumnFunction<Kind, P, R, N> {
  const signature = spec as Signature;
  signatures.set(definition, signature);
  const build = (...args: unknown[]): Column => {
    const nodes = argumentNodes(definition, signature, args);
    const countsRows = definition.name === "count" && nodes.length === 0;
    return new Column({ kind: "call", name: definition.name, args: countsRows ? [toNode(1)] : nodes });
  };
  return Object.assign(build, { definition }) as ColumnFunction<Kind, P, R, N>;
}
