// The columns that FROM gives.
import type { Present } from "../../columns/static-types.js";
import type { Exploded } from "./calls.js";
import type { Each, Evaluate } from "./expressions.js";
import type { Missing, NoSuchView, UnknownNames } from "./faults.js";
import type { IsQuery, Query, Stacked } from "./queries.js";
import type {
  AnyColumn,
  AnyContext,
  AnyTable,
  AsTable,
  GroupAt,
  Inside,
  InTable,
  IsOrdered,
  KeyOf,
  OpenColumns,
  OpenTable,
  OrNull,
  Scope,
  SqlColumn,
  Table,
  Unknowable,
  Unquoted,
  ValueIn,
  Visible,
  WithKey,
  Without,
} from "./scope.js";
import type { Before, Clause, Deeper, Has, IsNever, List, Split, TooDeep, Unread } from "./text.js";
import type { Common } from "./values.js";

export type NoTable = Table<[]>;

export type RowScope<C, From> = Scope<C, From, "", never, "groups">;

type NamesIn<Tokens, C extends AnyContext> = {
  [I in keyof Tokens]: Tokens[I] extends `${"$" | "@"}${infer Word}` ? Unquoted<Word, C> : never;
};

/** The names in a group such as `(a, b)`. */
export type NameList<Index, C extends AnyContext> = NamesIn<Split<GroupAt<Index, C>, " , ">, C>;

export type Renamed<Runs extends List, Names> = {
  [I in keyof Names]: [IsOrdered<Runs>, Runs[I & keyof Runs]] extends [true, infer Column extends AnyColumn]
    ? SqlColumn<"", Names[I] & string, Column["value"], Column["kind"] extends "optional" ? "optional" : "plain">
    : SqlColumn<"", Names[I] & string, unknown>;
};

type AllInTable<Runs, Name> = { [I in keyof Runs]: InTable<Runs[I], Name> };

type Aliased<T extends AnyTable, Alias, C extends AnyContext> = Alias extends ""
  ? T
  : Alias extends `${"" | "AS "}@${infer Name}`
    ? Name extends `${infer Word} #${infer Index extends `${number}`}`
      ? Word extends `${string} ${string}`
        ? undefined
        : Table<AllInTable<Renamed<T["runs"], NameList<Index, C>>, KeyOf<Word, C>>, T["faults"]>
      : Name extends `${string} ${string}`
        ? undefined
        : Table<AllInTable<T["runs"], KeyOf<Name, C>>, T["faults"]>
    : undefined;

type ViewNamed<Key, Tables> = Tables extends [Key, infer Runs] ? Runs : never;

/** A name with dots is a table or a file, of which nothing is known. */
export type View<Name extends string, C extends AnyContext> = Name extends `${string}.${infer Last}`
  ? Table<[OpenColumns<KeyOf<Last, C>>]>
  : IsNever<ViewNamed<KeyOf<Name, C>, C["tables"]>> extends false
    ? Table<AllInTable<ViewNamed<KeyOf<Name, C>, C["tables"]>, KeyOf<Name, C>>>
    : Table<
        [OpenColumns<KeyOf<Name, C>>],
        string extends Extract<C["tables"], List>[0] ? never : NoSuchView<Unquoted<Name, C>>
      >;

type Source<Token, C extends AnyContext, Depth extends string> = Token extends `$${infer Name}`
  ? View<Name, C>
  : Token extends `#${infer Index}`
    ? IsQuery<GroupAt<Index, C>> extends true
      ? Query<GroupAt<Index, C>, C, Deeper<Depth>>
      : From<GroupAt<Index, C>, C, Deeper<Depth>>
    : Token extends `range#${string}`
      ? Table<[SqlColumn<"", "id", number>]>
      : OpenTable;

/** A source with any alias, or `undefined` if there is more to it. */
type Relation<Text, C extends AnyContext, Depth extends string> = Text extends `${infer Token} ${infer Alias}`
  ? Aliased<AsTable<Source<Token, C, Depth>>, Alias, C>
  : Source<Text, C, Depth>;

