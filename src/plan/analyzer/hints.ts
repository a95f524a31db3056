import type { UnresolvedExpr } from "../unresolved-expression.js";
import type { Environment, NodeOf } from "./environment.js";
import type { Resolved } from "./resolved.js";
import { resolveRepartition } from "./row-steps.js";

const BROADCASTS = new Set(["broadcast", "broadcastjoin", "mapjoin"]);
const REPARTITIONS = new Set(["coalesce", "repartition", "repartition_by_range", "rebalance"]);

const asName = (arg: UnresolvedExpr): UnresolvedExpr =>
  arg.kind === "literal" && typeof arg.value === "string" ? { kind: "name", parts: [arg.value] } : arg;

/** The environment for what stands under a hint. */
export function underHint({ name, args }: NodeOf<"hint">, env: Environment): Environment {
  if (!BROADCASTS.has(name.toLowerCase())) return env;
  const names = args.map(asName).flatMap((arg) => (arg.kind === "name" ? arg.parts.slice(-1) : []));
  return { ...env, broadcasts: [...(env.broadcasts ?? []), ...names] };
}

/** As in Spark, a hint that is not known is left out. */
export function resolveHint(node: NodeOf<"hint">, input: Resolved, env: Environment): Resolved {
  const name = node.name.toLowerCase();
  if (BROADCASTS.has(name) && node.args.length === 0) return { ...input, broadcast: true };
  if (!REPARTITIONS.has(name) || node.args.length === 0) return input;
  const [first] = node.args;
  const partitions = first.kind === "literal" && typeof first.value === "number" ? first.value : undefined;
  const keys = node.args
    .slice(partitions === undefined ? 0 : 1)
    .map((arg) => ({ expr: asName(arg), descending: false, nullsFirst: true }));
  const keyed = name === "repartition_by_range" ? "range" : "hash";
  const method = keys.length > 0 ? keyed : name === "coalesce" ? "coalesce" : "roundRobin";
  return resolveRepartition({ method, partitions, keys }, input, env);
}
