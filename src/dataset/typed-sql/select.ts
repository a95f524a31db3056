// The columns of one SELECT block.
import type { Evaluate } from "./expressions.js";
import type { SelectFaults } from "./faults.js";
import type { From, NameList, WithLateralViews } from "./relations.js";
import type {
  AnyColumn,
  AnyContext,
  AnyScope,
  AnyTable,
  AsTable,
  FindLocal,
  GroupAt,
  InTable,
  KeyOf,
  OpenColumns,
  OrNull,
  PathOf,
  Scope,
  SqlColumn,
  Table,
  Unquoted,
  Visible,
  Without,
} from "./scope.js";
import type { Before, Clause, Deeper, IsNever, List, Split, Unread } from "./text.js";

/** The expression and its alias, which is `""` if it has none. Two words in a row are syntax that is not known here. */
export type Aliasing<Item> = Item extends `${infer Value} AS @${infer Alias}`
  ? [Value, Alias]
  : Item extends `${infer Value} @${infer Alias}`
    ? Alias extends `${string} ${string}`
      ? [Unread, ""]
      : [Value, Alias]
    : [Item, ""];

/** Items that may give several columns. */
type Unpredictable =
  | Unread
  | `${string} AS #${string}`
  | `${string}#${number} #${number}`
  | `${`${"" | "pos"}explode` | "inline"}${"" | "_outer"}#${string}`
  | `${"stack" | "json_tuple" | "identifier"}#${string}`;

type Last<Path> = Path extends [...List, infer Name extends string] ? Name : never;

/** The name that Spark gives an item with no alias, or `""` if that is not known. */
type OwnName<Text, S extends AnyScope> = Text extends `${infer Value} :: ${string}`
  ? CastName<Value, S>
  : Text extends `${string} ${string}`
    ? ""
    : Text extends `$${infer Name}`
      ? IsNever<FindLocal<PathOf<Name, S["context"]>, S["from"]>> extends true
        ? ""
        : Last<PathOf<Name, S["context"]>>
      : Text extends `${infer Label}#${infer Index}`
        ? CallName<Label, GroupAt<Index, S["context"]>, S>
        : "";

/** A cast of a whole column keeps its name. */
type CastName<Value, S extends AnyScope> = Value extends `$${infer Name}`
  ? [FindLocal<PathOf<Name, S["context"]>, S["from"]>, Name] extends [{ table: "" }, `${string}.${string}`]
    ? ""
    : OwnName<Value, S>
  : "";

type CallName<Label, Text, S extends AnyScope> = Label extends ""
  ? OwnName<Text, S>
  : [Label, Text] extends ["cast" | "try_cast", `${infer Value} AS ${string}`]
    ? CastName<Value, S>
    : [Label, Text] extends ["count", "$*"]
      ? "count(1)"
      : Label extends "count" | "sum" | "avg" | "min" | "max"
        ? Text extends `${string}${" " | "`"}${string}`
          ? ""
          : CastName<Text, S> extends infer Name extends string
            ? Name extends ""
              ? ""
              : `${Label}(${Name})`
            : never
        : "";

type KindOf<Text, S extends AnyScope> = Text extends `$${infer Name}`
  ? IsNever<Extract<FindLocal<PathOf<Name, S["context"]>, S["from"]>, { kind: "optional" }>> extends true
    ? "plain"
    : "optional"
  : "plain";

type Computed<Text, Name extends string, S extends AnyScope, Depth extends string> = Name extends ""
  ? SqlColumn<"", "", Evaluate<Text, S, Depth>, Text extends "'" | `${":" | "?"}${string}` ? "constant" : "unnamed">
  : SqlColumn<"", Name, Evaluate<Text, S, Depth>, KindOf<Text, S>>;

/** `t.*` also gives the keys that USING hid, at positions that are not followed. */
type StarOf<Qualifier, T extends AnyTable, Own = { readonly table: Qualifier }> =
  IsNever<Extract<Visible<T> | T["hidden"], Own>> extends true
    ? [OpenColumns]
    : IsNever<Extract<T["hidden"], Own>> extends true
      ? Without<T["runs"], Exclude<Visible<T>, Own>>
      : [Extract<Visible<T> | T["hidden"], Own>];

type Star<Prefix, S extends AnyScope> = Prefix extends `${infer Name}.`
  ? StarOf<KeyOf<Name, S["context"]>, S["from"]>
  : S["from"]["runs"];

type StarExcept<Runs, Names extends List> = [Extract<Names[number], `${string}.${string}`>] extends [never]
  ? Without<Runs, { readonly key: Lowercase<Names[number] & string> }>
  : [OpenColumns];

type Selected<Runs, G> = { [I in keyof Runs]: InTable<G extends "subtotals" ? OrNull<Runs[I]> : Runs[I], ""> };

