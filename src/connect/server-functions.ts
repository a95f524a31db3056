import { textOf } from "../functions/calls.js";
import type { Expr } from "../plan/expression.js";
import type { BindContext, CallSite, FunctionDefinition } from "../plan/function-definition.js";
import { SparkError } from "../types/errors.js";
import { BOOLEAN, type Field } from "../types/sql-type.js";
import type { Server } from "./server.js";
import { expressionSql, ON_SERVER, serverFunctionSql } from "./translate/expression-sql.js";
import { emptyRelation } from "./translate/local-rows.js";
import * as R from "./translate/relations.js";
import { typeText } from "./translate/sql-text.js";

interface Answer extends Pick<Field, "type" | "nullable"> {
  readonly isAggregate: boolean;
}

/** Binding cannot wait, so it stops the analysis, which starts again when the server has answered. */
class Unanswered extends Error {
  constructor(readonly answered: Promise<void>) {
    super("The server has not yet been asked about a function.");
  }
}

/** Functions that only the server has, such as Hive UDFs, for the expressions in Dataset calls. */
export class ServerFunctions {
  readonly #answers = new Map<string, Answer | SparkError>();
  #epoch = 0;

  constructor(private readonly server: Server) {}

  find(name: string): FunctionDefinition | undefined {
    // The analyzer has this table function itself, unless one of that name is found.
    if (name === "range") return undefined;
    return { kind: "macro", name, aliases: [], bind: (site, context) => this.#bind(site, context) };
  }

  async whileLearning<T>(analyze: () => Promise<T>): Promise<T> {
    if (this.#epoch !== this.server.epoch) this.#answers.clear();
    this.#epoch = this.server.epoch;
    for (;;) {
      try {
        return await analyze();
      } catch (error) {
        if (!(error instanceof Unanswered)) throw error;
        await error.answered;
      }
    }
  }

  #bind(site: CallSite, { settings: { ansi, timeZone } }: BindContext): Expr {
    const { name, filter, distinct = false } = site;
    if (
      site.args.some(({ kind }) => kind === "pendingLambda") ||
      site.withinGroup?.length ||
      site.argNames?.some(Boolean)
    )
      throw new SparkError(
        "UNRESOLVED_ROUTINE",
        `flintset has no function \`${name}\`. Call the cluster's in spark.sql(), where it can take more than plain arguments.`,
      );
    const args = site.args as Expr[];
    const call = `${serverFunctionSql(name)}(${args.map((arg, at) => (arg.kind === "literal" ? expressionSql(arg) : `f${at}`)).join(", ")})`;
    const key = [call, ...args.map(({ type }) => typeText(type))].join();
    const answer = this.#answers.get(key);
    if (answer === undefined)
      throw new Unanswered(this.#ask(call, args).then((found) => void this.#answers.set(key, found)));
    if (answer instanceof SparkError) throw answer;
    const { type, nullable } = answer;
    const text = `${name}(${distinct ? "DISTINCT " : ""}${args.map(textOf).join(", ")})`;
    const node = { name, type, nullable, text, mode: { ansi, timeZone }, options: ON_SERVER };
    if (answer.isAggregate)
      return {
        ...node,
        kind: "aggregate",
        args: filter ? [...args, filter] : args,
        distinct,
        filtered: filter !== undefined,
      };
    // Only the server can compute it, so it must not pass for a constant.
    return { ...node, kind: "call", args, ...(args.every(({ kind }) => kind === "literal") && { volatile: true }) };
  }

  /** Beside a plain column, an aggregate is an error that tells what it is. */
  async #ask(call: string, args: readonly Expr[]): Promise<Answer | SparkError> {
    const input = emptyRelation([...args.map(({ type }) => type), BOOLEAN]);
    const answer = async (isAggregate: boolean): Promise<Answer | SparkError> => {
      try {
        const [{ type, nullable, isCast }] = await this.server.schemaOf(
          R.project(input, isAggregate ? [call] : [call, `f${args.length}`]),
        );
        return isCast
          ? new SparkError(
              "UNSUPPORTED_DATATYPE",
              `flintset has no type for the result of ${call}. Cast it in spark.sql().`,
            )
          : { type, nullable, isAggregate };
      } catch (error) {
        if (!(error instanceof SparkError) || /^(CLUSTER|SESSION)_/.test(error.condition)) throw error;
        return error.condition === "MISSING_GROUP_BY" && !isAggregate ? answer(true) : error;
      }
    };
    return answer(false);
  }
}
