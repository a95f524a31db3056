// Functions that give any number of rows for each row.
import type { Expr, Literal } from "../../plan/expression.js";
import * as T from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";
import { withNullableMembers } from "../../values/coercion.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { generator } from "../define.js";
import * as P from "../parameters.js";
import { computed, type Computed } from "../results.js";
import type { GeneratorSpec } from "../specs.js";
import { elementType, holdsNulls, type Items } from "./elements.js";
import { elementSlot, entryFields } from "./lambdas.js";
import { typedAs, type Explode } from "./signatures.js";

type OfOne = GeneratorSpec<readonly [P.Parameter<unknown, object>], Computed<unknown>>;

const collection = P.named(
  "collection",
  P.matching<unknown, object>("ARRAY or MAP", ({ kind }) => kind === "array" || kind === "map"),
);

function membersOf(value: Items | MapValue | null): Items[] {
  if (value === null) return [];
  if (Array.isArray(value)) return value.map((item: Value) => [item]);
  const { keys, values } = value as MapValue;
  return keys.map((key, index) => [key, values[index]]);
}

function exploding(name: string, withPosition: boolean): OfOne {
  return {
    name,
    params: [collection],
    returns: computed(([from]) => {
      const members = from.type.kind === "map" ? entryFields(from) : [{ ...elementSlot(from), name: "col" }];
      return T.structType(withPosition ? [T.field("pos", T.INT, false), ...members] : members);
    }),
    generator: () =>
      withPosition
        ? (value: Items | MapValue | null) => membersOf(value).map((row, index) => [index, ...row])
        : membersOf,
  };
}

/**
 * A row for each element of an array, in the column `col`; or for each entry of a map, in `key` and `value`.
 * @example
 * ```sql
 * SELECT explode(array('a', 'b')) -- a ; b
 * ```
 */
export const explode = typedAs<Explode<never>>(generator(exploding("explode", false)));

/**
 * As `explode`, but an empty or NULL collection gives one row of NULLs.
 * @example
 * ```sql
 * SELECT explode_outer(filter(array(1), x -> x > 1)) -- NULL
 * ```
 */
export const explodeOuter = typedAs<Explode<null>>(generator({ ...exploding("explode_outer", false), outer: true }));

/**
 * As `explode`, with the position from 0 in a first column, `pos`.
 * @example
 * ```sql
 * SELECT posexplode(array('a', 'b')) -- 0 | a ; 1 | b
 * ```
 */
export const posexplode = generator(exploding("posexplode", true));

/**
 * As `posexplode`, but an empty or NULL collection gives one row of NULLs.
 * @example
 * ```sql
 * SELECT posexplode_outer(map_filter(map(1, 1), (k, v) -> false)) -- NULL | NULL | NULL
 * ```
 */
export const posexplodeOuter = generator({ ...exploding("posexplode_outer", true), outer: true });

const structs = P.named(
  "input",
  P.matching<unknown, object>("ARRAY of STRUCT", (type) => type.kind === "array" && type.element.kind === "struct"),
);

function inlining(name: string): OfOne {
  return {
    name,
    params: [structs],
    returns: computed(([list]) => {
      const { fields } = elementType(list) as T.RecordType;
      return T.structType(fields.map((field) => ({ ...field, nullable: field.nullable || holdsNulls(list) })));
    }),
    generator({ type }) {
      const nulls = (type as T.RecordType).fields.map(() => null);
      return (rows: readonly (Items | null)[] | null) => rows?.map((row) => row ?? nulls) ?? [];
    },
  };
}

/**
 * A row for each struct in an array, with a column for each field.
 * @example
 * ```sql
 * SELECT inline(array(struct(1, 'a'), struct(2, 'b'))) -- 1 | a ; 2 | b
 * ```
 */
export const inline = generator(inlining("inline"));

/**
 * As `inline`, but an empty or NULL array gives one row of NULLs.
 * @example
 * ```sql
 * SELECT inline_outer(slice(array(struct(1, 'a')), 2, 1)) -- NULL | NULL
 * ```
 */
export const inlineOuter = generator({ ...inlining("inline_outer"), outer: true });

const rowCount = ([count]: readonly Expr[]): number => (count as Literal).value as number;
const columnCount = (args: readonly Expr[]): number => Math.ceil((args.length - 1) / rowCount(args));

function stackedColumns(args: readonly Expr[]): T.RecordType {
  if (!(rowCount(args) > 0)) throw typeMismatch("VALUE_OUT_OF_RANGE", "stack", "the number of rows must be 1 or more.");
  const width = columnCount(args);
  const fields = Array.from({ length: width }, (_, column) => {
    const types = args
      .slice(1)
      .flatMap(({ type }, index) => (index % width === column && type.kind !== "null" ? type : []));
    const other = types.find((type) => !T.sameType(type, types[0]));
    if (!other) return T.field(`col${column}`, types.length > 1 ? withNullableMembers(types[0]) : (types[0] ?? T.NULL));
    const reason = `column ${column} has values of both ${quoteType(types[0])} and ${quoteType(other)}.`;
    throw typeMismatch("STACK_COLUMN_DIFF_TYPES", "stack", reason);
  });
  return T.structType(fields);
}

/**
 * Lays values out in a number of rows, in the columns `col0`, `col1` and so on. NULLs fill what is left.
 * @example
 * ```sql
 * SELECT stack(2, 'a', 1, 'b') -- a | 1 ; b | NULL
 * ```
 */
export const stack = generator({
  name: "stack",
  params: [P.constant(P.int), P.any, P.rest(P.any)],
  returns: computed(stackedColumns),
  generator({ args }) {
    const width = columnCount(args);
    return function* (rows: number, ...values: Value[]) {
      for (let row = 0; row < rows; row++)
        yield Array.from({ length: width }, (_, column) => values[row * width + column] ?? null);
    };
  },
});
