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

type FieldOf<Column, Taken, IsHidden> = Column extends AnyColumn
  ? Column["kind"] extends "unnamed" | "constant" | "open"
    ? never
    : Column["name"] extends Taken
      ? never
      : Field<
          Column["name"],
          IsHidden extends true ? unknown : Plain<Column["value"]>,
          Column["kind"] extends "optional" ? true : false
        >
  : never;

/** Of two columns with one name, the later is kept. So an open run may hide any column before it. */
type LastFields<Runs, Kept extends { key: unknown } = never, IsHidden = false> = Runs extends [
  ...infer Earlier,
  infer Run,
]
  ? LastFields<
      Earlier,
      Kept | FieldOf<Run, Kept["key"], IsHidden>,
      IsNever<Extract<Run, { kind: "constant" | "open" }>> extends true ? IsHidden : true
    >
  : Kept;

export type RowOfRuns<Runs extends List> =
  IsNever<Unknowable<Runs[number]>> extends true
    ? RowOf<LastFields<Runs>>
    : IsNever<LastFields<Runs>> extends true
      ? Record<string, unknown>
      : Flat<RowOf<LastFields<Runs>> & Record<string, unknown>>;
