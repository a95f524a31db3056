import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isMissing } from "./errors.js";

const LONGEST_STEM = 60;

/** The hidden folder beside a path, which holds a folder for each write to that path that has not ended. */
export function workAreaOf(target: string): string {
  const name = basename(target);
  if (name.length <= LONGEST_STEM) return join(dirname(target), `.${name}.flintset`);
  // A name may already be as long as the file system allows.
  const hash = Buffer.from(name).reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5) >>> 0;
  return join(dirname(target), `.${name.slice(0, LONGEST_STEM)}-${hash}.flintset`);
}

/** Where a write keeps the old data between its two renames. That it exists is the recovery record. */
export const SET_ASIDE = "old";

export function writesIn(area: string): string[] {
  try {
    return readdirSync(area).map((name) => join(area, name));
  } catch (error) {
    if (isMissing(error)) return [];
    throw error;
  }
}

/** The data of a missing path, if a write moved it aside and has not put the new data in its place. */
export function setAsideData(target: string): string | undefined {
  return writesIn(workAreaOf(target))
    .map((write) => join(write, SET_ASIDE))
    .find((path) => existsSync(path));
}
