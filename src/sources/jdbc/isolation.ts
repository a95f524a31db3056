import { choiceOption, type Options } from "../../values/options.js";

const LEVELS = ["NONE", "READ_UNCOMMITTED", "READ_COMMITTED", "REPEATABLE_READ", "SERIALIZABLE"] as const;

export const isolationOf = (options: Options): (typeof LEVELS)[number] | undefined =>
  choiceOption(options, "isolationLevel", LEVELS);

/** The statement that sets the level which the options ask for, if they ask for one. */
export function isolationSql(options: Options): string | undefined {
  const level = isolationOf(options);
  return level && level !== "NONE" ? `SET TRANSACTION ISOLATION LEVEL ${level.replace("_", " ")}` : undefined;
}
