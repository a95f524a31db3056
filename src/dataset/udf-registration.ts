import { type UserFunction, userFunctionDefinition } from "../aggregators/user-function.js";
import type { Engine } from "../catalog/engine.js";

/** Makes users' functions callable from SQL. {@link SparkSession.udf} gives it. */
export class UDFRegistration {
  readonly #engine: Engine;

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /**
   * Names a `udf`, a `udaf`, a `udtf` or a `UserDefinedAggregateFunction` for this session, and gives it back. Letter
   * case is ignored, and the name hides a built-in one.
   * @example
   * ```ts
   * spark.udf.register("shout", udf([z.string()], z.string(), (text) => `${text}!`));
   * await spark.sql("SELECT shout('hello')").show();
   * ```
   */
  register<F extends UserFunction>(name: string, fn: F): F {
    this.#engine.registerFunction(name, userFunctionDefinition(name, fn));
    return fn;
  }
}
