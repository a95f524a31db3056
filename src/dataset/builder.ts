import { Engine } from "../catalog/engine.js";
import { ClusterEngine } from "../connect/engine.js";
import { EmbeddedBackend } from "../executor/backend.js";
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

  /**
   * Runs the session on a Spark cluster, through the Spark Connect server at `sc://host:port/;name=value`. The master is
   * then ignored. `SPARK_REMOTE` in the environment does the same, unless this is given an empty string. Nothing is
   * sent until the first action or command.
   * @example
   * ```ts
   * // Needs a cluster.
   * const session = SparkSession.builder().remote("sc://spark.example.com:15002").create();
   * await session.range(1000).map((n) => n * n).show();
   * ```
   */
  remote(connectionString: string): this {
    return this.config("spark.remote", connectionString);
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
   * the master and the remote.
   */
  getOrCreate(): SparkSession {
    const session = sharedSession();
    if (!session) return (shared = this.create());
    for (const [key, value] of this.#conf.getAll())
      if (key !== "spark.master" && key !== "spark.remote") session.conf.set(key, value);
    return session;
  }

  /** A separate session, with its own threads, views and settings. */
  create(): SparkSession {
    for (const [key, value] of submittedSettings()) if (this.#conf.get(key) === undefined) this.#conf.set(key, value);
    const remote = this.#conf.get("spark.remote") ?? process.env.SPARK_REMOTE;
    if (remote) return new SparkSession(ClusterEngine.connect(remote, this.#conf.getAll()));
    return new SparkSession(new Engine({ conf: this.#conf.getAll(), backend: new EmbeddedBackend() }));
  }
}
