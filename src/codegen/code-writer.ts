/**
 * A value in generated code. Both members are variables or constants, so either may be used many times.
 * The null flag stands apart so that V8 can keep a nullable double unboxed.
 */
export interface Code {
  /** Meaningless while `isNull` holds. */
  readonly value: string;
  /** Exactly `"false"` where the value is never null. */
  readonly isNull: string;
}

type Compiled = (this: readonly unknown[], ...args: never[]) => unknown;

const MAX_COMPILED = 1000;
const MAX_FOLDED_TEXT = 100;
const compiled = new Map<string, Compiled>();
let compiledCount = 0;

const isFoldable = (value: unknown): boolean =>
  typeof value === "number" ||
  typeof value === "boolean" ||
  (typeof value === "string" && value.length <= MAX_FOLDED_TEXT);

/** V8 takes a string as a property's name at full speed only once it is interned, and one from another thread is not. */
const interned = (value: unknown): unknown => (typeof value === "string" ? Object.keys({ [value]: 0 })[0] : value);

/** Builds the source of one function. Whatever a user gave reaches it through `constant`, never as source text. */
export class CodeWriter {
  private readonly lines: (string | string[])[] = [];
  private readonly constants: unknown[] = [];
  private readonly constantNames = new Map<unknown, string>();
  private readonly callees = new Set<unknown>();
  private names = 0;

  /** `runsOnce` is for code that is not worth tuning to its constants, so that more of it is reused. */
  constructor(private readonly runsOnce = false) {}

  /** A name that is not yet used. */
  name(): string {
    return `v${this.names++}`;
  }

  line(statement: string): void {
    this.lines.push(statement);
  }

  /** Keeps this place for lines that are known only later, such as what a loop needs declared before it. */
  reserve(): (statement: string) => void {
    const reserved: string[] = [];
    this.lines.push(reserved);
    return (statement) => void reserved.push(statement);
  }

  /** Declares a variable in the present block, and gives its name. */
  variable(initial: string): string {
    const name = this.name();
    this.line(`let ${name} = ${initial};`);
    return name;
  }

  /** Writes `head { … }`, such as an `if` or a labelled block. */
  block(head: string, body: () => void): void {
    this.line(`${head} {`);
    body();
    this.line("}");
  }

  /** The name under which the code sees a value or function of the host. */
  constant(value: unknown): string {
    // A Map takes -0 for 0.
    let name = Object.is(value, -0) ? "(-0)" : this.constantNames.get(value);
    if (name === undefined) {
      name = `k${this.constants.push(value) - 1}`;
      this.constantNames.set(value, name);
      if (typeof value === "function") this.callees.add(value);
    }
    return name;
  }

  /** Code for an object's method, to be followed by its arguments. V8 inlines this, and not `method.call(owner)`. */
  method<T extends object>(owner: T, name: keyof T & string): string {
    this.callees.add(owner[name]);
    return `${this.constant(owner)}.${name}`;
  }

  /**
   * Compiles the lines as the body of a function. Code is reused where the source, the small constants and the source
   * of what it calls are all the same: V8 inlines a callee only at a call site that has seen no other. Those constants
   * are in the closure of a function that is made once, so V8 treats them as if they were written in place.
   */
  compile<F>(parameters: readonly string[]): F {
    const folded = this.constants.map((value) => (!this.runsOnce && isFoldable(value) ? value : undefined));
    const bindings = (from: string, areFolded: boolean): string =>
      folded
        .map((value, index) => ((value !== undefined) === areFolded ? `const k${index} = ${from}[${index}];\n` : ""))
        .join("");
    const body = `${bindings("this", false)}${this.lines.flat().join("\n")}`;
    const source = `"use strict";\n${bindings("folded", true)}return function generated(${parameters.join(", ")}) {\n${body}\n};`;
    const callees = this.runsOnce ? [] : [...this.callees].map((callee) => Function.prototype.toString.call(callee));
    const key = JSON.stringify(folded.map((value) => typeof value + String(value))) + source + callees.join();
    let code = compiled.get(key);
    if (!code) {
      if (compiled.size >= MAX_COMPILED) compiled.delete(compiled.keys().next().value!);
      // The number keeps V8's own cache from joining what the key tells apart.
      code = new Function("folded", `${source} // ${compiledCount++}`)(folded.map(interned)) as Compiled;
      compiled.set(key, code);
    }
    return code.bind(this.constants) as F;
  }
}

/** The value as one JavaScript expression, with null for NULL. */
export const orNull = ({ value, isNull }: Code): string =>
  isNull === "false" ? value : `(${isNull} ? null : ${value})`;

/** A condition that holds when any of the values is null. */
export function anyNull(codes: readonly Code[]): string {
  return (
    codes
      .map((code) => code.isNull)
      .filter((flag) => flag !== "false")
      .join(" || ") || "false"
  );
}
