import { existsSync, lstatSync, readlinkSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve, sep } from "node:path";
import { SparkError } from "../../types/errors.js";

const MOST_LINKS = 40;

/** The path with its symbolic links followed, as far as it exists, so that a link is written through and stays a link. */
export function realTarget(path: string, links = 0): string {
  if (existsSync(path) || links > MOST_LINKS) return realpathSync.native(path);
  if (path === dirname(path)) return path;
  const place = join(realTarget(dirname(path), links), basename(path));
  const isLink = lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? realTarget(resolve(dirname(place), readlinkSync(place)), links + 1) : place;
}

/** Replacing these folders is never what was meant: it takes only an empty variable or a `.` to ask for it. */
export function refusePrecious(target: string): void {
  const holds = (folder: string): boolean => join(realTarget(folder), sep).startsWith(join(target, sep));
  const what = holds(process.cwd()) ? "working directory" : holds(homedir()) ? "home folder" : undefined;
  if (what !== undefined) {
    const reason = `${target} is or holds the ${what}, so it will not be replaced. Write to a folder inside it.`;
    throw new SparkError("UNSUPPORTED_OVERWRITE.PATH", reason, { place: { file: target } });
  }
  const stats = lstatSync(target, { throwIfNoEntry: false });
  if (stats && !stats.isFile() && !stats.isDirectory()) {
    const reason = `${target} is not a plain file or a folder, so it will not be replaced.`;
    throw new SparkError("UNSUPPORTED_OVERWRITE.PATH", reason, { place: { file: target } });
  }
}
