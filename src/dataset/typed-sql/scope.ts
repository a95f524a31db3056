// Tables, their columns, and what a name means among them.
import type { NullOf, Present } from "../../columns/static-types.js";
import type { IsNever, List, Split } from "./text.js";
import type { Scalar } from "./values.js";

/**
 * - `optional`: its key is left out of a row for NULL.
 * - `unnamed`: one column, which Spark names after its expression.
 * - `constant`: as `unnamed`, but named after its value, which could be another column's name.
 * - `open`: any number of columns of which nothing is known.
 */
type Kind = "plain" | "optional" | "unnamed" | "constant" | "open";

export interface AnyColumn<Table = string, Key = string, Name = string, Value = unknown, K = Kind> {
  /** The name of its table, in lower case. */
  readonly table: Table;
  /** Its name in lower case. */
  readonly key: Key;
  readonly name: Name;
  readonly value: Value;
  readonly kind: K;
}

export type SqlColumn<Table, Name extends string, Value, K = "plain"> = AnyColumn<
  Table,
  Lowercase<Name>,
  Name,
  Value,
  K
>;

export type OpenColumns<Table = ""> = SqlColumn<Table, "", unknown, "open">;

export interface AnyTable<Runs = List, Hidden = unknown, Faults = string> {
  /** The columns in order. The compiler does not know the order of a view's, so those are one union. */
  readonly runs: Runs;
  /** Columns that need their table's name, such as the second key of USING. */
  readonly hidden: Hidden;
  /** A sentence for each mistake in the query that gave the table. */
  readonly faults: Faults;
}

export type Table<Runs, Faults = never, Hidden = never> = AnyTable<Runs, Hidden, Faults>;

/** Spares the compiler the search through every branch for what a deferred type could be. */
export type AsTable<T> = [T] extends [infer Known extends AnyTable] ? Known : never;

export type OpenTable<Faults = never> = Table<[OpenColumns], Faults>;

/** The whole statement's groups and quoted names, and the values of its parameters. */
export interface Statement<Groups = List, Quoted = List, Parameters = unknown> {
  readonly groups: Groups;
  readonly quoted: Quoted;
  readonly parameters: Parameters;
}

/** What a query can see: a `[key, runs]` for each view or CTE, and the columns of the queries around it. */
export interface AnyContext<Source = Statement, Tables = unknown, Outer = unknown> {
  readonly statement: Source;
  readonly tables: Tables;
  readonly outer: Outer;
}

export type Context<Source, Tables, Outer> = AnyContext<Source, Tables, Outer>;

/** `whole`: there may be no rows to aggregate. `subtotals`: any column may be null for being totalled over. */
export type Grouping = "whole" | "groups" | "subtotals";

/** What an expression can see. */
export interface AnyScope<C = AnyContext, From = AnyTable, Select = string, Aliases = unknown, G = Grouping> {
  readonly context: C;
  readonly from: From;
  /** The SELECT block's text. */
  readonly select: Select;
  /** A `[key, expression]` for each item with an alias. */
  readonly aliases: Aliases;
  readonly grouping: G;
}

export type Scope<C, From, Select, Aliases, G> = AnyScope<C, From, Select, Aliases, G>;

export type Regrouped<S extends AnyScope, G> = Scope<S["context"], S["from"], S["select"], S["aliases"], G>;

export type Visible<From extends AnyTable> = From["runs"][number];

/** The context of a subquery that stands in the scope of `From`. */
export type Inside<C extends AnyContext, From extends AnyTable> = Context<
  C["statement"],
  C["tables"],
  C["outer"] | Visible<From> | From["hidden"]
>;

export type GroupAt<Index, C extends AnyContext> = C["statement"]["groups"][Index & keyof C["statement"]["groups"]] &
  string;

export type Unquoted<Word, C extends AnyContext> = Word extends `\`${infer Index}`
  ? C["statement"]["quoted"][Index & keyof C["statement"]["quoted"]] & string
  : Word & string;

