// The type of a call, with any FILTER and OVER.
import type { Named } from "../../columns/cast.js";
import type { NullOf, Present, Settled, Shown } from "../../columns/static-types.js";
import type { Decimal } from "../../types/decimal.js";
import type { Builtin, BuiltinResult, Signature } from "./builtins.js";
import type { CastNulls, Each, Evaluate } from "./expressions.js";
import type { IsQuery } from "./queries.js";
import type { RowOfRuns } from "./rows.js";
import type { AnyScope, GroupAt, Regrouped, Unknowable } from "./scope.js";
import type { ItemRuns } from "./select.js";
import type { Before, Clause, Deeper, Has, IsNever, List, Split } from "./text.js";
import type { Arithmetic, Common, MayBeNull, Plain } from "./values.js";

/** The arguments, also as `substring(s FROM 2 FOR 3)` and `trim('x' FROM s)` give them. */
type ArgumentTexts<Text> = Text extends ""
  ? []
  : Text extends `DISTINCT ${infer Rest}`
    ? Split<Rest, " , ">
    : Text extends `${infer First} ; FROM ${infer Rest}`
      ? [First, ...Split<Rest, " FOR ">]
      : Split<Text, " , ">;

/** Their first argument is a word such as DAY. */
export type TakesUnit<Name, Text> = Name extends "extract" | "timestampadd" | "timestampdiff" | "timediff"
  ? true
  : [Name, Text] extends ["dateadd" | "date_add" | "datediff" | "date_diff", `${string} , ${string} , ${string}`]
    ? true
    : false;

type CastType<Type extends string> =
  Lowercase<Type> extends `@${infer Name} #${number}`
    ? Named<`${Name}()`>
    : Lowercase<Type> extends `@array = $${infer Element} =`
      ? Named<`array<${Element}>`>
      : Named<Lowercase<Type> extends `@${infer Name}` ? Name : "">;

type Inner<V> = unknown extends V ? unknown : Present<V> | NullOf<V>;

/** An index past the end is an error, but a missing key gives null. */
export type ElementAt<V> = unknown extends V
  ? unknown
  : [Present<V>] extends [readonly (infer Element)[] | ReadonlySet<infer Element>]
    ? Present<V> extends { readonly 0: unknown }
      ? unknown
      : Inner<Element> | NullOf<V>
    : [Present<V>] extends [ReadonlyMap<unknown, infer Value>]
      ? Inner<Value> | null
      : string extends keyof Present<V>
        ? Inner<Present<V>[keyof Present<V>]> | null
        : unknown;

export type Exploded<V> = [Present<V>] extends [readonly (infer Element)[] | ReadonlySet<infer Element>]
  ? Inner<Element>
  : unknown;

type NullIfAll<Values extends List> = false extends {
  [I in keyof Values]: null extends MayBeNull<Values[I]> | NullOf<Values[I]> ? true : false;
}[number]
  ? never
  : null;

type NullIfAllAbsent<Values extends List> = NullIfAll<{
  [I in keyof Values]: Present<Values[I]> extends List ? 0 | NullOf<Values[I]> : Values[I];
}>;

type OneOf<V> = Shown<Common<V> | NullOf<V>>;

/** Functions whose types no exported signature states for SQL. */
interface Special<A extends List> extends Record<"grouping" | "grouping_id", number> {
  coalesce: Common<A[number]> | NullIfAllAbsent<A>;
  ifnull: this["coalesce"];
  nvl: this["coalesce"];
  greatest: this["coalesce"];
  least: this["coalesce"];
  if: OneOf<A[1] | A[2]>;
  nvl2: this["if"];
  lag: OneOf<A[0] | (A extends [unknown, unknown, infer Fallback] ? Fallback : null)>;
  lead: this["lag"];
  mod: Arithmetic<A[number]>;
  element_at: ElementAt<A[0]> | NullOf<A[1]>;
  try_element_at: ElementAt<A[0]> | null;
  explode: Exploded<A[0]>;
  explode_outer: Exploded<A[0]> | null;
}

type Conversion = "string" | "int" | "double" | "float" | "boolean" | "date" | "timestamp";

export type Call<
  Name,
  Text extends string,
  Clauses extends string,
  S extends AnyScope,
  Depth extends string,
