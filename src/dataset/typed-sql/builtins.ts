// SQL's functions have the types of the exported ones, whose names differ only by camel case.
import type { ColumnFunction } from "../../columns/column-function.js";
import type { Arguments, Arity, Result } from "../../columns/function-types.js";
import type { Held } from "../../columns/static-types.js";
import type * as aggregate from "../../functions/aggregate/index.js";
import type * as collection from "../../functions/collection/index.js";
import type * as datetime from "../../functions/datetime/index.js";
import type * as math from "../../functions/math/index.js";
import type * as operators from "../../functions/operators/index.js";
import type * as string from "../../functions/string/index.js";
import type { IsNever, List } from "./text.js";
import type { Arithmetic, Plain } from "./values.js";

type Exported = typeof aggregate & typeof collection & typeof datetime & typeof math & typeof operators & typeof string;

/** SQL's names that have no export of their own. */
interface Synonyms extends Record<"len" | "char_length" | "character_length", "length"> {
  any: "boolOr";
  chr: "char";
  curdate: "currentDate";
  date_diff: "datediff";
  dateadd: "dateAdd";
  lcase: "lower";
  now: "currentTimestamp";
  position: "locate";
  printf: "formatString";
  random: "rand";
  regexp: "rlike";
  regexp_like: "rlike";
  substr: "substring";
  to_varchar: "toChar";
  typeof: "typeOf";
  ucase: "upper";
}

type CamelCase<Name> = Name extends `${infer First}_${infer Rest}` ? `${First}${Capitalize<CamelCase<Rest>>}` : Name;

/** The function's kind, parameters, result rule and nullability, or `undefined` if it has no plain signature. */
export type Builtin<Name> = (Name extends keyof Synonyms ? Synonyms[Name] : CamelCase<Name>) extends infer Key extends
  keyof Exported
  ? Exported[Key] extends ColumnFunction<infer Kind, infer P, infer R, infer N>
    ? [kind: Kind, parameters: P, rule: R, nullability: N]
    : undefined
  : undefined;

export type Signature = [kind: string, parameters: List, rule: unknown, nullability: string];

type AsColumns<Values extends List> = { [I in keyof Values]: Held<Plain<Values[I]>, never> };

/** SQL casts an argument that TypeScript would refuse. A result that depends on the argument is then not known. */
type IsKnown<F extends Signature, Values extends List> = F[2] extends {
  givenType?: { arithmetic: unknown };
  kind: "computed";
}
  ? unknown extends Arithmetic<Values[number]>
    ? false
    : true
  : F[2] extends { kind: "computed" | "argument" | "common" } | { of: unknown }
    ? AsColumns<Values> extends Arguments<F[1], AsColumns<Values>>
      ? true
      : false
    : true;

/** Some functions have longer forms in SQL, with other results. */
export type BuiltinResult<F extends Signature, Values extends List> = [AsColumns<Values>, IsKnown<F, Values>] extends [
  Arity<F[1]>,
  true,
]
  ? OrUnknown<Result<F[0], F[1], F[2], F[3], AsColumns<Values>>>
  : unknown;

/** A bare NULL has no type for a result to follow. */
type OrUnknown<V> = IsNever<V> extends true ? unknown : V;
