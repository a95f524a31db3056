// The columns of a query: its CTEs, its set operations, and the blocks between those.
import type { NullOf } from "../../columns/static-types.js";
import type { InlineTable, NameList, Renamed, View } from "./relations.js";
import type {
  AnyColumn,
  AnyContext,
  AnyTable,
  AsTable,
  Context,
  GroupAt,
  IsOrdered,
  KeyOf,
  OpenColumns,
  OpenTable,
  SqlColumn,
  Table,
  Unknowable,
  ValueIn,
  WithKey,
} from "./scope.js";
import type { Select } from "./select.js";
import type { Before, Deeper, Has, List, Split, TooDeep } from "./text.js";
import type { Common } from "./values.js";

export type IsQuery<Text> = Text extends
  | `${"SELECT" | "WITH" | "VALUES" | "TABLE" | "; FROM"} ${string}`
  | `#${number} ${"SET" | "; ORDER" | "; LIMIT"} ${string}`
  ? true
  : false;

/** A column with the values of another below its own. NULL may decode as it does on either side. */
type Above<Column, V> = Column extends AnyColumn
  ? SqlColumn<
      "",
      Column["name"],
      | Common<Column["value"] | V>
      | Extract<Column["value"] | V, null | undefined>
      | (undefined extends Column["value"] ? never : NullOf<V>),
      Column["kind"]
    >
  : never;

type AboveByName<Column, Lower> = Column extends AnyColumn
  ? Above<Column, ValueIn<WithKey<Lower, Column["key"]>>>
  : never;

type KeysIn<Runs extends List> = Extract<Runs[number], AnyColumn>["key"];

type HaveSameNames<A extends List, B extends List> = [KeysIn<A>, KeysIn<B>, Unknowable<A[number] | B[number]>] extends [
  KeysIn<B>,
  KeysIn<A>,
  never,
]
  ? true
  : false;

/**
 * SQL matches by position. Where the compiler does not know the positions, it goes by names that are the same on both
 * sides, and the analyzer refuses the query if their order differs.
 */
type StackTwo<Upper extends List, Lower extends List> = [IsOrdered<Upper>, IsOrdered<Lower>] extends [true, true]
  ? { [I in keyof Upper]: Above<Upper[I], ValueIn<Lower[I & keyof Lower]>> }
  : HaveSameNames<Upper, Lower> extends true
    ? { [I in keyof Upper]: AboveByName<Upper[I], Lower[number]> }
    : { [I in keyof Upper]: Above<Upper[I], unknown> };

export type Stacked<Sides> = Sides extends [infer Upper extends List, infer Lower extends List, ...infer Others]
  ? Stacked<[StackTwo<Upper, Lower>, ...Others]>
  : Sides extends [infer Only]
    ? Only
    : never;

type NotNull<Column> = Column extends AnyColumn
  ? SqlColumn<"", Column["name"], Exclude<Column["value"], null | undefined>, Column["kind"]>
  : never;

/** The right side of EXCEPT or INTERSECT can widen a type, but adds no rows. */
type WithoutNulls<T extends AnyTable, Runs = T["runs"]> = Table<{ [I in keyof Runs]: NotNull<Runs[I]> }, T["faults"]>;

type Side<Text, C extends AnyContext, Depth extends string> = Text extends `KEEP ${infer Own}`
  ? WithoutNulls<AsTable<Simple<Own, C, Depth>>>
  : Simple<Text extends `UNION ${infer Own}` ? Own : Text, C, Depth>;

type Sides<Texts, C extends AnyContext, Depth extends string> = {
  [I in keyof Texts]: Side<Before<Texts[I], " ; ORDER ">, C, Deeper<Depth>>;
};

type Combined<Tables extends List> = Table<
  Stacked<{ [I in keyof Tables]: Extract<Tables[I], AnyTable>["runs"] }>,
  Extract<Tables[number], AnyTable>["faults"]
>;

