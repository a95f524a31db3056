import { createHash, randomUUID } from "node:crypto";
import { existsSync, lstatSync, mkdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SparkError } from "../../types/errors.js";
import { errorCode, isMissing } from "../files/errors.js";
import { SET_ASIDE, workAreaOf, writesIn } from "../files/work-area.js";

const HOST = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
/** Tells this process from an earlier one with the same id, as each start of a container has. */
const STARTED = String(Math.round(performance.timeOrigin));
/** A write holds this file in its folder while it changes the target. */
const PUBLISHING = "publishing";
const MINUTE = 60_000;
const LONGEST_PUBLISHING = 10 * MINUTE;
const LONGEST_STAGING = 7 * 24 * 60 * MINUTE;
const LONGEST_WAIT = MINUTE;

const ageOf = (path: string): number =>
  Date.now() - (lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());

/** Whether the process that made a write's folder is gone. On another machine, only time can tell. */
function isAbandoned(write: string): boolean {
  const [host, pid, started] = basename(write).split("-");
  if (ageOf(join(write, PUBLISHING)) > LONGEST_PUBLISHING) return true;
  if (host !== HOST) return ageOf(write) > LONGEST_STAGING;
  if (Number(pid) === process.pid) return started !== STARTED || failed.has(write);
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}

/** This process's writes that could not clear up after themselves. */
const failed = new Set<string>();

/**
 * One write's folder, beside its target. The new data is made in it, and then takes the target's place:
 *
 * 1. The target is renamed to `old` in the folder.
 * 2. The new data is renamed to the target.
 * 3. `old` is renamed to `trash`, and the folder is removed.
 *
 * Between the first two, readers find `old`, and the next write puts it back if this one died.
 */
export class Staging {
  readonly id = randomUUID();
  /** Where the new files go. */
  readonly data: string;
  private readonly area: string;
  private readonly folder: string;

  constructor(private readonly target: string) {
    this.area = workAreaOf(target);
    this.folder = join(this.area, `${HOST}-${process.pid}-${STARTED}-${this.id.slice(0, 8)}`);
    this.data = join(this.folder, "new");
    for (let attempt = 0; !existsSync(this.data); attempt++) {
      try {
        mkdirSync(this.data, { recursive: true });
      } catch (error) {
        // Another write removes the area when it ends.
        if (errorCode(error) !== "ENOENT" || attempt > 10) throw error;
      }
    }
  }

  /** Runs a change of the target while no other write makes one, once what dead writes left is cleared up. */
  async exclusively<T>(change: () => T): Promise<T> {
    const claim = join(this.folder, PUBLISHING);
    // Each write shows its claim before it looks for others', so at most one sees none. No lock can go stale.
    for (const began = Date.now(); ; await sleep(Math.random() * 20)) {
      writeFileSync(claim, "");
      try {
        const others = writesIn(this.area).filter((write) => write !== this.folder);
        const abandoned = others.filter(isAbandoned);
        const rival = others.find((write) => !abandoned.includes(write) && existsSync(join(write, PUBLISHING)));
        if (rival === undefined) {
          for (const write of abandoned) this.clearUp(write);
          return change();
        }
        if (Date.now() - began > LONGEST_WAIT) {
          throw new SparkError("CONCURRENT_WRITE", `Another process is publishing to ${this.target}, from ${rival}.`);
        }
      } finally {
        rmSync(claim, { force: true });
      }
    }
  }

  /** Puts a staged file or folder in the target's place. It must run `exclusively`. */
  replaceTarget(staged: string): void {
    const old = lstatSync(this.target, { throwIfNoEntry: false });
    if (!old || (old.isFile() && lstatSync(staged).isFile())) return renameSync(staged, this.target);
    renameSync(this.target, join(this.folder, SET_ASIDE));
    try {
      renameSync(staged, this.target);
    } finally {
      try {
        this.settleOldData(this.folder);
      } catch {
        // Readers are right either way, and a write that is published must not be reported as failed.
      }
    }
  }

  /** Removes the write's folder. What cannot be removed now is left for the next write. */
  close(): void {
    try {
      if (existsSync(join(this.folder, SET_ASIDE)) && !existsSync(this.target)) failed.add(this.folder);
      else rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    } catch {
      failed.add(this.folder);
    }
    try {
      rmdirSync(this.area);
    } catch {
      // Other writes are still using it.
    }
  }

  /** Data that was set aside goes back if nothing took its place. Otherwise it stops being what readers look for. */
  private settleOldData(write: string): void {
    try {
      renameSync(join(write, SET_ASIDE), existsSync(this.target) ? join(write, "trash") : this.target);
    } catch (error) {
      if (!isMissing(error)) throw error;
    }
  }

  private clearUp(write: string): void {
    this.settleOldData(write);
    // It is removed with this write's own folder, after the claim is given up.
    renameSync(write, join(this.folder, basename(write)));
    failed.delete(write);
  }
}
