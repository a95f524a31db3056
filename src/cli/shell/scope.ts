import { runInThisContext } from "node:vm";
import { enableTypeScript } from "../typescript/register.js";
import { FROM_HERE } from "../typescript/strip.js";
import { breakably } from "./breakably.js";
import { type Entry, EVALUATOR, IMPORT } from "./entry.js";

type Evaluator = (code: string) => unknown;

/** The name of the last value that was shown. */
export const LAST = "_";

function importHere(specifier: string, options?: ImportCallOptions): Promise<unknown> {
  enableTypeScript();
  const url = FROM_HERE + specifier;
  return options?.with?.type === "json" ? import(url, { with: { type: "json" } }) : import(url);
}

/**
 * The shell's variables. Each entry is a function inside the one before, so a name can be declared again, and a user's
 * function captures real variables, which can travel to threads as globals could not.
 */
export class Scope {
  readonly names: Set<string>;
  private evaluator: Evaluator;
  private readonly setLast: (value: unknown) => void;

  constructor(given: Readonly<Record<string, unknown>>) {
    const usable = Object.keys(given).filter(isIdentifier);
    const body = `"use strict"; const { ${usable.join(", ")} } = arguments[0], ${IMPORT} = arguments[1]; let ${LAST};
      return [${EVALUATOR}, (value) => { ${LAST} = value; }];`;
    const open = runInThisContext(`(function () { ${body} })`, { filename: "shell" }) as (
      ...args: unknown[]
    ) => [Evaluator, (value: unknown) => void];
    [this.evaluator, this.setLast] = open(given, importHere);
    this.names = new Set([...usable, LAST]);
  }

  has(name: string): boolean {
    return this.names.has(name) || name in globalThis;
  }

  /** The value of a variable, or undefined if there is none. */
  valueOf(name: string): unknown {
    try {
      return this.has(name) ? this.evaluator.call(undefined, name) : undefined;
    } catch {
      return undefined;
    }
  }

  /** Gives the entry's value, having waited for it if it is a promise. An entry that throws declares nothing. */
  async run({ code, declared }: Entry): Promise<unknown> {
    const before = this.evaluator;
    const [result, after] = await (breakably(() => before(code)) as Promise<[unknown, Evaluator]>);
    // An entry that was interrupted may still end, after later ones.
    if (declared.length > 0 && this.evaluator === before) {
      this.evaluator = after;
      for (const name of declared) this.names.add(name);
    }
    const value: unknown = await result;
    if (value !== undefined) this.remember(value);
    return value;
  }

  remember(value: unknown): void {
    this.setLast(value);
  }
}

function isIdentifier(name: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(name) && name !== "default";
}