type Simple<Text, C extends AnyContext, Depth extends string> = Text extends `SELECT ${infer Block}`
  ? Select<Block, C, Depth>
  : Before<Text, " ;"> extends infer Start
    ? Start extends `#${infer Index extends `${number}`}`
      ? Query<GroupAt<Index, C>, C, Deeper<Depth>>
      : Start extends `VALUES ${infer Rows}`
        ? InlineTable<Rows, C, Depth>
        : Start extends `TABLE $${infer Name}`
          ? View<Name, C>
          : OpenTable
    : never;

type Body<Text extends string, C extends AnyContext, Depth extends string> =
  Has<Text, "SET"> extends true ? Combined<Sides<Split<Text, " SET ">, C, Deeper<Depth>>> : Simple<Text, C, Depth>;

/** A conditional type, since a plain alias would keep a reference to `C`, and a long list of CTEs would be too deep. */
type Defining<C extends AnyContext, Key, Runs> = Key extends unknown
  ? Context<C["statement"], Exclude<C["tables"], [Key, unknown]> | [Key, Runs], C["outer"]>
  : never;

/** A CTE's key and its list of names, from `name` or `name (a, b)`. */
type Heading<Text, C extends AnyContext> = Text extends `${infer Name}#${infer Index}`
  ? [KeyOf<Name, C>, NameList<Index, C>]
  : [KeyOf<Text extends `$${infer Name}` ? Name : Text, C>, undefined];

type Listed<T extends AnyTable, Names> = Names extends List ? Table<Renamed<T["runs"], Names>, T["faults"]> : T;

type Round<Text, H extends List, Earlier extends AnyTable, C extends AnyContext, Depth extends string> = AsTable<
  Listed<Query<Text, Defining<C, H[0], Earlier["runs"]>, Deeper<Depth>>, H[1]>
>;

/** The first side gives the types that the others read. They hold if reading the result gives no new ones. */
type Recursive<Text, H extends List, C extends AnyContext, Depth extends string> =
  Round<Text, H, Round<Before<Text, " SET ">, H, Table<[OpenColumns]>, C, Depth>, C, Depth> extends infer Once extends
    AnyTable
    ? Round<Text, H, Once, C, Depth>["runs"] extends Once["runs"]
      ? Once
      : Round<Text, H, OpenTable, C, Depth>
    : never;

type CommonTable<
  Text,
  H extends List,
  IsRecursive,
  C extends AnyContext,
  Depth extends string,
> = IsRecursive extends true ? Recursive<Text, H, C, Deeper<Deeper<Depth>>> : Listed<Query<Text, C, Depth>, H[1]>;

type With<
  Text,
  IsRecursive,
  C extends AnyContext,
  Depth extends string,
  Faults = never,
> = Text extends `${infer Name} AS #${infer Index} ${infer Rest}`
  ? Name extends `${string} ${string}`
    ? OpenTable
    : CommonTable<GroupAt<Index, C>, Heading<Name, C>, IsRecursive, C, Deeper<Depth>> extends infer T extends AnyTable
      ? Rest extends `, ${infer Others}`
        ? With<Others, IsRecursive, Defining<C, Heading<Name, C>[0], T["runs"]>, Depth, Faults | T["faults"]>
        : Body<Rest, Defining<C, Heading<Name, C>[0], T["runs"]>, Deeper<Depth>> extends infer Main extends AnyTable
          ? Table<Main["runs"], Faults | T["faults"] | Main["faults"]>
          : never
      : never
  : OpenTable;

export type Query<Text, C extends AnyContext, Depth extends string> = AsTable<WithOrBody<Text, C, Depth>>;

type WithOrBody<Text, C extends AnyContext, Depth extends string> = Depth extends TooDeep
  ? OpenTable
  : Text extends `WITH RECURSIVE ${infer Tables}`
    ? With<Tables, true, C, Depth>
    : Text extends `WITH ${infer Tables}`
      ? With<Tables, false, C, Depth>
      : Body<Text & string, C, Depth>;
