import { SparkError } from "../../types/errors.js";
import { field, type Field } from "../../types/sql-type.js";
import { newAttribute, type Attribute, type Expr } from "../expression.js";
import type { Plan } from "../plan.js";
import { resolveCall } from "./calls.js";
import type { Environment, NodeOf } from "./environment.js";
import { scopeOf } from "./expressions.js";
import { located, quoted } from "./faults.js";
import { checkRowWise, isGenerator } from "./placement.js";
import { newColumn, type Resolved } from "./resolved.js";

/** A call that gives rows, with their columns. */
export interface Generation {
  readonly generator: Expr;
  readonly generated: readonly Attribute[];
  readonly outer: boolean;
}

/** `names` replace those of its columns, unless there are none. */
export function generationOf(
  generator: Expr,
  names: readonly string[],
  isOuter: boolean,
  env: Environment,
): Generation {
  const { type } = generator;
  if (type.kind !== "object" && !isGenerator(generator, env))
    throw new SparkError("UNSUPPORTED_GENERATOR.NOT_GENERATOR", `${quoted(generator)} does not give rows.`);
  const definition = generator.kind === "call" ? env.analysis.context.findFunction(generator.name) : undefined;
  const outer = isOuter || (definition?.kind === "generator" && definition.outer);
  const fields: readonly Field[] = type.kind === "struct" ? type.fields : [field("col", type)];
  if (names.length > 0 && names.length !== fields.length)
    throw new SparkError(
      "UDTF_ALIAS_NUMBER_MISMATCH",
      `${quoted(generator)} gives ${fields.length} columns, and has ${names.length} aliases: ${names.join(", ")}.`,
    );
  const generated = fields.map((item, i) =>
    newAttribute({ name: names.at(i) ?? item.name, type: item.type, nullable: item.nullable || outer }),
  );
  return { generator, generated, outer };
}

export const generate = (input: Plan, generation: Generation): Plan => ({
  kind: "generate",
  inputs: [input],
  ...generation,
  output: [...input.output, ...generation.generated],
});

/** The input's rows, each with those that a generator gives for it. */
export function resolveLateralView(
  node: Pick<NodeOf<"lateralView">, "call" | "outer" | "name" | "columns">,
  input: Resolved,
  env: Environment,
): Resolved {
  try {
    const generator = checkRowWise(resolveCall(node.call, scopeOf(input, env), "generator"), "A generator", env);
    const generation = generationOf(generator, node.columns, node.outer, env);
    const qualifier = node.name === undefined ? [] : [node.name];
    return {
      plan: generate(input.plan, generation),
      columns: [...input.columns, ...generation.generated.map((attribute) => newColumn(attribute, qualifier))],
      hidden: input.hidden,
    };
  } catch (error) {
    throw located(error, node.call.at);
  }
}