type Nullable<T extends AnyTable, Runs = T["runs"]> = Table<
  { [I in keyof Runs]: OrNull<Runs[I]> },
  T["faults"],
  OrNull<T["hidden"]>
>;

type KeyValue<Side extends AnyTable, Key> =
  IsNever<WithKey<Visible<Side>, Key>> extends true ? unknown : ValueIn<WithKey<Visible<Side>, Key>>;

/** A key is the left side's, or the right side's in a right join. In a full join it is whichever is there. */
type SharedKey<Name extends string, L extends AnyTable, R extends AnyTable, Kind extends string> =
  WithKey<Visible<Has<Kind, "RIGHT"> extends true ? R : L>, Lowercase<Name>> extends infer Own extends AnyColumn
    ? IsNever<Own> extends true
      ? OpenColumns
      : Has<Kind, "FULL"> extends true
        ? SqlColumn<"", Own["name"], EitherKey<Own["value"] | KeyValue<R, Lowercase<Name>>>>
        : Own
    : never;

type EitherKey<V> = Common<V> | ([V] extends [Present<V>] ? never : null);

type SharedKeys<Names, L extends AnyTable, R extends AnyTable, Kind extends string> = {
  [I in keyof Names]: EachKey<Names[I], L, R, Kind>;
};

type EachKey<Name, L extends AnyTable, R extends AnyTable, Kind extends string> = Name extends string
  ? SharedKey<Name, L, R, Kind>
  : never;

type KeyFaults<Name, Side extends AnyTable> = Name extends string ? Missing<Name, [Name], Side> : never;

/** `Keys` are the names that USING or NATURAL gives once, before the other columns. */
type Joined<
  L extends AnyTable,
  R extends AnyTable,
  Kind extends string,
  Keys extends List,
  Left extends AnyTable = Has<Kind, "RIGHT" | "FULL"> extends true ? Nullable<L> : L,
  Right extends AnyTable = Has<Kind, "LEFT" | "FULL"> extends true ? Nullable<R> : R,
  Shared = { readonly key: Lowercase<Keys[number] & string> },
> = Table<
  [
    ...SharedKeys<Keys, L, R, Kind>,
    ...Without<Left["runs"], Shared>,
    ...(Has<Kind, "SEMI" | "ANTI"> extends true ? [] : Without<Right["runs"], Shared>),
  ],
  L["faults"] | R["faults"] | KeyFaults<Keys[number], L> | KeyFaults<Keys[number], R>,
  Left["hidden"] | Right["hidden"] | Extract<Visible<Left> | Visible<Right>, Shared>
>;

type KeysOf<Side extends AnyTable> = Extract<Visible<Side>, AnyColumn>["key"];

type NaturalJoin<L extends AnyTable, R extends AnyTable, Kind extends string> =
  IsNever<Unknowable<Visible<L> | Visible<R>>> extends true
    ? Joined<L, R, Kind, Without<[Extract<KeysOf<L>, KeysOf<R>>], never>>
    : OpenTable<L["faults"] | R["faults"]>;

type WithFaults<T extends AnyTable, Faults> = Table<T["runs"], T["faults"] | Faults, T["hidden"]>;

type Join<
  L extends AnyTable,
  R,
  Kind extends string,
  Text extends string,
  C extends AnyContext,
  Depth extends string,
> = R extends AnyTable
  ? Has<Kind, "NATURAL"> extends true
    ? NaturalJoin<L, R, Kind>
    : Text extends `${string} USING #${infer Index}`
      ? Index extends `${number}`
        ? Joined<L, R, Kind, NameList<Index, C>>
        : undefined
      : Text extends `${string} ON ${infer Condition}`
        ? Has<Condition, "ON" | "USING" | "PIVOT" | "UNPIVOT"> extends true
          ? undefined
          : WithFaults<
              Joined<L, R, Kind, []>,
              UnknownNames<Condition, RowScope<C, Joined<L, R, "", []>>, Deeper<Depth>>
            >
        : Joined<L, R, Kind, []>
  : undefined;

