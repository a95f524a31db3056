import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, SparkError, unsupported } from "../../types/errors.js";

/** A path or a `file:` URI as an absolute path. */
export function localPath(given: string): string {
  if (given === "" || given.includes("\0")) throw invalidPath(given, "it is empty or has a NUL in it");
  if (/^file:/i.test(given)) return resolve(pathOfUri(given));
  const scheme = /^([a-z][a-z\d+.-]+):\/\/|^(dbfs|hdfs):\//i.exec(given);
  if (!scheme) return resolve(given);
  const name = scheme[1] ?? scheme[2];
  if (/^(https?|ftp)$/i.test(name)) throw unsupported(`Reading or writing over ${name}://, in place of a local file,`);
  // The rest of the URI is left out, since it may hold a key.
  throw new SparkError(
    "UNSUPPORTED_FEATURE",
    `A path that begins ${name}:// needs a cluster. Connect to one with .remote("sc://host:15002"), or use a local file.`,
  );
}

function pathOfUri(uri: string): string {
  try {
    // As in Hadoop, ? and # are part of the name or pattern.
    return fileURLToPath(uri.replace(/[?#]|%(?![\da-f]{2})/gi, encodeURIComponent));
  } catch (error) {
    throw invalidPath(uri, messageOf(error));
  }
}

function invalidPath(given: string, reason: string): SparkError {
  return new SparkError("INVALID_PATH", `${JSON.stringify(given)} is not a path: ${reason}.`);
}

/** Names that are no part of a table, such as `_SUCCESS`, checksums and staging folders. */
export function isHidden(name: string): boolean {
  return name.startsWith(".") || (name.startsWith("_") && !name.includes("=")) || name.endsWith("._COPYING_");
}

/** Orders names so that `part-100000` follows `part-99999`, and otherwise by code unit, as Spark does. */
export function compareNames(a: string, b: string): number {
  const byPart = a.startsWith("part-") && b.startsWith("part-") && parseInt(a.slice(5)) - parseInt(b.slice(5));
  return byPart || (a < b ? -1 : a > b ? 1 : 0);
}
