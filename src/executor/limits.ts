import { tmpdir, totalmem } from "node:os";
import { SparkError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";

/** What the settings allow one action. */
export interface Limits {
  readonly threads: number;
  /** Work on fewer rows stays on the calling thread. */
  readonly minParallelRows: number;
  /** What blocks that wait between stages may take, over all actions and caches. */
  readonly storeMemory: number;
  /** What one task's tables and buffers may take. */
  readonly workMemory: number;
  readonly spillFolder: string;
}

const UNITS = "bkmgt";
/** Below this, a task could not hold even one batch, and nothing would be gained. */
const MIN_WORK_MEMORY = 32 << 10;
/** Offsets into one piece of memory are 32-bit. */
const MAX_WORK_MEMORY = 1 << 30;
const DEFAULT_MIN_PARALLEL_ROWS = 100_000;

function invalid(key: string, text: string, expected: string): SparkError {
  return new SparkError(
    "INVALID_CONF_VALUE.TYPE_MISMATCH",
    `The setting ${key} is ${JSON.stringify(text)}, but must be ${expected}.`,
  );
}

function memoryLimit(text: string | undefined): number {
  if (text === undefined) return Math.min(totalmem(), process.constrainedMemory() || Infinity) / 4;
  const [, amount, unit] = /^\s*(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?\s*$/i.exec(text) ?? [];
  if (amount === undefined) throw invalid("flintset.memory.limit", text, "a size such as 512m or 4g");
  return Number(amount) * 1024 ** UNITS.indexOf(unit?.toLowerCase() ?? "b");
}

export function limitsOf(settings: Settings): Limits {
  const memory = memoryLimit(settings.get("flintset.memory.limit"));
  const minRows = settings.get("flintset.parallel.minRows") ?? String(DEFAULT_MIN_PARALLEL_ROWS);
  if (!/^\d+$/.test(minRows)) throw invalid("flintset.parallel.minRows", minRows, "a whole number");
  return {
    threads: settings.threads,
    minParallelRows: Number(minRows),
    storeMemory: memory / 2,
    workMemory: Math.min(MAX_WORK_MEMORY, Math.max(MIN_WORK_MEMORY, memory / 2 / settings.threads)),
    spillFolder: settings.get("spark.local.dir")?.split(",")[0] ?? tmpdir(),
  };
}
