// Mistakes that would certainly fail the query. Whatever is in doubt is left to the analyzer.
import type { TakesUnit } from "./calls.js";
import type { BareFunctions } from "./expressions.js";
import type { IsQuery, Query } from "./queries.js";
import type {
  AnyColumn,
  AnyContext,
  AnyScope,
  AnyTable,
  Context,
  Find,
  FindLocal,
  GroupAt,
  Inside,
  KeyOf,
  PathOf,
  Scope,
  SqlColumn,
  Unknowable,
  Unquoted,
  Visible,
} from "./scope.js";
import type { Aliasing } from "./select.js";
import type { Before, Clause, Deeper, Has, IsNever, Split, TooDeep } from "./text.js";

export type NoSuchView<Name extends string> =
  `There is no view '${Name}'. Check its spelling, or add it to withViews().`;

/** A sentence if the path means no column of the table. */
export type Missing<Written extends string, Path, From extends AnyTable> =
  IsNever<FindLocal<Path, From>> extends true ? `There is no column '${Written}'. Check its spelling.` : never;

/** Words that stand where a column could, and need not be one. */
type NotColumns =
  | keyof BareFunctions
  | "all"
  | "grouping"
  | "unknown"
  | "both"
  | "leading"
  | "trailing"
  | "interval"
  | "window"
  | "session_window"
  | "_metadata";

type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? never : true) : never;

type Ambiguous<Name extends string, Found> =
  IsNever<IsUnion<Extract<Found, AnyColumn>["table"]>> extends true
    ? never
    : `More than one table has a column '${Name}'. Put the table's name and a dot before it.`;

type Written<Name, C extends AnyContext> = Name extends `${infer First}.${infer Rest}`
  ? `${Unquoted<First, C>}.${Written<Rest, C>}`
  : Unquoted<Name, C>;

/** What stands before `.*` is a table or a struct, here or in an outer query. */
type StarFaults<Name, S extends AnyScope> = Name extends `${infer Prefix}.*`
  ? [
      Extract<Visible<S["from"]> | S["from"]["hidden"], { table: KeyOf<Prefix, S["context"]> }>,
      FindLocal<PathOf<Prefix, S["context"]>, S["from"]>,
      S["context"]["outer"],
    ] extends [never, never, never]
    ? `There is no table '${Written<Prefix, S["context"]>}' in FROM. Check its spelling, or use its alias.`
    : never
  : never;

type NameFaults<Name extends string, S extends AnyScope, Path = PathOf<Name, S["context"]>> =
  KeyOf<Before<Name, ".">, S["context"]> extends NotColumns | Extract<S["aliases"], unknown[]>[0]
    ? never
    : Name extends `${string}*`
      ? StarFaults<Name, S>
      : IsNever<FindLocal<Path, S["from"]>> extends false
        ? Ambiguous<Written<Name, S["context"]>, FindLocal<Path, S["from"]>>
        : IsNever<Find<Path, S["context"]["outer"]>> extends true
          ? Missing<Written<Name, S["context"]>, Path, S["from"]>
          : never;

/** The part of a group that holds expressions. A lambda brings names of its own, so its call is passed over. */
type Expressions<Label, Text extends string> =
  Has<Text, "->"> extends true
    ? ""
    : TakesUnit<Label, Text> extends true
      ? Text extends `${string} ${infer AfterUnit}`
        ? AfterUnit
        : ""
      : Label extends "cast" | "try_cast"
        ? Before<Text, " AS ">
        : Before<Text, "; FRAME">;

type TokenFaults<Token, S extends AnyScope, Depth extends string> = Token extends `$${infer Name}`
  ? NameFaults<Name, S>
  : Token extends `${infer Label}#${infer Index}`
    ? IsQuery<GroupAt<Index, S["context"]>> extends true
      ? Query<
          GroupAt<Index, S["context"]>,
          WithAliases<Inside<S["context"], S["from"]>, S["aliases"]>,
          Deeper<Depth>
        >["faults"]
      : UnknownNames<Expressions<Label, GroupAt<Index, S["context"]>>, WithWindows<S>, Depth>
    : never;

type AliasColumns<Aliases> = Aliases extends [infer Key extends string, unknown] ? SqlColumn<"", Key, unknown> : never;

