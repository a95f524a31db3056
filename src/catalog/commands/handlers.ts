import type { Plan } from "../../plan/plan.js";
import type { Command, CommandOf } from "../../sql/statement.js";
import type { Engine } from "../engine.js";

/** Carries out a command, and gives its rows if it has any. */
export type Handler<C> = (command: C, engine: Engine) => Plan | void | Promise<Plan | void>;

export type Handlers = { readonly [K in Command["kind"]]?: Handler<CommandOf<K>> };
