// Paths are the cluster's.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { SparkError } from "../../types/errors.js";

const ABSOLUTE = /^(\/|[a-z][\w+.-]*:[/\\])/i;

/** A relative path would be looked for in whatever folder the server was started in. */
export function checkAbsolute(path: string): string {
  if (ABSOLUTE.test(path)) return path;
  const reason = `The path ${JSON.stringify(path)} is relative, and on a cluster there is no folder to start from. Give one that every executor can reach, such as s3a://…, hdfs://… or /mnt/….`;
  throw new SparkError("INVALID_PARAMETER_VALUE.RELATIVE_PATH", reason, { place: { file: path } });
}

/** Says what to do about a file that the cluster lacks and the client has. */
export function withPathAdvice(error: unknown, paths: readonly string[]): unknown {
  if (!(error instanceof SparkError) || error.condition !== "PATH_NOT_FOUND") return error;
  const file = paths
    .map((path) => (path.startsWith("file:///") ? fileURLToPath(path) : path))
    .find((path) => error.reason.includes(path) && existsSync(path));
  if (file === undefined) return error;
  const reason = `${file} is on this machine, but the cluster does not have it. Copy it to storage that the cluster reads, or read it in a local session and pass that Dataset to createDataset(), which sends its rows.`;
  return new SparkError(error.condition, reason, { place: { file } });
}
