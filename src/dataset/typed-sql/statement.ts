// The types of `TypedViews.sql`.
import type { Problem } from "../../columns/static-types.js";
import type { Group } from "./groups.js";
import type { Query } from "./queries.js";
import type { RowOfRuns, RunsOfRow } from "./rows.js";
import type { Context, OpenColumns, OpenTable, Statement } from "./scope.js";
import type { IsNever, IsTooLong, List } from "./text.js";
import type { Tokenize } from "./tokens.js";

type Unreadable = [main: "", groups: [], named: never, positional: [], quoted: []];

/** Text that is built at run time has a type such as `string` or `SELECT ${string}`, which needs no key in a Record. */
type Parse<Text extends string> =
  Record<never, never> extends Record<Text, 0>
    ? Unreadable
    : IsTooLong<Text> extends true
      ? Unreadable
      : Tokenize<Text> extends ["", infer Tokens, infer Quoted]
        ? [...Group<Tokens>, Quoted]
        : Unreadable;

/** Views whose names are known only at run time could have any. */
type Tables<Rows, Name extends keyof Rows = keyof Rows> = string extends Name
  ? [string, [OpenColumns]]
  : Name extends string
    ? [Lowercase<Name>, RunsOfRow<Rows[Name]>]
    : never;

type Analyze<Text extends string, Rows, Parameters> =
  Parse<Text> extends [infer Main, infer Groups extends List, unknown, unknown, infer Quoted extends List]
    ? Query<Main, Context<Statement<Groups, Quoted, Parameters>, Tables<Rows>, never>, "">
    : OpenTable;

export type SqlRow<Text extends string, Rows, Parameters> = Text extends unknown
  ? RowOfRuns<Analyze<Text, Rows, Parameters>["runs"]>
  : never;

type Faults<Text extends string, Rows> = Text extends unknown ? Analyze<Text, Rows, undefined>["faults"] : never;

/** The text itself, unless it has a mistake. The template makes the message show sentences, not an alias for them. */
export type CheckedSql<Text extends string, Rows> =
  IsNever<Faults<Text, Rows>> extends true ? Text : Problem<`${Faults<Text, Rows>}`>;

/** The values that the text's markers need, as the rest of the arguments. */
export type SqlValues<Text extends string, Given> =
  Parse<Text> extends [unknown, unknown, infer Named extends string, infer Positional extends List, unknown]
    ? IsNever<Named> extends false
      ? [parameters: Given & (string extends keyof Given ? unknown : Record<Named, unknown>)]
      : Positional extends []
        ? [parameters?: Given]
        : [parameters: Given & Readonly<Positional>]
    : never;
