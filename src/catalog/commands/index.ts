import type { Plan } from "../../plan/plan.js";
import { errorAt } from "../../plan/position.js";
import type { Command } from "../../sql/statement.js";
import { SparkError } from "../../types/errors.js";
import type { Engine } from "../engine.js";
import { constantRows } from "../plans.js";
import { alterCommands } from "./alter.js";
import { cachingCommands } from "./caching.js";
import { databaseCommands } from "./databases.js";
import { describeCommands } from "./describe.js";
import type { Handler, Handlers } from "./handlers.js";
import { insertCommands } from "./insert.js";
import { partitionCommands } from "./partitions.js";
import { settingCommands } from "./settings.js";
import { showCommands } from "./show.js";
import { tableCommands } from "./tables.js";
import { viewCommands } from "./views.js";

let handlers: Required<Handlers> | undefined;

/** Runs a command at once and gives its rows. It gives a promise only if the command had to wait for something. */
export function runCommand(command: Command, engine: Engine): Plan | Promise<Plan> {
  handlers ??= {
    ...alterCommands,
    ...cachingCommands,
    ...databaseCommands,
    ...describeCommands,
    ...insertCommands,
    ...partitionCommands,
    ...settingCommands,
    ...showCommands,
    ...tableCommands,
    ...viewCommands,
  };
  const finish = (rows: Plan | void): Plan => rows ?? constantRows([], []);
  const fail = (error: unknown): never => {
    throw error instanceof SparkError ? errorAt(error, command.at) : error;
  };
  try {
    const result = (handlers[command.kind] as Handler<Command>)(command, engine);
    return result instanceof Promise ? result.then(finish, fail) : finish(result);
  } catch (error) {
    return fail(error);
  }
}
