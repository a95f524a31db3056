import { availableParallelism } from "node:os";
import { SparkError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { findZone } from "../values/datetime/index.js";

const DEFAULTS: ReadonlyMap<string, string> = new Map([
  ["spark.app.name", "flintset"],
  ["spark.master", "local[*]"],
  ["spark.sql.ansi.enabled", "true"],
  ["spark.sql.caseSensitive", "false"],
  ["spark.sql.session.timeZone", "UTC"],
  ["spark.sql.sources.default", "parquet"],
  ["spark.sql.sources.partitionOverwriteMode", "static"],
  ["spark.sql.warehouse.dir", "spark-warehouse"],
]);

const TRUE_OR_FALSE = { pattern: /^(true|false)$/i, expected: "true or false" };
const POSITIVE = { pattern: /^0*[1-9]\d{0,8}$/, expected: "a whole number above 0" };

const FORMS: ReadonlyMap<string, { readonly pattern: RegExp; readonly expected: string }> = new Map([
  ["spark.sql.ansi.enabled", TRUE_OR_FALSE],
  ["spark.sql.caseSensitive", TRUE_OR_FALSE],
  ["spark.sql.fileSource.insert.enforceNotNull", TRUE_OR_FALSE],
  ["spark.sql.shuffle.partitions", POSITIVE],
  ["spark.default.parallelism", POSITIVE],
  ["spark.sql.sources.partitionOverwriteMode", { pattern: /^(static|dynamic)$/i, expected: "static or dynamic" }],
  ["flintset.cluster.retries", { pattern: /^\d{1,4}$/, expected: "a whole number" }],
  ["flintset.memory.limit", { pattern: /^\d+(\.\d+)? ?[kmgt]?b?$/i, expected: "a size such as 512m or 2g" }],
]);

function threadsOf(master: string): number {
  const local = /^local(?:\[(\*|[1-9]\d{0,3})(?:\s*,\s*\d+)?\])?$/.exec(master);
  if (local) return local[1] === "*" ? availableParallelism() : Number(local[1] ?? 1);
  const cluster = /^(?:(?:spark|k8s|mesos|sc):\/\/|yarn|local-cluster)/.exec(master);
  const reason = cluster
    ? `The master ${cluster[0]} needs a cluster. Reach one through Spark Connect, with remote("sc://host:15002").`
    : `The master must be local, local[N] or local[*], not ${JSON.stringify(master)}.`;
  throw new SparkError("INVALID_CONF_VALUE.MASTER", reason);
}

function check(key: string, value: string): void {
  const refuse = (condition: string, expected: string): SparkError =>
    new SparkError(`INVALID_CONF_VALUE.${condition}`, `${key} must be ${expected}, not ${JSON.stringify(value)}.`);
  if (key === "spark.master") threadsOf(value);
  if (key === "spark.sql.session.timeZone" && !findZone(value)) {
    throw refuse("TIME_ZONE", "a time zone such as Europe/Oslo or +01:00");
  }
  const form = FORMS.get(key);
  if (form && !form.pattern.test(value.trim())) throw refuse("TYPE_MISMATCH", form.expected);
}

/** A setting or an option as it may be shown: one that could hold a secret is left out. */
export function redact(key: string, value: string): string {
  const isSecret = /secret|password|pwd|token|access[.]?key|url/i.test(key) || /password|token=/i.test(value);
  return isSecret ? "*********(redacted)" : value;
}

/** A session's settings. Any key can be set, and the values of those that flintset reads are checked. */
export class Conf {
  private values = new Map<string, string>();
  private readonly initial: ReadonlyMap<string, string>;
  private snapshot?: Settings;

  constructor(entries: Iterable<readonly [string, string]>) {
    this.initial = new Map(entries);
    for (const [key, value] of this.initial) this.set(key, value);
  }

  get(key: string): string | undefined {
    return this.values.get(key) ?? DEFAULTS.get(key);
  }

  getAll(): Record<string, string> {
    return Object.fromEntries([...DEFAULTS, ...this.values]);
  }

  set(key: string, value: string): void {
    check(key, value);
    this.values.set(key, value);
    this.snapshot = undefined;
  }

  unset(key: string): void {
    this.values.delete(key);
    this.snapshot = undefined;
  }

  /** Gives one setting, or all, the value that the session started with. */
  reset(key?: string): void {
    const first = key === undefined ? undefined : this.initial.get(key);
    if (key === undefined) this.values = new Map(this.initial);
    else if (first === undefined) this.values.delete(key);
    else this.values.set(key, first);
    this.snapshot = undefined;
  }

  /** The settings of a new session: those that this one started with. */
  fresh(): Conf {
    return new Conf(this.initial);
  }

  /** The settings as they are now. Later changes do not reach the result. */
  settings(): Settings {
    if (this.snapshot) return this.snapshot;
    const all = new Map([...DEFAULTS, ...this.values]);
    const isOn = (key: string): boolean => all.get(key)!.trim().toLowerCase() === "true";
    return (this.snapshot = {
      ansi: isOn("spark.sql.ansi.enabled"),
      caseSensitive: isOn("spark.sql.caseSensitive"),
      timeZone: all.get("spark.sql.session.timeZone")!,
      threads: threadsOf(all.get("spark.master")!),
      get: (key) => all.get(key),
    });
  }
}