type Item<Text, S extends AnyScope, Depth extends string> = Text extends `$${infer Prefix}*`
  ? Selected<Star<Prefix, S>, S["grouping"]>
  : Text extends `$${infer Prefix}* WITHOUT #${infer Index}`
    ? Selected<StarExcept<Star<Prefix, S>, NameList<Index, S["context"]>>, S["grouping"]>
    : Aliasing<Text> extends [infer Value, infer Alias]
      ? Alias extends ""
        ? Value extends Unpredictable
          ? [OpenColumns]
          : [Computed<Value, OwnName<Value, S>, S, Depth>]
        : [Computed<Value, Unquoted<Alias, S["context"]>, S, Depth>]
      : never;

export type ItemRuns<Items, S extends AnyScope, Depth extends string, Runs extends List = []> = "500" extends keyof Runs
  ? [OpenColumns]
  : Items extends [infer First, ...infer Others]
    ? Item<First, S, Depth> extends infer Own extends List
      ? ItemRuns<Others, S, Depth, [...Runs, ...Own]>
      : never
    : Runs;

type AliasOf<Item, C extends AnyContext> = Item extends unknown
  ? Aliasing<Item> extends [infer Value, infer Alias]
    ? Alias extends ""
      ? never
      : [KeyOf<Alias, C>, Value]
    : never
  : never;

/** ROLLUP, CUBE and GROUPING SETS, in any of their spellings. */
type Subtotals = `${string}${"rollup#" | "cube#" | "@rollup" | "@cube" | "@sets"}${string}`;

/** `()`, or a list of grouping sets that are all that. */
type IsEmptySet<Key, C extends AnyContext> = Key extends ""
  ? true
  : Lowercase<Key & string> extends `${"" | "$grouping @sets "}#${infer Index extends `${number}`}`
    ? IsEmptySet<Split<GroupAt<Index, C>, " , ">[number], C>
    : false;

/** GROUP BY ALL has no keys if every item is an aggregate. */
type GroupingOf<Keys extends string, Items, C extends AnyContext> =
  IsEmptySet<Split<Keys, " , ">[number], C> extends true
    ? "whole"
    : Lowercase<Keys> extends Subtotals
      ? "subtotals"
      : [Lowercase<Keys>, BareColumns<Items>] extends ["$all", never]
        ? "whole"
        : "groups";

type BareColumns<Item> = Item extends unknown
  ? Aliasing<Item> extends [`${string} ${string}`, unknown]
    ? never
    : Extract<Item, `$${string}`>
  : never;

/** Whether a list of keys holds anything but columns, such as an expression, an alias or a position. */
type HasComputedKey<Key, S extends AnyScope, Depth extends string> = Key extends ""
  ? never
  : Depth extends "...."
    ? true
    : Key extends `${infer Start} @${string}`
      ? | (Lowercase<Start> extends "$grouping" ? never : HasComputedKey<Start, S, Depth>)
        | (Key extends `${string} #${infer Index}` ? HasComputedKey<`#${Index}`, S, Depth> : never)
      : Key extends `${"" | "rollup" | "cube"}#${infer Index extends `${number}`}`
        ? HasComputedKey<Split<GroupAt<Index, S["context"]>, " , ">[number], S, Deeper<Depth>>
        : Key extends `$${infer Name}`
          ? IsNever<FindLocal<PathOf<Name, S["context"]>, S["from"]>> extends true
            ? true
            : never
          : true;

type AllOrNull<Runs> = { [I in keyof Runs]: Runs[I] extends AnyColumn ? OrNull<Runs[I]> : never };

/** A computed key is null as a whole where it is totalled over, and any item could be that key. */
type Block<Items extends List, S extends AnyScope, Depth extends string> = Table<
  true extends (
    S["grouping"] extends "subtotals"
      ? HasComputedKey<Split<Clause<S["select"], "GROUP">, " , ">[number], S, "">
      : never
  )
    ? AllOrNull<ItemRuns<Items, S, Depth>>
    : ItemRuns<Items, S, Depth>,
  S["from"]["faults"] | SelectFaults<Items[number], S, Depth>
>;

export type Select<
  Text extends string,
  C extends AnyContext,
  Depth extends string,
  Items extends List = Split<Before<Text, " ;">, " , ">,
> = Block<
  Items,
  Scope<
    C,
    AsTable<WithLateralViews<Text, AsTable<From<Clause<Text, "FROM">, C, Deeper<Deeper<Depth>>>>, C, Depth>>,
    Text,
    AliasOf<Items[number], C>,
    GroupingOf<Clause<Text, "GROUP">, Items[number], C>
  >,
  Deeper<Depth>
>;
