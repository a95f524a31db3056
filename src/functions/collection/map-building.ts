import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { containsType, type MappingType, type SqlType } from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";
import { prettyText } from "../../values/cast-text.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { checkOrderable } from "../operators/comparison-operands.js";
import * as P from "../parameters.js";
import { identityOf, memberType, type Items } from "./elements.js";

const DUPLICATE_POLICY = "spark.sql.mapKeyDedupPolicy";

/** The `options` of a call that builds a map with such keys: whether the last of equal keys wins. */
export function keyPolicy(key: SqlType, { settings }: BindContext, { name }: CallSite): boolean {
  if (containsType(key, ({ kind }) => kind === "map")) {
    throw typeMismatch(
      "INVALID_MAP_KEY_TYPE",
      name,
      `a map's key cannot be or hold a map, and ${quoteType(key)} does.`,
    );
  }
  return settings.get(DUPLICATE_POLICY)?.toUpperCase() === "LAST_WIN";
}

/** Makes a map of the call's type, and checks its keys. */
export function mapBuilder({ type, options: lastWins, mode }: Call): (keys: Items, values: Items) => MapValue {
  const keyType = (type as MappingType).key;
  const identity = identityOf(keyType);
  return (givenKeys, givenValues) => {
    const keys: Value[] = [];
    const values: Value[] = [];
    const positions = new Map<unknown, number>();
    for (const [index, key] of givenKeys.entries()) {
      if (key === null) throw new SparkError("NULL_MAP_KEY", "A map's key cannot be NULL.");
      const position = positions.get(identity(key)) ?? keys.length;
      if (position < keys.length && !lastWins) {
        const reason = `The map has the key ${prettyText(keyType, mode)(key)} twice. Set ${DUPLICATE_POLICY} to LAST_WIN to keep the last value.`;
        throw new SparkError("DUPLICATED_MAP_KEY", reason);
      }
      positions.set(identity(key), position);
      keys[position] = key === 0 ? 0 : key;
      values[position] = givenValues[index];
    }
    return { keys, values };
  };
}

export const withKeyType = (map: Expr, key: SqlType, context: BindContext): Expr =>
  context.cast(map, { ...(map.type as MappingType), key });

/** Brings a map's keys, and the key in the second argument, to one type. */
export function coerceKey(site: CallSite, context: BindContext): Expr[] {
  const [first, key] = plainArguments(site);
  const map = castArgument(site.name, 0, first, P.withoutFallbacks(P.map), context);
  const type = memberType((map.type as MappingType).key, key.type, site, context);
  if (!type) {
    const reason = `a key of the type ${quoteType(key.type)} does not go with ${quoteType(map.type)}.`;
    throw typeMismatch("MAP_FUNCTION_DIFF_TYPES", site.name, reason);
  }
  checkOrderable(site.name, type);
  return [withKeyType(map, type, context), context.cast(key, type)];
}