type RightSide<
  Text,
  L extends AnyTable,
  C extends AnyContext,
  Depth extends string,
> = Text extends `LATERAL ${infer Own}` ? Relation<Own, Inside<C, L>, Depth> : Relation<Text, C, Depth>;

type AddPart<
  L extends AnyTable,
  Kind extends string,
  Text extends string,
  C extends AnyContext,
  Depth extends string,
> = Join<L, RightSide<Before<Before<Text, " ON ">, " USING ">, L, C, Deeper<Depth>>, Kind, Text, C, Depth>;

/** One part that cannot be read may reshape all the others, as PIVOT does. */
type Joins<Parts, L, C extends AnyContext, Depth extends string> = L extends AnyTable
  ? Parts extends [infer Part extends string, ...infer Others]
    ? Part extends Unread | `${string}VALUES ${string}`
      ? OpenTable
      : Part extends `${infer Kind}JOIN ${infer Text}`
        ? Joins<Others, AddPart<L, Kind, Text, C, Depth>, C, Depth>
        : Joins<Others, AddPart<L, "", Part, C, Depth>, C, Depth>
    : L
  : OpenTable;

type Cells<Values> = { [I in keyof Values]: SqlColumn<"", "", Values[I], "unnamed"> };

type RowTexts<Row, C extends AnyContext> = Row extends `#${infer Index extends `${number}`}`
  ? Split<GroupAt<Index, C>, " , ">
  : [Row];

type InlineRows<Rows, C extends AnyContext, Depth extends string> = {
  [I in keyof Rows]: Rows[I] extends Unread
    ? [OpenColumns]
    : Cells<Each<RowTexts<Rows[I], C>, RowScope<C, NoTable>, Depth>>;
};

/** `VALUES (1, 'a'), (2, 'b') AS t (n, s)`. */
export type InlineTable<Text extends string, C extends AnyContext, Depth extends string> =
  Before<Before<Text, " AS @">, " @"> extends infer Rows extends string
    ? Text extends `${Rows}${infer Alias}`
      ? Aliased<
          AsTable<Table<Stacked<InlineRows<Split<Rows, " , ">, C, Deeper<Depth>>>>>,
          Alias extends ` ${infer Trimmed}` ? Trimmed : "",
          C
        > extends infer T extends AnyTable
        ? T
        : OpenTable
      : never
    : never;

export type From<Text extends string, C extends AnyContext, Depth extends string> = Depth extends TooDeep
  ? OpenTable
  : Text extends ""
    ? NoTable
    : Text extends `VALUES ${infer Rows}`
      ? InlineTable<Rows, C, Depth>
      : Joins<Split<Text, " , ">, NoTable, C, Depth>;

/** `LATERAL VIEW [OUTER] explode(array) t AS name`. Any other form adds open columns. */
type Generated<
  Text extends string,
  L extends AnyTable,
  C extends AnyContext,
  Depth extends string,
> = Text extends `${"" | "OUTER "}explode#${infer Index} @${infer Alias} AS @${infer Name}`
  ? Name extends `${string} ${string}`
    ? OpenColumns<KeyOf<Alias, C>>
    : SqlColumn<
        KeyOf<Alias, C>,
        Unquoted<Name, C>,
        | Exploded<Evaluate<GroupAt<Index, C>, RowScope<C, L>, Deeper<Depth>>>
        | (Has<Text, "OUTER"> extends true ? null : never)
      >
  : OpenColumns;

export type WithLateralViews<
  Select extends string,
  L extends AnyTable,
  C extends AnyContext,
  Depth extends string,
> = Select extends `${string}; VIEW ${infer Later}`
  ? WithLateralViews<
      Later,
      Table<[...L["runs"], Generated<Clause<Select, "VIEW">, L, C, Depth>], L["faults"], L["hidden"]>,
      C,
      Depth
    >
  : L;
