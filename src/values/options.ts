import { SparkError, unsupported } from "../types/errors.js";

/** Spark's options for a format, as text. Keys are in lower case. */
export type Options = Readonly<Record<string, string>>;

export function lowerCaseKeys(options: Iterable<readonly [string, string]>): Options {
  return Object.fromEntries(Array.from(options, ([name, value]) => [name.toLowerCase(), value]));
}

/** The first of the names that was given. Names are spelt as the documentation spells them. */
export function textOption(options: Options, ...names: string[]): string | undefined {
  const key = names.map((name) => name.toLowerCase()).find((name) => Object.hasOwn(options, name));
  return key === undefined ? undefined : options[key];
}

export function badOption(name: string, value: string, expected: string): SparkError {
  return new SparkError("INVALID_OPTIONS", `The option ${name} is ${JSON.stringify(value)}, but must be ${expected}.`);
}

export function booleanOption(options: Options, name: string): boolean | undefined {
  const text = textOption(options, name);
  if (text === undefined) return undefined;
  if (!/^(true|false)$/i.test(text)) throw badOption(name, text, "true or false");
  return text.toLowerCase() === "true";
}

export function integerOption(options: Options, name: string): number | undefined {
  const text = textOption(options, name);
  if (text === undefined) return undefined;
  if (!/^[+-]?\d{1,15}$/.test(text)) throw badOption(name, text, "a whole number");
  return Number(text);
}

/** One of some words, in any letter case. */
export function choiceOption<T extends string>(options: Options, name: string, choices: readonly T[]): T | undefined {
  const text = textOption(options, name);
  if (text === undefined) return undefined;
  const choice = choices.find((word) => word.toLowerCase() === text.toLowerCase());
  if (choice === undefined) throw badOption(name, text, `one of ${choices.join(", ")}`);
  return choice;
}

/** Refuses options of Spark's that would change the result, and that flintset lacks. */
export function refuseOptions(options: Options, ...names: string[]): void {
  const given = names.find((name) => textOption(options, name) !== undefined);
  if (given !== undefined) throw unsupported(`The option ${given}`);
}

/** What becomes of a record that cannot be read. */
export type ParseMode = "PERMISSIVE" | "DROPMALFORMED" | "FAILFAST";

export function parseModeOption(options: Options): ParseMode | undefined {
  return choiceOption<ParseMode>(options, "mode", ["PERMISSIVE", "DROPMALFORMED", "FAILFAST"]);
}
