// The type of an expression. A group is flat, so it is cut at its loosest operator, and then each part is.
import type { Named } from "../../columns/cast.js";
import type { Base, Held, NullOf } from "../../columns/static-types.js";
import type { Decimal } from "../../types/decimal.js";
import type { Call, ElementAt } from "./calls.js";
import type { IsQuery, Query } from "./queries.js";
import type {
  AnyScope,
  AnyTable,
  Find,
  FindLocal,
  GroupAt,
  Inside,
  IsOrdered,
  KeyOf,
  Member,
  PathOf,
  Scope,
  Unquoted,
  ValueIn,
} from "./scope.js";
import type { Deeper, Has, IsNever, List, Split, TooDeep } from "./text.js";
import type {
  Arithmetic,
  Common,
  Concatenation,
  IntervalConstant,
  Quotient,
  Scalar,
  Sum,
  Tested,
  WholeConstant,
  WholeQuotient,
} from "./values.js";

export type Each<Texts extends List, S extends AnyScope, Depth extends string> = {
  [I in keyof Texts]: Evaluate<Texts[I], S, Deeper<Depth>>;
};

type Operands<Text, Operator extends string, S extends AnyScope, Depth extends string> = Each<
  Split<Text, ` ${Operator} `>,
  S,
  Depth
>;

export type Evaluate<Text, S extends AnyScope, Depth extends string> = Depth extends TooDeep
  ? unknown
  : Text extends `${string} ${string}`
    ? Condition<Text, S, Depth>
    : Primary<Text, S, Depth>;

/** `a BETWEEN b AND c` is cut at its AND like any other, which gives the right nulls. */
type Condition<Text extends string, S extends AnyScope, Depth extends string> =
  Has<Text, "AND"> extends true
    ? Tested<Operands<Text, "AND", S, Depth>[number]>
    : Text extends `NOT ${infer Negated}`
      ? Tested<Evaluate<Negated, S, Deeper<Depth>>>
      : Has<Text, "IS"> extends true
        ? boolean
        : Text extends `${infer Item} IN ${infer Set}`
          ? Tested<Evaluate<Item, S, Deeper<Depth>> | Members<Set, S, Deeper<Depth>>>
          : Has<Text, "="> extends true
            ? Tested<Operands<Text, "=", S, Depth>[number]>
            : Has<Text, "<=>"> extends true
              ? boolean
              : Terms<Text, S, Depth>;

type Terms<Text extends string, S extends AnyScope, Depth extends string> =
  Has<Text, "&"> extends true
    ? Arithmetic<Operands<Text, "&", S, Depth>[number]>
    : Has<Text, "+"> extends true
      ? Has<Text, "||"> extends true
        ? unknown
        : Sum<Operands<Text, "+", S, Depth>>
      : Has<Text, "||"> extends true
        ? Concatenation<Operands<Text, "||", S, Depth>[number]>
        : Factors<Text, S, Depth>;

type Factors<Text extends string, S extends AnyScope, Depth extends string> =
  Has<Text, "DIV"> extends true
    ? Has<Text, "*" | "/"> extends true
      ? unknown
      : WholeQuotient<Operands<Text, "DIV", S, Depth>[number]>
    : Has<Text, "/"> extends true
      ? Quotient<Operands<Text, "/", S, Depth>[number]>
      : Has<Text, "*"> extends true
        ? Arithmetic<Operands<Text, "*", S, Depth>[number]>
        : Text extends `SIGN ${infer Unsigned}`
          ? Arithmetic<Evaluate<Unsigned, S, Deeper<Depth>>>
          : Text extends `${infer Name}#${infer Index} ${infer Clauses extends `${"WITHIN" | "FILTER" | "OVER"} ${string}`}`
            ? Clauses extends `${infer Own} :: ${infer Casts}`
              ? Suffixed<Call<Name, GroupAt<Index, S["context"]>, Own, S, Deeper<Depth>>, `:: ${Casts} `, S["context"]>
              : Call<Name, GroupAt<Index, S["context"]>, Clauses, S, Depth>
            : Text extends `${infer First} ${infer Suffixes}`
              ? Suffixed<Primary<First, S, Deeper<Depth>>, `${Suffixes} `, S["context"]>
              : unknown;

/** A value, then any of `::type`, `.field` and `[key]`. */
type Suffixed<V, Suffixes, C extends AnyScope["context"]> = Suffixes extends ""
  ? V
  : Suffixes extends `:: ${infer Type} ${infer Rest}`
    ? Rest extends `#${string} ${infer After}`
      ? Suffixed<Named<`${Type}()`> | CastNulls<V>, After, C>
      : Suffixed<Named<Type> | CastNulls<V>, Rest, C>
    : Suffixes extends `.${infer Field} ${infer Rest}`
      ? Suffixed<Member<V, Unquoted<Field, C>>, Rest, C>
      : Suffixes extends `ITEM#${infer Index} ${infer Rest}`
        ? Suffixed<ElementAt<V> | (GroupAt<Index, C> extends "0" ? never : null), Rest, C>
        : unknown;

