import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export const HISTORY_SIZE = 1000;
/** Lines that look as if they hold a secret are remembered only until the shell ends. */
const SECRET = /password|passwd|pwd|secret|token|:\/\/[^\s/]*:[^\s/]*@/i;

/** Lines are appended one by one, so that two shells lose none of each other's. A file that cannot be used is no error. */
export class History {
  private readonly path = process.env.FLINTSET_HISTORY ?? join(homedir(), ".flintset_history");

  /** The newest line first. */
  read(): string[] {
    try {
      const lines = readFileSync(this.path, "utf8").split("\n").filter(Boolean);
      const kept = lines.slice(-HISTORY_SIZE);
      if (lines.length > 2 * HISTORY_SIZE) writeFileSync(this.path, `${kept.join("\n")}\n`);
      return kept.reverse();
    } catch {
      return [];
    }
  }

  add(line: string): void {
    if (line.trim() === "" || SECRET.test(line)) return;
    try {
      appendFileSync(this.path, `${line}\n`, { mode: 0o600 });
    } catch {
      // The shell works without.
    }
  }
}
