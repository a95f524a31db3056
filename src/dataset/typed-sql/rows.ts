// Between TypeScript's rows and SQL's columns.
import type { Flat } from "../../columns/static-types.js";
import type { Field, Fields, RowOf, Unnamed } from "../row-types.js";
import type { AnyColumn, OpenColumns, SqlColumn, Unknowable } from "./scope.js";
import type { IsNever, List } from "./text.js";
import type { Plain } from "./values.js";

type ColumnOf<F> = F extends { key: infer Name extends string; value: infer Value; optional: infer Optional }
  ? SqlColumn<"", Name, Value, Optional extends true ? "optional" : "plain">
  : never;

type AllKeys<T> = T extends unknown ? keyof T : never;

/** The columns of a Dataset of `T`. The members of a union may have more than those that they share. */
export type RunsOfRow<T> =
  IsNever<Extract<T, Unnamed>> extends false
    ? [OpenColumns]
    : string extends keyof T
      ? [OpenColumns]
      : IsNever<keyof T> extends true
        ? [OpenColumns]
        : [AllKeys<T>] extends [keyof T]
          ? [ColumnOf<Fields<T>>]
          : [OpenColumns, ColumnOf<Fields<T>>];

type FieldOf<Column> =
  Column extends AnyColumn<string, string, string, unknown, "plain" | "optional">
    ? Field<Column["name"], Plain<Column["value"]>, Column["kind"] extends "optional" ? true : false>
    : never;

type Doubted<F> = F extends { key: infer Name; optional: infer Optional } ? Field<Name, unknown, Optional> : never;

type Replaced<Kept, Name, Taken> = true extends (Name extends Taken ? true : false)
  ? Exclude<Kept, { key: Name }>
  : Kept;

/** Of two columns with one name, the later is kept. So one whose name is not known may hide any before it. */
type LastFields<Runs, Kept = never, Taken = never> = Runs extends [infer Run extends AnyColumn, ...infer Later]
  ? LastFields<
      Later,
      | (IsNever<Extract<Run["kind"], "constant" | "open">> extends true
          ? Replaced<Kept, Run["name"], Taken>
          : Doubted<Kept>)
      | FieldOf<Run>,
      Taken | Run["name"]
    >
  : Kept;

export type RowOfRuns<Runs extends List> =
  IsNever<Unknowable<Runs[number]>> extends true
    ? RowOf<LastFields<Runs>>
    : IsNever<LastFields<Runs>> extends true
      ? Record<string, unknown>
      : Flat<RowOf<LastFields<Runs>> & Record<string, unknown>>;
