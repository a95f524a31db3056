import { fileURLToPath } from "node:url";

/**
 * Options of a reader or a writer, by Spark's names in any letter case. One that is `undefined` is left out.
 * @example
 * ```ts
 * const options: SourceOptions = { header: true, sep: ";" };
 * await spark.range(3).write.mode("overwrite").csv("numbers", options);
 * ```
 */
export type SourceOptions = Readonly<Record<string, string | number | boolean | undefined>>;

/** A file, a folder or a glob, as a path or a `file:` URL. */
export type SourcePath = string | URL;

export const pathText = (path: SourcePath): string =>
  path instanceof URL && path.protocol === "file:" ? fileURLToPath(path) : String(path);

/** The options with more added, with keys in lower case and values as text. */
export function withOptions(
  options: Readonly<Record<string, string>>,
  more: SourceOptions = {},
): Record<string, string> {
  const added = Object.entries(more).flatMap(([key, value]) =>
    value === undefined ? [] : [[key.toLowerCase(), String(value)] as const],
  );
  return { ...options, ...Object.fromEntries(added) };
}
