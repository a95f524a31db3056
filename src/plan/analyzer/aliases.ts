import { SparkError } from "../../types/errors.js";
import { columnRef, newAttribute } from "../expression.js";
import { sameName, type Environment, type NodeOf } from "./environment.js";
import { project } from "./nodes.js";
import { attributesOf, newColumn, type Resolved } from "./resolved.js";

const ARITY_CONDITIONS: Partial<Record<string, string>> = {
  tableFunction: "NUM_TABLE_VALUE_ALIASES_MISMATCH",
  values: "INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH",
};

export function renameColumns(
  input: Resolved,
  names: readonly string[],
  condition = "ASSIGNMENT_ARITY_MISMATCH",
): Resolved {
  const attributes = attributesOf(input.columns);
  if (names.length !== attributes.length)
    throw new SparkError(
      condition,
      `${names.length} names are given for ${attributes.length} columns: ${names.join(", ")}.`,
    );
  const output = attributes.map((attribute, i) => newAttribute({ ...attribute, name: names[i] }));
  const columns = output.map((attribute, i) => ({ ...newColumn(attribute), charLength: input.columns[i].charLength }));
  return { plan: project(input.plan, attributes.map(columnRef), output), columns };
}

/** The columns under a new qualifier, through which nothing below can be seen. */
export function qualify(input: Resolved, qualifier: readonly string[], env: Environment): Resolved {
  const name = qualifier.at(-1);
  return {
    plan: input.plan,
    columns: input.columns.map((column) => ({ ...column, qualifier })),
    broadcast: input.broadcast ?? env.broadcasts?.some((hinted) => name !== undefined && sameName(hinted, name, env)),
  };
}

export function resolveAlias({ name, columns, inputs }: NodeOf<"alias">, input: Resolved, env: Environment): Resolved {
  const condition = name === undefined ? undefined : ARITY_CONDITIONS[inputs[0].kind];
  return qualify(columns ? renameColumns(input, columns, condition) : input, name === undefined ? [] : [name], env);
}