/** Arrays are never stored as NULL. */
export type CastNulls<V> = NullOf<V> | (V extends Scalar | List | null | undefined ? never : null);

interface Constants {
  "0": WholeConstant;
  "0.5": number;
  "'": string;
  TRUE: boolean;
  NULL: null;
  DECIMAL: Decimal;
  BINARY: Uint8Array;
  TIMESTAMP: Date;
  INTERVAL: IntervalConstant;
}

/** Functions that may be written without parentheses. */
export interface BareFunctions extends Record<"current_date" | "current_user" | "session_user" | "user", string> {
  current_timestamp: Date;
  grouping__id: number;
}

type Primary<Token, S extends AnyScope, Depth extends string> = Token extends keyof Constants
  ? Constants[Token]
  : Token extends `$${infer Name}`
    ? NameValue<Name, S, Depth>
    : Token extends `${infer Label}#${infer Index}`
      ? Label extends ""
        ? Parenthesized<GroupAt<Index, S["context"]>, S, Depth>
        : Label extends "CASE"
          ? Case<GroupAt<Index, S["context"]>, S, Depth>
          : Call<Label, GroupAt<Index, S["context"]>, "", S, Depth>
      : Token extends `${":" | "?"}${infer Key}`
        ? ParameterAt<S["context"]["statement"]["parameters"], Key>
        : unknown;

type ParameterAt<Given, Key> = Key extends keyof Given ? Parameter<Given[Key]> : unknown;

type Parameter<P> = P extends Held ? unknown : P extends Scalar ? Base<P> : P extends null | undefined ? null : unknown;

/** A name means a column, or else a function, an earlier item or a column of an outer query. */
type NameValue<Name, S extends AnyScope, Depth extends string, Path = PathOf<Name, S["context"]>> =
  IsNever<FindLocal<Path, S["from"]>> extends false
    ? ValueIn<FindLocal<Path, S["from"]>> | (S["grouping"] extends "subtotals" ? null : never)
    : KeyOf<Name, S["context"]> extends infer Key
      ? Key extends keyof BareFunctions
        ? BareFunctions[Key]
        : IsNever<Extract<S["aliases"], [Key, string]>> extends false
          ? Evaluate<
              Extract<S["aliases"], [Key, string]>[1],
              Scope<S["context"], S["from"], S["select"], Exclude<S["aliases"], [Key, string]>, S["grouping"]>,
              Deeper<Depth>
            >
          : IsNever<Find<Path, S["context"]["outer"]>> extends false
            ? ValueIn<Find<Path, S["context"]["outer"]>>
            : unknown
      : never;

type OnlyColumn<T extends AnyTable> = [T["runs"], IsOrdered<T["runs"]>] extends [[infer Column], true]
  ? ValueIn<Column>
  : unknown;

type Subquery<Text, S extends AnyScope, Depth extends string> = OnlyColumn<
  Query<Text, Inside<S["context"], S["from"]>, Deeper<Deeper<Deeper<Depth>>>>
>;

/** A subquery may give no row, and its value is passed on as null even where it was optional. */
type Parenthesized<Text extends string, S extends AnyScope, Depth extends string> =
  IsQuery<Text> extends true
    ? Subquery<Text, S, Depth> | null
    : Has<Text, ","> extends true
      ? unknown
      : Evaluate<Text, S, Deeper<Depth>>;

type Members<Set, S extends AnyScope, Depth extends string> = Set extends `#${infer Index extends `${number}`}`
  ? IsQuery<GroupAt<Index, S["context"]>> extends true
    ? Subquery<GroupAt<Index, S["context"]>, S, Depth>
    : Operands<GroupAt<Index, S["context"]>, ",", S, Depth>[number]
  : unknown;

type Branches<Clause, S extends AnyScope, Depth extends string> = Clause extends `${"THEN" | "ELSE"} ${infer Value}`
  ? Evaluate<Value, S, Deeper<Depth>>
  : Clause extends "UNREAD"
    ? unknown
    : never;

type Case<Text extends string, S extends AnyScope, Depth extends string> =
  Branches<Split<Text, " ; ">[number], S, Depth> extends infer V
    ? Common<V> | NullOf<V> | (Has<Text, "ELSE"> extends true ? never : null)
    : never;
