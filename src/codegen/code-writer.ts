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

type Factory = (constants: readonly unknown[]) => unknown;

const MAX_FACTORIES = 1000;
const factories = new Map<string, Factory>();
let compiledCount = 0;

/** Builds the source of one function. Whatever a user gave reaches it through `constant`, never as source text. */
export class CodeWriter {
  private readonly lines: (string | string[])[] = [];
  private readonly constants: unknown[] = [];
  private readonly constantNames = new Map<unknown, string>();
  private callees = "";
  private names = 0;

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
      if (typeof value === "function") this.callees += Function.prototype.toString.call(value);
      // A string may be a property's name, and a store that has seen several names is slow as well.
      if (typeof value === "string" && value.length < 100) this.callees += `\0${value}`;
    }
    return name;
  }

  /**
   * Compiles the lines as the body of a function. Code is reused where both the source and the functions that it
   * calls are the same: V8 inlines a callee only at a call site that has seen no other.
   */
  compile<F>(parameters: readonly string[]): F {
    const bindings = this.constants.map((_, index) => `const k${index} = constants[${index}];`).join("\n");
    const source = `"use strict";\n${bindings}\nreturn function generated(${parameters.join(", ")}) {\n${this.lines.flat().join("\n")}\n};`;
    const key = source + this.callees;
    let factory = factories.get(key);
    if (!factory) {
      if (factories.size >= MAX_FACTORIES) factories.delete(factories.keys().next().value!);
      // The number keeps V8's own cache from joining what the key tells apart.
      factory = new Function("constants", `${source} // ${compiledCount++}`) as Factory;
      factories.set(key, factory);
    }
    return factory(this.constants) as F;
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