> = Name extends "count"
  ? number
  : Name extends "cast" | "try_cast"
    ? Text extends `${infer Value} AS ${infer Type}`
      ? CastType<Type> | CastNulls<Evaluate<Value, S, Deeper<Deeper<Depth>>>> | (Name extends "try_cast" ? null : never)
      : unknown
    : Name extends Conversion
      ? Named<Name> | CastNulls<Evaluate<Text, S, Deeper<Deeper<Depth>>>>
      : [Name, IsQuery<Text>] extends ["exists", true]
        ? boolean
        : Name extends "struct"
          ? Struct<ItemRuns<Split<Text, " , ">, S, Deeper<Deeper<Depth>>>>
          : TakesUnit<Name, Text> extends true
            ? WithUnit<Name, ArgumentTexts<Text>, S, Deeper<Depth>>
            : [Name, Clauses] extends ["percentile_cont" | "percentile_disc", `WITHIN #${infer Rest}`]
              ? Percentile<GroupAt<Before<Rest, " ">, S["context"]>, S, Depth> | IfEmpty<Clauses, S>
              : Name extends keyof Special<List>
                ? Special<Each<ArgumentTexts<Text>, S, Depth>>[Name]
                : Builtin<Name> extends infer F extends Signature
                  ? F[0] extends "generator"
                    ? unknown
                    : Settled<
                        BuiltinResult<F, Each<ArgumentTexts<Text>, ScopeOfArguments<F[0], Clauses, S>, Depth>>,
                        IfEmpty<Clauses, S>
                      >
                  : unknown;

type Percentile<Order extends string, S extends AnyScope, Depth extends string> =
  Evaluate<Before<Clause<Order, "ORDER">, " @">, S, Deeper<Deeper<Depth>>> extends infer V
    ? unknown extends Arithmetic<V>
      ? unknown
      : number | NullOf<V>
    : never;

type Struct<Runs extends List> = IsNever<Unknowable<Runs[number]>> extends true ? RowOfRuns<Runs> : unknown;

type WithUnit<Name, Texts, S extends AnyScope, Depth extends string> = Texts extends [
  infer Unit extends string,
  ...infer Others,
]
  ? Name extends `${string}add`
    ? Plain<Each<Others, S, Depth>[1]> extends Date | null | undefined
      ? Date | NullOf<Each<Others, S, Depth>[number]>
      : unknown
    : Name extends "extract"
      ? Extracted<Lowercase<Unit>> | NullOf<Each<Others, S, Depth>[number]>
      : number | NullOf<Each<Others, S, Depth>[number]>
  : unknown;

/** Seconds have a fraction. */
type Extracted<Unit> = Unit extends `$s${string}` ? Decimal : Unit extends `$${string}` ? number : unknown;

/** An aggregate reads the rows as they were before any key was totalled over. */
type ScopeOfArguments<Kind, Clauses extends string, S extends AnyScope> = [Kind, Has<Clauses, "OVER">] extends [
  "aggregate",
  false,
]
  ? Regrouped<S, "groups">
  : S;

/** Null if the aggregate may have no rows to read. */
type IfEmpty<Clauses extends string, S extends AnyScope> =
  Has<Clauses, "FILTER"> extends true
    ? null
    : Clauses extends `${string}OVER ${infer Window}`
      ? IfFrameIsEmpty<Lowercase<Clause<WindowText<Window, S>, "FRAME">>>
      : S["grouping"] extends "whole"
        ? null
        : never;

/** A window that is not found is taken to have a frame that can be empty. */
type WindowText<Window extends string, S extends AnyScope> = Window extends `#${infer Index}`
  ? GroupAt<Index, S["context"]> extends `$${infer Name}`
    ? WindowText<Lowercase<Name>, S>
    : GroupAt<Index, S["context"]>
  : Lowercase<` ${Clause<S["select"], "WINDOW">} `> extends `${string} $${Window} as #${infer Index} ${string}`
    ? GroupAt<Index, S["context"]>
    : "; FRAME UNREAD";

type Bound<Side extends string> = "$current @row" | `${"$unbounded" | "0" | "0.5" | "interval"} @${Side}`;

/** A frame that holds the current row is never empty. */
type IfFrameIsEmpty<Frame> = Frame extends
  "" | Bound<"preceding"> | `between ${Bound<"preceding">} and ${Bound<"following">}`
  ? never
  : null;
