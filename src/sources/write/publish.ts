import {
  chmodSync,
  closeSync,
  copyFileSync,
  existsSync,
  fsyncSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { SparkError } from "../../types/errors.js";
import type { Staging } from "./staging.js";

export interface Publication {
  readonly target: string;
  /** The staged files, relative to the staging folder. */
  readonly files: readonly string[];
  readonly isSingleFile: boolean;
  /** Whether a subfolder of the old data stays, by the names that lead to it. Without this, nothing stays. */
  readonly keeps?: (folders: readonly string[]) => boolean;
}

/** Makes the staged files the target's data, in one step as readers see it. It must run `exclusively`. */
export function publish(staging: Staging, { target, files, isSingleFile, keeps }: Publication): void {
  const lost = files.find((file) => !existsSync(join(staging.data, file)));
  if (lost !== undefined) {
    throw new SparkError("TASK_WRITE_FAILED", `Cannot write ${target}: its staged file ${lost} was removed.`);
  }
  const old = lstatSync(target, { throwIfNoEntry: false });
  const staged = isSingleFile ? join(staging.data, files[0]) : staging.data;
  if (!isSingleFile) {
    if (old && keeps) linkTree(target, staged, keeps, []);
    writeFileSync(join(staged, "_SUCCESS"), "", { flag: "a" });
    for (const folder of new Set(files.map((file) => join(staged, dirname(file))))) syncFolder(folder);
  }
  // Data that was private stays private.
  if (old && old.isFile() === isSingleFile) chmodSync(staged, old.mode & 0o7777);
  staging.replaceTarget(staged);
  syncFolder(dirname(target));
}

/** Gives the old files a second name in the new folder, so that an append is published as an overwrite is. */
function linkTree(from: string, to: string, keeps: NonNullable<Publication["keeps"]>, above: readonly string[]): void {
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, copy] = [join(from, entry.name), join(to, entry.name)];
    const folders = [...above, entry.name];
    if (!entry.isFile() && !keeps(folders)) continue;
    if (entry.isDirectory()) {
      mkdirSync(copy, { recursive: true });
      linkTree(source, copy, keeps, folders);
      chmodSync(copy, lstatSync(source).mode & 0o7777);
    } else if (entry.isSymbolicLink()) symlinkSync(readlinkSync(source), copy);
    else linkOrCopy(source, copy);
  }
}

function linkOrCopy(source: string, copy: string): void {
  try {
    linkSync(source, copy);
  } catch {
    // Some file systems have no hard links, and Linux refuses one to another user's file.
    copyFileSync(source, copy);
  }
}

/** So that a folder's names outlast a loss of power, where the system can promise that. */
function syncFolder(folder: string): void {
  try {
    const descriptor = openSync(folder, "r");
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // Windows cannot open a folder, and some file systems cannot sync one.
  }
}
