import { SparkError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { quoteName } from "../types/sql-type.js";

export const CATALOG = "spark_catalog";
export const DEFAULT_DATABASE = "default";
export const GLOBAL_DATABASE = "global_temp";

/** A name of one or more parts, as it was written. */
export type Name = readonly string[];

/** A table or a view in the warehouse. Both parts are in lower case. */
export interface TableName {
  readonly database: string;
  readonly table: string;
}

/** Such a name is a safe name for a file, with room for an ending. */
export const isStorableName = (name: string): boolean => /^\w{1,128}$/.test(name);

export function checkStorable(name: string): void {
  if (isStorableName(name)) return;
  const reason = `${JSON.stringify(name)} cannot name a table or a database: use up to 128 letters, digits and underscores.`;
  throw new SparkError("INVALID_SCHEMA_OR_RELATION_NAME", reason);
}

export function nameText(name: Name | TableName): string {
  return ("table" in name ? [name.database, name.table] : name).map(quoteName).join(".");
}

/** What two names of columns or temporary views have in common if they are the same name. */
export const nameKey = (name: string, { caseSensitive }: Settings): string =>
  caseSensitive ? name : name.toLowerCase();

function withoutCatalog(name: Name, parts: number): string[] {
  const lower = name.map((part) => part.toLowerCase());
  return lower.length === parts + 1 && lower[0] === CATALOG ? lower.slice(1) : lower;
}

/** Undefined if the name has too many parts to be in the warehouse. */
export function qualify(name: Name, currentDatabase: string): TableName | undefined {
  const parts = withoutCatalog(name, 2);
  if (parts.length > 2) return undefined;
  return parts.length === 2 ? { database: parts[0], table: parts[1] } : { database: currentDatabase, table: parts[0] };
}

export const databaseName = (name: Name): string => withoutCatalog(name, 1).join(".");

/** Whether a name fits a pattern of SHOW, in which `*` is any text and `|` separates choices. */
export function matchesPattern(name: string, pattern = "*"): boolean {
  const text = name.toLowerCase();
  return pattern
    .trim()
    .toLowerCase()
    .split("|")
    .some((choice) => {
      const [first, ...rest] = choice.split("*");
      const last = rest.pop();
      if (last === undefined) return text === first;
      let at = text.startsWith(first) ? first.length : Infinity;
      for (const piece of rest)
        at = text.includes(piece, at) ? Math.max(at, text.indexOf(piece, at)) + piece.length : Infinity;
      return at <= text.length - last.length && text.endsWith(last);
    });
}

export function alreadyExists(name: TableName): SparkError {
  const reason = `The table or view ${nameText(name)} already exists. Drop it, replace it, or choose another name.`;
  return new SparkError("TABLE_OR_VIEW_ALREADY_EXISTS", reason);
}

export function tableNotFound(name: Name): SparkError {
  return new SparkError("TABLE_OR_VIEW_NOT_FOUND", `The table or view ${nameText(name)} cannot be found.`);
}

export function databaseNotFound(name: string): SparkError {
  return new SparkError("SCHEMA_NOT_FOUND", `The database ${quoteName(name)} cannot be found.`);
}

export function checkDistinctColumns(names: readonly string[], settings: Settings): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(nameKey(name, settings))) {
      throw new SparkError("COLUMN_ALREADY_EXISTS", `The column ${quoteName(name)} is there twice. Rename one.`);
    }
    seen.add(nameKey(name, settings));
  }
}
