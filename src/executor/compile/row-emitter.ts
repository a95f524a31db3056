import { numberArrayOf } from "../../batch/vector.js";
import type { UserCode } from "../../closures/user-code.js";
import { type Code, CodeWriter, orNull } from "../../codegen/code-writer.js";
import { emitConvert } from "../../encoders/emit.js";
import { findBuiltin } from "../../functions/registry.js";
import { CHAINED_OPERATORS } from "../../plan/chains.js";
import { sameExpr } from "../../plan/equality.js";
import type { Attribute, Call, Expr, Lambda } from "../../plan/expression.js";
import type { Emitter } from "../../plan/function-definition.js";
import { internalError } from "../../types/errors.js";
import type { SqlType } from "../../types/sql-type.js";
import { accessColumn, type VectorForm } from "./column-access.js";
import { EntryMemo, type Remembered } from "./entry-memo.js";
import { emitUserCall } from "./user-call.js";

/** What generated code may know of the task that runs it. */
export interface CompileScope {
  readonly partition: number;
  /** Whether a user's function gives equal results for equal arguments, and does nothing else. */
  isPure(code: UserCode): boolean;
}

/** What is in a variable within one block of generated code. */
interface Block {
  readonly columns: Map<number, Code>;
  readonly calls: { readonly expr: Expr; readonly code: Code }[];
}

/** Looking further back for a repeated call would make wide queries compile in quadratic time. */
const MAX_REMEMBERED_CALLS = 64;
/** A longer chain of operators is written from its far end, this many links at a time, so that it cannot fill the stack. */
const MAX_LINKS = 64;
const NO_COLUMN = -1;
/** An expression that reads several columns, or that may not be computed once for many rows. */
const UNREPEATABLE = -2;

const placeholder = (type: SqlType): string => (type.kind === "boolean" ? "false" : numberArrayOf(type) ? "0" : "null");

/** Writes the code of expressions for row `row` of `columns`, the vectors of `input`. */
export class RowEmitter implements Emitter {
  /** Writes a statement before the loop. */
  readonly hoist: (statement: string) => void;
  /** By the variable that holds the value. */
  readonly remembered = new Map<string, Remembered>();
  private readonly blocks: Block[] = [{ columns: new Map(), calls: [] }];
  private readonly positions: Map<number, number>;
  private readonly readers = new Map<number, () => Code>();
  private readonly soleColumns = new Map<Expr, number>();
  /** The far part of a chain, already written. */
  private written: { readonly expr: Expr; readonly code: Code } | undefined;
  private isInMemo = false;

  constructor(
    private readonly input: readonly Attribute[],
    private readonly forms: readonly VectorForm[],
    private readonly scope: CompileScope,
    readonly writer = new CodeWriter(),
  ) {
    this.hoist = writer.reserve();
    this.positions = new Map(input.map(({ id }, position) => [id, position]));
  }

  get partition(): string {
    return `${this.writer.constant(this.scope)}.partition`;
  }

  /** The input column that an id stands for, unless the id is computed. */
  positionOf(id: number): number | undefined {
    return this.positions.get(id);
  }

  /** Gives an attribute a value for the rest of the block. A plain column is not read until it is needed. */
  define({ id }: Attribute, expr: Expr): void {
    const position = expr.kind === "column" ? this.positions.get(expr.id) : undefined;
    if (position !== undefined) return void this.positions.set(id, position);
    this.blocks.at(-1)!.columns.set(id, this.emit(expr));
    this.positions.delete(id);
  }

  branch(head: string, body: () => void): void {
    this.blocks.push({ columns: new Map(), calls: [] });
    this.writer.block(head, body);
    this.blocks.pop();
  }

  result(type: SqlType): Code {
    return { value: this.writer.variable(placeholder(type)), isNull: this.writer.variable("true") };
  }

  emit(expr: Expr): Code {
    if (expr.kind === "column") return this.column(expr.id, expr.name);
    if (expr.kind === "literal") {
      if (expr.value === null) return { value: placeholder(expr.type), isNull: "true" };
      return { value: this.writer.constant(expr.value), isNull: "false" };
    }
    if (this.written?.expr === expr) return this.written.code;
    const sole = this.isInMemo ? UNREPEATABLE : this.soleColumn(expr);
    const isCoded = sole >= 0 && (this.forms[sole] === "codedBytes" || this.forms[sole] === "codedValues");
    // A decoded row is worth remembering only together with the function that takes it.
    return isCoded && (expr.kind === "invoke" || expr.type.kind !== "object")
      ? this.oncePerEntry(expr, sole)
      : this.compute(expr);
  }

  private compute(expr: Expr): Code {
    switch (expr.kind) {
      case "call":
        return CHAINED_OPERATORS.has(expr.name) ? this.chain(expr) : this.call(expr);
      case "lambda":
        return this.lambda(expr);
      case "convert":
        return emitConvert(
          expr,
          expr.args.map((arg) => ({ ...this.emit(arg), type: arg.type })),
          this.writer,
        );
      case "invoke": {
        const args = expr.args.map((arg) => orNull(this.emit(arg)));
        const value = emitUserCall(
          this.writer,
          expr.code.role,
          `${this.writer.constant(expr.code.value)}(${args.join(", ")})`,
        );
        return { value: expr.type.kind === "boolean" ? this.writer.variable(`!!${value}`) : value, isNull: "false" };
      }
      default:
        throw internalError(`An expression of kind ${expr.kind} reached the executor.`);
    }
  }

