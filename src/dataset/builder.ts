import { Engine } from "../catalog/engine.js";
import { EmbeddedBackend } from "../executor/backend.js";
import { unsupported } from "../types/errors.js";
import { type SettingValue, SparkConf } from "./conf.js";
import { SparkSession } from "./session.js";
import { submittedSettings } from "./submitted.js";

let shared: SparkSession | undefined;

/** @internal */
export const sharedSession = (): SparkSession | undefined => (shared?.isStopped ? undefined : shared);

/**
 * Gathers the settings of a session. {@link SparkSession.builder} gives one.
 * @example
 * ```ts
 * const session = SparkSession.builder().appName("report").master("local[2]").create();
 * await session.stop();
 * ```
 */
export class SparkSessionBuilder {
  readonly #conf = new SparkConf();

  /** Names the application. */
  appName(name: string): this {
    return this.config("spark.app.name", name);
  }

  /**
   * Says how many threads run tasks: `local` for one, `local[4]`, or `local[*]` for one on each core, which is the
   * default.
   */
  master(master: string): this {
    return this.config("spark.master", master);
  }

  /** Sets a setting. */
  config(key: string, value: SettingValue): this;
  /** Sets several settings. */
  config(settings: SparkConf | Readonly<Record<string, SettingValue>>): this;
  config(settings: string | SparkConf | Readonly<Record<string, SettingValue>>, value: SettingValue = ""): this {
    if (typeof settings === "string") this.#conf.set(settings, value);
    else this.#conf.setAll(settings instanceof SparkConf ? settings.getAll() : settings);
    return this;
  }

  /**
   * The session that the process shares. The first call makes it, and later ones apply their settings to it, but for
   * the master.
   */
  getOrCreate(): SparkSession {
    const session = sharedSession();
    if (!session) return (shared = this.create());
    for (const [key, value] of this.#conf.getAll()) if (key !== "spark.master") session.conf.set(key, value);
    return session;
  }

  /** A separate session, with its own threads, views and settings. */
  create(): SparkSession {
    for (const [key, value] of submittedSettings()) if (this.#conf.get(key) === undefined) this.#conf.set(key, value);
    if (this.#conf.get("spark.remote") ?? process.env.SPARK_REMOTE)
      throw unsupported("A connection to a Spark cluster (spark.remote or SPARK_REMOTE)");
    return new SparkSession(new Engine({ conf: this.#conf.getAll(), backend: new EmbeddedBackend() }));
  }
}
