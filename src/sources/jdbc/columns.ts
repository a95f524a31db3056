import { SparkError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { quoteName } from "../../types/sql-type.js";

/** The column that a user named. One that is spelt just so wins, since a database can tell `a` from `A`. */
export function findColumn<T extends { readonly name: string }>(
  columns: readonly T[],
  name: string,
  owner: string,
  { caseSensitive }: Settings,
): T {
  const found =
    columns.find((column) => column.name === name) ??
    columns.find((column) => !caseSensitive && column.name.toLowerCase() === name.toLowerCase());
  if (found) return found;
  const known = columns.map((column) => quoteName(column.name)).join(", ");
  const reason = `${owner} has no column ${quoteName(name)}. It has ${known}.`;
  throw new SparkError("COLUMN_NOT_DEFINED_IN_TABLE", reason, { place: { field: name } });
}

export function checkDistinct(names: readonly string[], owner: string): void {
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated === undefined) return;
  throw new SparkError("COLUMN_ALREADY_EXISTS", `${owner} has the column ${quoteName(repeated)} twice. Rename one.`);
}
