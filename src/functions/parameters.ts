import type { Decimal } from "../types/decimal.js";
import * as T from "../types/sql-type.js";
import type { SqlType } from "../types/sql-type.js";
import type { MapValue, Value, Whole } from "../types/value.js";

/**
 * What a function takes in one position. `V` is the engine value that its code gets, and `Js` the TypeScript type
 * of the columns that fit.
 */
export interface Parameter<V = unknown, Js = unknown> {
  /** For errors, such as `STRING` or `NUMERIC`. */
  readonly expected: string;
  /** Types that are taken as they are. */
  readonly accepts: (type: SqlType) => boolean;
  /** Any other argument gets the first of these that Spark casts it to implicitly. */
  readonly fallbacks: readonly SqlType[];
  readonly isOptional?: boolean;
  readonly isRest?: boolean;
  /** It must be foldable, and is folded to a literal. In TypeScript it is then a plain value, not a column. */
  readonly isConstant?: boolean;
  /** All arguments so marked are cast to their common type. */
  readonly isCommon?: boolean;
  /** Spark casts nothing to it but NULL. Typed calls still do, since TypeScript cannot tell one number type from another. */
  readonly isUncast?: boolean;
  /** For a named argument, as in `mask(s, upperChar => 'Q')`. */
  readonly name?: string;
  /** Stands in for an optional argument that is left out, and so shows in the column's name, as in Spark. */
  readonly fallbackValue?: Value;
  /** These two are never set: they carry the types. */
  readonly heldType?: V;
  readonly acceptedType?: Js;
}

export function ofTypes<V, Js>(...types: SqlType[]): Parameter<V, Js> {
  const accepts = (type: SqlType): boolean =>
    types.some((own) => (T.isNested(own) ? T.sameType(own, type) : own.kind === type.kind));
  return { expected: types.map(T.typeSql).join(" or "), accepts, fallbacks: types };
}

export function matching<V, Js>(
  expected: string,
  accepts: (type: SqlType) => boolean,
  ...fallbacks: SqlType[]
): Parameter<V, Js> {
  return { expected, accepts, fallbacks };
}

export const boolean = ofTypes<boolean, boolean>(T.BOOLEAN);
export const int = ofTypes<number, number | bigint>(T.INT);
export const long = ofTypes<Whole, number | bigint>(T.LONG);
export const double = ofTypes<number, number | bigint | Decimal>(T.DOUBLE);
export const string = ofTypes<string, string>(T.STRING);
export const binary = ofTypes<Uint8Array, Uint8Array | string>(T.BINARY);
export const date = ofTypes<number, string | Date>(T.DATE);
export const timestamp = ofTypes<Whole, string | Date>(T.TIMESTAMP);
export const anyTimestamp = ofTypes<Whole, string | Date>(T.TIMESTAMP, T.TIMESTAMP_NTZ);
export const numeric = matching<Whole, number | bigint | Decimal>("NUMERIC", T.isNumeric, T.DOUBLE);
export const integral = matching<Whole, number | bigint>("INTEGRAL", T.isIntegral, T.INT);
export const array = matching<readonly Value[], readonly unknown[] | ReadonlySet<unknown>>(
  "ARRAY",
  ({ kind }) => kind === "array",
  T.arrayType(T.NULL),
);
export const map = matching<MapValue, object>("MAP", ({ kind }) => kind === "map", T.mapType(T.NULL, T.NULL));
export const struct = matching<readonly Value[], object>("STRUCT", ({ kind }) => kind === "struct");
export const any = matching<Value, unknown>("ANY", () => true);
export const orderable = matching<Value, unknown>(
  "an orderable type",
  (type) => !T.containsType(type, ({ kind }) => kind === "map" || kind === "calendarInterval"),
);

export const optional = <P extends Parameter>(
  parameter: P,
  fallbackValue?: Value,
): P & { readonly isOptional: true } => ({ ...parameter, isOptional: true, fallbackValue });
/** Any number of arguments, or none. Only the last parameter. */
export const rest = <P extends Parameter>(parameter: P): P & { readonly isRest: true } => ({
  ...parameter,
  isRest: true,
});
export const constant = <P extends Parameter>(parameter: P): P & { readonly isConstant: true } => ({
  ...parameter,
  isConstant: true,
});
export const common = <P extends Parameter>(parameter: P): P & { readonly isCommon: true } => ({
  ...parameter,
  isCommon: true,
});
export const named = <P extends Parameter>(name: string, parameter: P): P => ({ ...parameter, name });
export const uncast = <P extends Parameter>(parameter: P): P => ({ ...parameter, isUncast: true });
/** Where Spark refuses a NULL that has no type. */
export const withoutFallbacks = <P extends Parameter>(parameter: P): P => ({ ...parameter, fallbacks: [] });
