import type { FunctionDefinition } from "../plan/function-definition.js";
import * as aggregate from "./aggregate/index.js";
import * as aggregateInternal from "./aggregate/internal.js";
import * as collection from "./collection/index.js";
import * as collectionInternal from "./collection/internal.js";
import * as datetime from "./datetime/index.js";
import * as datetimeInternal from "./datetime/internal.js";
import * as formats from "./formats/index.js";
import * as math from "./math/index.js";
import * as mathInternal from "./math/internal.js";
import * as operators from "./operators/index.js";
import * as operatorsInternal from "./operators/internal.js";
import * as string from "./string/index.js";
import * as stringInternal from "./string/internal.js";

const families: readonly Record<string, { readonly definition: FunctionDefinition }>[] = [
  operators,
  operatorsInternal,
  math,
  mathInternal,
  string,
  stringInternal,
  datetime,
  datetimeInternal,
  formats,
  collection,
  collectionInternal,
  aggregate,
  aggregateInternal,
];

let byName: Map<string, FunctionDefinition> | undefined;

/** Every built-in function, by each of its names in lower case. */
export function builtins(): ReadonlyMap<string, FunctionDefinition> {
  byName ??= new Map(
    families
      .flatMap((family) => Object.values(family))
      .flatMap(({ definition }) => [definition.name, ...definition.aliases].map((name) => [name, definition] as const)),
  );
  return byName;
}

export const findBuiltin = (name: string): FunctionDefinition | undefined => builtins().get(name);

/** `findBuiltin`, but for the functions that only binding gives: a user's SQL cannot call those. */
export function findSqlFunction(name: string): FunctionDefinition | undefined {
  const definition = findBuiltin(name);
  return definition && "internal" in definition && definition.internal ? undefined : definition;
}

export const sqlFunctionNames = (): string[] => [...builtins().keys()].filter(findSqlFunction);
