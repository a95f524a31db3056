import { readdirSync, readlinkSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join, parse, relative, resolve, sep } from "node:path";
import { SparkError } from "../../types/errors.js";
import { parseTimestamp } from "../../values/datetime/index.js";
import { badOption, booleanOption, type Options, textOption } from "../../values/options.js";
import type { DataFile } from "../format.js";
import { errorCode, isMissing, readError, unreadable } from "./errors.js";
import { compareNames, isHidden, localPath } from "./paths.js";
import { setAsideData } from "./work-area.js";

export interface ListedFile extends DataFile {
  readonly modified: number;
  readonly inode: number;
  /** The folders between the table's root and the file, in which partition columns are looked for. */
  readonly folders: readonly string[];
}

const GLOB = /[*?[{]/;
const ATTEMPTS = 5;

/** The data files at some paths, folders and globs, in order. Empty files are among them. */
export async function listFiles(paths: readonly string[], options: Options, timeZone: string): Promise<ListedFile[]> {
  const recursive = booleanOption(options, "recursiveFileLookup") ?? false;
  const basePath = textOption(options, "basePath");
  const files: ListedFile[][] = [];
  for (const path of paths.map(localPath)) {
    const base = basePath === undefined ? undefined : localPath(basePath);
    files.push(await listPath(path, base, recursive));
  }
  return files.flat().filter(await fileFilter(options, timeZone));
}

async function listPath(path: string, base: string | undefined, recursive: boolean): Promise<ListedFile[]> {
  for (let attempt = 1; ; attempt++) {
    try {
      const found = listRoot(path, base, recursive);
      if (found) return found;
      const matches = GLOB.test(path) ? await expandGlob(path) : [];
      if (matches.length > 0) return matches.flatMap((match) => listRoot(match, base, recursive) ?? []);
      throw new SparkError("PATH_NOT_FOUND", `Path does not exist: ${path}.`, { place: { file: path } });
    } catch (error) {
      // A write may have replaced the folder while it was being listed.
      if (!isMissing(error) || attempt === ATTEMPTS) throw readError(path, error);
    }
  }
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** Where a path's data is: at the path, or where an unfinished write to it, or to a folder above it, put it aside. */
function locate(path: string): string {
  for (let missing = path; missing !== dirname(missing) && !statOf(missing); missing = dirname(missing)) {
    const aside = setAsideData(followLink(missing));
    if (aside !== undefined) return join(aside, relative(missing, path));
  }
  return path;
}

function followLink(path: string): string {
  try {
    return resolve(dirname(path), readlinkSync(path));
  } catch (error) {
    if (isMissing(error) || errorCode(error) === "EINVAL") return path;
    throw error;
  }
}

function listRoot(root: string, base: string | undefined, recursive: boolean): ListedFile[] | undefined {
  let [path, stats] = [root, statOf(root)];
  stats ??= statOf((path = locate(root))) ?? statOf((path = root));
  if (!stats) return undefined;
  const folders = base === undefined ? [] : foldersBelow(base, stats.isDirectory() ? root : dirname(root));
  if (stats.isFile()) return [listed(path, stats, folders)];
  if (!stats.isDirectory()) throw unreadable(root, "it is not a plain file or a folder.");
  const files = listFolder(path, folders, recursive, [stats.ino]);
  // Some subfolders would be of the old data and some of the new. This counts as missing, so it is listed again.
  if (statOf(path)?.ino !== stats.ino) throw Object.assign(new Error("it was replaced"), { code: "ENOENT" });
  return recursive ? files.map((file) => ({ ...file, folders: [] })) : files;
}

function foldersBelow(base: string, folder: string): string[] {
  const names = relative(base, folder).split(sep);
  if (names[0] === "..") throw badOption("basePath", base, `a folder above ${folder}`);
  return names.filter((name) => name !== "");
}

/** Fails if another file has taken the place of one that was listed. One that has only grown is still the same. */
export function checkNotReplaced({ path, inode, modified }: Pick<ListedFile, "path" | "inode" | "modified">): void {
  const now = statOf(path);
  if (!now || now.ino === inode || now.mtimeMs === modified) return;
  const reason = `${path} was replaced while it was being read.`;
  throw new SparkError("FAILED_READ_FILE.FILE_NOT_EXIST", reason, { place: { file: path } });
}

function listed(path: string, stats: Stats, folders: readonly string[]): ListedFile {
  return { path, size: stats.size, modified: stats.mtimeMs, inode: stats.ino, folders };
}

function listFolder(folder: string, folders: string[], recursive: boolean, above: number[]): ListedFile[] {
  return readdirSync(folder)
    .filter((name) => !isHidden(name))
    .sort(compareNames)
    .flatMap((name) => {
      const path = join(folder, name);
      const stats = statSync(path);
      if (stats.isFile()) return [listed(path, stats, folders)];
      const isLoop = stats.ino !== 0 && above.includes(stats.ino);
      if (!stats.isDirectory() || isLoop || !(recursive || name.includes("="))) return [];
      return listFolder(path, [...folders, name], recursive, [...above, stats.ino]);
    });
}

/** Hadoop's patterns: `*`, `?`, `[a-z]`, `[^a]` and `{a,b}`, within one name. */
async function nameMatcher(pattern: string): Promise<(name: string) => boolean> {
  const { default: picomatch } = await import("picomatch");
  const matches = picomatch(pattern.replace(/(?<!\\)[()|+]/g, "\\$&"), {
    noextglob: true,
    nonegate: true,
    posix: true,
  });
  return (name) => matches(name);
}

async function expandGlob(pattern: string): Promise<string[]> {
  const { root } = parse(pattern);
  let paths = [root];
  for (const part of pattern.slice(root.length).split(sep)) {
    const matches = GLOB.test(part) ? await nameMatcher(part) : undefined;
    paths = paths.flatMap((folder) => {
      if (statOf(join(folder, part))) return [join(folder, part)];
      if (!matches || !statOf(folder)?.isDirectory()) return [];
      const names = readdirSync(folder).filter((name) => !isHidden(name) && matches(name));
      return names.sort(compareNames).map((name) => join(folder, name));
    });
  }
  return paths;
}

async function fileFilter(options: Options, timeZone: string): Promise<(file: ListedFile) => boolean> {
  const pattern = textOption(options, "pathGlobFilter");
  const matches = pattern ? await nameMatcher(pattern) : () => true;
  const time = (name: string): number | undefined => {
    const text = textOption(options, name);
    if (text === undefined) return undefined;
    const micros = parseTimestamp(text, textOption(options, "timeZone") ?? timeZone);
    if (micros === null) throw badOption(name, text, "a time such as 2024-02-29T13:00:00");
    return Number(micros) / 1000;
  };
  const [after, before] = [time("modifiedAfter") ?? -Infinity, time("modifiedBefore") ?? Infinity];
  return ({ path, modified }) => modified > after && modified < before && matches(basename(path));
}