  private column(id: number, name: string): Code {
    const position = this.positions.get(id);
    const key = position === undefined ? id : ~position;
    const known = this.blocks.findLast((block) => block.columns.has(key));
    if (known) return known.columns.get(key)!;
    if (position === undefined) throw internalError(`The column ${name}#${id} is not in its operator's input.`);
    if (!this.readers.has(position)) {
      this.readers.set(
        position,
        accessColumn(this.writer, this.hoist, position, this.input[position], this.forms[position]),
      );
    }
    const code = this.readers.get(position)!();
    this.blocks.at(-1)!.columns.set(key, code);
    return code;
  }

  private chain(call: Call): Code {
    const outer = this.written;
    const links: Call[] = [];
    for (let link: Expr | undefined = call; link?.kind === "call" && link !== outer?.expr; link = link.args.at(0)) {
      if (!CHAINED_OPERATORS.has(link.name)) break;
      links.push(link);
    }
    for (let index = links.length - MAX_LINKS; index > 0; index -= MAX_LINKS) {
      this.written = { expr: links[index], code: this.call(links[index]) };
    }
    const code = this.call(call);
    this.written = outer;
    return code;
  }

  private call(call: Call): Code {
    for (const { calls } of this.blocks) {
      const earlier = calls.find(({ expr }) => sameExpr(expr, call));
      if (earlier) return earlier.code;
    }
    const definition = findBuiltin(call.name);
    if (definition?.kind !== "scalar") throw internalError(`The function ${call.name} is not scalar.`);
    const code = definition.emit(call, this);
    const { calls } = this.blocks.at(-1)!;
    if (this.isRepeatable(call) && calls.push({ expr: call, code }) > MAX_REMEMBERED_CALLS) calls.shift();
    return code;
  }

  private lambda({ parameters, args: [body] }: Lambda): Code {
    const name = this.writer.name();
    const names = parameters.map(() => this.writer.name());
    this.branch(`const ${name} = (${names.join(", ")}) =>`, () => {
      for (const [index, { id }] of parameters.entries()) {
        this.blocks
          .at(-1)!
          .columns.set(id, { value: names[index], isNull: this.writer.variable(`${names[index]} === null`) });
      }
      this.writer.line(`return ${orNull(this.emit(body))};`);
    });
    this.writer.line(";");
    return { value: name, isNull: "false" };
  }

  private readonly repeatable = new Map<Expr, boolean>();

  private isRepeatable(expr: Expr): boolean {
    let known = this.repeatable.get(expr);
    if (known === undefined) {
      const isEffect =
        (expr.kind === "call" && expr.volatile) || (expr.kind === "invoke" && !this.scope.isPure(expr.code));
      this.repeatable.set(expr, (known = !isEffect && expr.args.every((arg) => this.isRepeatable(arg))));
    }
    return known;
  }

  /** The position of the one input column that settles the expression's value. */
  private soleColumn(expr: Expr): number {
    if (expr.kind === "column") return this.positions.get(expr.id) ?? UNREPEATABLE;
    let sole = this.soleColumns.get(expr);
    if (sole !== undefined) return sole;
    sole = expr.kind === "lambda" ? UNREPEATABLE : NO_COLUMN;
    for (const arg of expr.args) {
      const own = this.soleColumn(arg);
      if (own !== NO_COLUMN) sole = sole === NO_COLUMN || sole === own ? own : UNREPEATABLE;
    }
    if (sole >= 0 && this.forms[sole].startsWith("coded") && !this.isRepeatable(expr)) sole = UNREPEATABLE;
    this.soleColumns.set(expr, sole);
    return sole;
  }

  /** Computes an expression of one dictionary column only for the first row that has each entry. */
  private oncePerEntry(expr: Expr, position: number): Code {
    const { writer } = this;
    const [codes, states, results] = [writer.name(), writer.name(), writer.name()];
    this.hoist(`const ${codes} = columns[${position}].codes;`);
    const memo = writer.constant(new EntryMemo());
    this.hoist(`const { states: ${states}, results: ${results} } = ${memo}.use(columns[${position}].entries);`);
    const entry = writer.variable(`${codes}[row]`);
    this.branch(`if (${states}[${entry}] === 0)`, () => {
      this.isInMemo = true;
      const { value, isNull } = this.compute(expr);
      this.isInMemo = false;
      writer.line(`${results}[${entry}] = ${value}; ${memo}.snapshot = undefined;`);
      // Each row must get an object of its own from a user's function.
      const state = expr.type.kind === "object" ? `(Object(${value}) === ${value} ? 0 : 1)` : "1";
      writer.line(`${states}[${entry}] = ${isNull} ? 2 : ${state};`);
    });
    const value = writer.variable(`${results}[${entry}]`);
    const isNull = expr.nullable ? writer.variable(`${states}[${entry}] === 2`) : "false";
    this.remembered.set(value, { memo, entry, isNull });
    return { value, isNull };
  }
}