type WithAliases<C extends AnyContext, Aliases> = Context<
  C["statement"],
  C["tables"],
  C["outer"] | AliasColumns<Aliases>
>;

type Knowing<S extends AnyScope, Aliases> = Scope<S["context"], S["from"], S["select"], Aliases, S["grouping"]>;

type WindowNames<Definition, C extends AnyContext> = Definition extends `$${infer Name} ${string}`
  ? [KeyOf<Name, C>, ""]
  : never;

/** `OVER (w)` holds a window's name. */
type WithWindows<S extends AnyScope> = Knowing<
  S,
  S["aliases"] | WindowNames<Split<Clause<S["select"], "WINDOW">, " , ">[number], S["context"]>
>;

/** Text with a token that was not understood may hold names that are no columns. */
export type UnknownNames<Text extends string, S extends AnyScope, Depth extends string> = Depth extends TooDeep
  ? never
  : Has<Text, "UNREAD"> extends true
    ? never
    : TokenFaults<Split<Text, " ">[number], S, Deeper<Depth>>;

/** An item may use the other items' aliases, but not its own. */
type ItemFaults<Item, S extends AnyScope, Depth extends string> = Item extends
  `${string} AS #${string}` | `${string}.* WITHOUT ${string}` | `${string}#${number} #${number}`
  ? never
  : Aliasing<Item> extends [infer Value extends string, infer Alias]
    ? IsNever<UnknownNames<Value, Knowing<S, never>, Depth>> extends true
      ? Ungrouped<Value, S>
      : UnknownNames<Value, Knowing<S, Exclude<S["aliases"], [KeyOf<Alias, S["context"]>, Value]>>, Depth>
    : never;

type PartKeys<Name, C extends AnyContext> = Lowercase<Extract<PathOf<Name, C>, string[]>[number]>;

/** The words in a key of GROUP BY. A key that is more than a name could stand for any column. */
type KeyWords<Key, C extends AnyContext> = Key extends `${string} ${string}`
  ? string
  : Key extends `$${infer Name}`
    ? PartKeys<Name, C>
    : string;

/** The words by which GROUP BY could name a column: its own, and any alias. */
type WordsFor<Name extends string, S extends AnyScope> =
  | Exclude<PartKeys<Name, S["context"]>, Extract<Visible<S["from"]>, AnyColumn>["table"]>
  | Extract<FindLocal<PathOf<Name, S["context"]>, S["from"]>, AnyColumn>["key"]
  | Extract<S["aliases"], unknown[]>[0]
  | "all";

type Ungrouped<Value, S extends AnyScope> = Value extends `${string}${" " | "*"}${string}`
  ? never
  : Value extends `$${infer Name}`
    ? [
        Extract<WordsFor<Name, S>, KeyWords<Split<Clause<S["select"], "GROUP">, " , ">[number], S["context"]>>,
        Unknowable<Visible<S["from"]>>,
        IsNever<FindLocal<PathOf<Name, S["context"]>, S["from"]>>,
      ] extends [never, never, false]
      ? `The column '${Written<Name, S["context"]>}' is neither in GROUP BY nor inside an aggregate. Add it there, or use first() or max().`
      : never
    : never;

type ItemKeys<Item, C extends AnyContext> = Item extends `$${infer Name}`
  ? [PartKeys<Before<Name, " ">, C>, ""]
  : never;

export type SelectFaults<Items, S extends AnyScope, Depth extends string> =
  | ItemFaults<Items, S, Depth>
  | UnknownNames<Clause<S["select"], "WHERE">, Knowing<S, never>, Depth>
  | LaterFaults<
      | Clause<S["select"], "GROUP">
      | Clause<S["select"], "HAVING">
      | Clause<S["select"], "QUALIFY">
      | Clause<S["select"], "ORDER">,
      Items,
      S,
      Depth
    >;

/** These clauses also see the items, by whatever names Spark gave them. */
type LaterFaults<Text extends string, Items, S extends AnyScope, Depth extends string> = Text extends
  "" | `${string}\`${string}`
  ? never
  : UnknownNames<Text, Knowing<S, S["aliases"] | ItemKeys<Items, S["context"]>>, Depth>;
