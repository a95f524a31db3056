import type { Engine } from "../catalog/engine.js";

/** A setting's value. It is kept as text. */
export type SettingValue = string | number | boolean;

/**
 * Settings to start a session with. Each setter changes the object and gives it back.
 * @example
 * ```ts
 * const conf = new SparkConf().setMaster("local[2]").set("spark.sql.session.timeZone", "Europe/Oslo");
 * await SparkSession.builder().config(conf).create().stop();
 * ```
 */
export class SparkConf {
  readonly #settings = new Map<string, string>();

  /** Sets a setting. */
  set(key: string, value: SettingValue): this {
    this.#settings.set(key, String(value));
    return this;
  }

  /** Sets several settings. */
  setAll(settings: Iterable<readonly [string, SettingValue]> | Readonly<Record<string, SettingValue>>): this {
    for (const [key, value] of Symbol.iterator in settings ? settings : Object.entries(settings)) this.set(key, value);
    return this;
  }

  /** Sets a setting unless it has been set. */
  setIfMissing(key: string, value: SettingValue): this {
    return this.contains(key) ? this : this.set(key, value);
  }

  /** Sets `spark.master`, as {@link SparkSessionBuilder.master} does. */
  setMaster(master: string): this {
    return this.set("spark.master", master);
  }

  /** Sets `spark.app.name`. */
  setAppName(name: string): this {
    return this.set("spark.app.name", name);
  }

  /** A setting's value, if it has been set. */
  get(key: string): string | undefined;
  /** A setting's value, or the fallback. */
  get(key: string, fallback: string): string;
  get(key: string, fallback?: string): string | undefined {
    return this.#settings.get(key) ?? fallback;
  }

  /** All the settings that have been set. */
  getAll(): [key: string, value: string][] {
    return [...this.#settings];
  }

  /** Whether a setting has been set. */
  contains(key: string): boolean {
    return this.#settings.has(key);
  }

  /** Forgets a setting. */
  remove(key: string): this {
    this.#settings.delete(key);
    return this;
  }
}

/**
 * A session's settings. An action uses them as they stand when it starts. {@link SparkSession.conf} gives them.
 * @example
 * ```ts
 * const legacy = spark.newSession();
 * legacy.conf.set("spark.sql.ansi.enabled", false);
 * await legacy.sql("SELECT 1 / 0").show();
 * ```
 */
export class RuntimeConfig {
  readonly #engine: Engine;

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Sets a setting. A value that it cannot have is an error. */
  set(key: string, value: SettingValue): void {
    this.#engine.conf.set(key, String(value));
  }

  /** A setting's value or its default, if it has either. */
  get(key: string): string | undefined;
  /** A setting's value or its default, or else the fallback. */
  get(key: string, fallback: string): string;
  get(key: string, fallback?: string): string | undefined {
    return this.#engine.conf.get(key) ?? fallback;
  }

  /** All the settings that have been set. */
  getAll(): Record<string, string> {
    return this.#engine.conf.getAll();
  }

  /** Puts a setting back to its default. */
  unset(key: string): void {
    this.#engine.conf.unset(key);
  }
}