export type KeyOf<Word, C extends AnyContext> = Lowercase<Unquoted<Word, C>>;

type EachUnquoted<Words, C extends AnyContext> = { [I in keyof Words]: Unquoted<Words[I], C> };

export type PathOf<Name, C extends AnyContext> = EachUnquoted<Split<Name, ".">, C>;

export type WithKey<Columns, Key, Table = string> = Extract<Columns, { readonly key: Key; readonly table: Table }>;

export type Unknowable<Columns, Table = string> = Extract<
  Columns,
  { readonly kind: "unnamed" | "constant" | "open"; readonly table: Table }
>;

type FieldsNamed<Struct, Key, K extends keyof Struct = keyof Struct> = K extends string
  ? Lowercase<K> extends Key
    ? [Struct[K]]
    : never
  : never;

/** A struct's field, or the value at a key of a map. */
export type Member<V, Name extends string, P = Present<V>> = unknown extends V
  ? unknown
  : [P] extends [Scalar | List | ReadonlySet<unknown>]
    ? unknown
    : [P] extends [ReadonlyMap<unknown, infer Value>]
      ? Exclude<Value, undefined> | null
      : string extends keyof P
        ? Exclude<P[keyof P], undefined> | null
        : FieldsNamed<P, Lowercase<Name>> extends infer Field extends [unknown]
          ? IsNever<Field> extends true
            ? unknown
            : Field[0] | NullOf<V>
          : never;

type Followed<Column, Fields> = Column extends AnyColumn
  ? Fields extends [infer Field extends string, ...infer Others]
    ? Followed<SqlColumn<"", Field, Member<Column["value"], Field>>, Others>
    : Column
  : never;

type OrOpen<Found, Columns, Table> =
  IsNever<Found> extends true
    ? IsNever<Unknowable<Columns, Table>> extends true
      ? never
      : SqlColumn<"", "", unknown>
    : Found;

type FindQualified<Path, Columns> = Path extends [
  infer Table extends string,
  infer Name extends string,
  ...infer Fields,
]
  ? OrOpen<Followed<WithKey<Columns, Lowercase<Name>, Lowercase<Table>>, Fields>, Columns, Lowercase<Table>>
  : never;

type FindBare<Path, Columns> = Path extends [infer Name extends string, ...infer Fields]
  ? OrOpen<Followed<WithKey<Columns, Lowercase<Name>>, Fields>, Columns, string>
  : never;

/** The columns that a path may mean, which is `never` if it certainly means none. */
export type Find<Path, Columns, Hidden = never> =
  IsNever<FindQualified<Path, Columns | Hidden>> extends true
    ? FindBare<Path, Columns>
    : FindQualified<Path, Columns | Hidden>;

export type FindLocal<Path, From extends AnyTable> = Find<Path, Visible<From>, From["hidden"]>;

export type ValueIn<Columns> = Columns extends AnyColumn ? Columns["value"] : never;

export type OrNull<Columns> = Columns extends AnyColumn
  ? SqlColumn<Columns["table"], Columns["name"], Columns["value"] | null, Columns["kind"]>
  : never;

export type InTable<Columns, Name> = Columns extends AnyColumn
  ? SqlColumn<Name, Columns["name"], Columns["value"], Columns["kind"]>
  : never;

/** The runs without the columns that match, and without the runs that this leaves empty. */
export type Without<Runs, Match, Kept extends List = []> = Runs extends [infer Run, ...infer Others]
  ? Without<Others, Match, IsNever<Exclude<Run, Match>> extends true ? Kept : [...Kept, Exclude<Run, Match>]>
  : Kept;

type IsSingle<Run, All = Run> = Run extends { readonly kind: "open" } ? false : [All] extends [Run] ? true : false;

/** Whether each column's position is known. */
export type IsOrdered<Runs extends List> = { [I in keyof Runs]: IsSingle<Runs[I]> }[number] extends true ? true : false;
