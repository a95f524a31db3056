import { constantVector } from "../../batch/build.js";
import { take } from "../../batch/take.js";
import { type Batch, type NumberArray, numberArrayOf, type Vector } from "../../batch/vector.js";
import { type Code, orNull } from "../../codegen/code-writer.js";
import { type Attribute, columnRef, type Expr } from "../../plan/expression.js";
import { isWhole, type SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import type { Remembered } from "./entry-memo.js";
import type { CompileScope, RowEmitter } from "./row-emitter.js";
import { ROW_LOOP, specialize } from "./row-loop.js";

/** One of the steps that a single loop takes for each row. */
export type Step =
  { readonly condition: Expr } | { readonly attributes: readonly Attribute[]; readonly exprs: readonly Expr[] };

/** `wide` has the values, by row, that needed a bigint. */
function finishNumbers(
  data: NumberArray,
  nulls: Uint8Array | null,
  wide: Map<number, bigint> | null,
  length: number,
): Vector {
  if (!wide) return { kind: "numbers", data: data.subarray(0, length), nulls: nulls && nulls.subarray(0, length) };
  return {
    kind: "values",
    data: Array.from({ length }, (_, row): Value => (nulls?.[row] ? null : (wide.get(row) ?? data[row]))),
  };
}

function finishValues(data: Value[], length: number): Vector {
  data.length = length;
  return { kind: "values", data };
}

/** A function of a dictionary is a dictionary, so that later steps too do their work once for each entry. */
function emitCodedStore(
  { writer, hoist }: RowEmitter,
  { value }: Code,
  { memo, entry }: Remembered,
  type: SqlType,
): string {
  const [codes, own] = [writer.name(), writer.name()];
  hoist(`const ${codes} = new Int32Array(length); let ${own} = null;`);
  writer.line(`${codes}[kept] = ${entry};`);
  if (type.kind === "object")
    writer.line(
      `if (typeof ${value} !== "string" && Object(${value}) === ${value}) (${own} ??= new Array(length))[kept] = ${value};`,
    );
  return `${memo}.vector(${codes}.subarray(0, kept), ${own})`;
}

/** Writes a row's value at `kept`, and gives the code for the finished vector. */
function emitStore(emitter: RowEmitter, code: Code, type: SqlType): string {
  const { writer, hoist } = emitter;
  const data = writer.name();
  const NumberArray = numberArrayOf(type);
  const remembered = emitter.remembered.get(code.value);
  if (!NumberArray) {
    if (remembered && remembered.isNull === code.isNull) return emitCodedStore(emitter, code, remembered, type);
    hoist(`const ${data} = new Array(length);`);
    writer.line(`${data}[kept] = ${orNull(code)};`);
    return `${writer.constant(finishValues)}(${data}, kept)`;
  }
  const [nulls, wide] = [writer.name(), writer.name()];
  hoist(`const ${data} = new ${NumberArray.name}(length); let ${nulls} = null, ${wide} = null;`);
  if (code.isNull !== "false") writer.line(`if (${code.isNull}) (${nulls} ??= new Uint8Array(length))[kept] = 1; else`);
  if (isWhole(type))
    writer.line(`if (typeof ${code.value} === "bigint") (${wide} ??= new Map()).set(kept, ${code.value}); else`);
  writer.line(`${data}[kept] = ${code.value}${type.kind === "boolean" ? " ? 1 : 0" : ""};`);
  return `${writer.constant(finishNumbers)}(${data}, ${nulls}, ${wide}, kept)`;
}

function emitSteps(emitter: RowEmitter, steps: readonly Step[]): void {
  for (const step of steps) {
    if ("condition" in step) {
      const { value, isNull } = emitter.emit(step.condition);
      emitter.writer.line(`if (${isNull} || !${value}) continue rows;`);
    } else {
      for (const [index, attribute] of step.attributes.entries()) emitter.define(attribute, step.exprs[index]);
    }
  }
}

/** Compiles any run of filters and projections, and the outputs that follow from them, into one loop. */
export function compileSteps(
  input: readonly Attribute[],
  steps: readonly Step[],
  outputs: readonly Expr[],
  scope: CompileScope,
): (batch: Batch) => Batch {
  const filters = steps.some((step) => "condition" in step);
  const loopFor = specialize(input, scope, (emitter) => {
    const { writer } = emitter;
    let vectors: string[] = [];
    writer.line(`let kept = 0; const chosen = ${filters ? "new Int32Array(length)" : "null"};`);
    emitter.branch(ROW_LOOP, () => {
      emitSteps(emitter, steps);
      vectors = outputs.map((expr) => {
        if (expr.kind === "literal")
          return `${writer.constant(constantVector)}(${writer.constant(expr.value)}, ${writer.constant(expr.type)}, kept)`;
        const position = expr.kind === "column" ? emitter.positionOf(expr.id) : undefined;
        if (position === undefined) return emitStore(emitter, emitter.emit(expr), expr.type);
        return `selection === null ? columns[${position}] : ${writer.constant(take)}(columns[${position}], selection)`;
      });
      writer.line(filters ? "chosen[kept++] = row;" : "kept++;");
    });
    writer.line("const selection = kept === length ? null : chosen.subarray(0, kept);");
    writer.line(`return { length: kept, columns: [${vectors.join(",\n")}] };`);
    return writer.compile<(columns: readonly Vector[], length: number) => Batch>(["columns", "length"]);
  });
  return (batch) => loopFor(batch)(batch.columns, batch.length);
}

/** Computes one vector for each expression. */
export function compileProjector(
  input: readonly Attribute[],
  exprs: readonly Expr[],
  scope: CompileScope,
): (batch: Batch) => Batch {
  if (!exprs.every((expr) => expr.kind === "column")) return compileSteps(input, [], exprs, scope);
  return pickColumns(input, exprs);
}

/** Chooses and orders columns, which takes no code. */
export function pickColumns(
  input: readonly Attribute[],
  wanted: readonly { readonly id: number }[],
): (batch: Batch) => Batch {
  const byId = new Map(input.map(({ id }, position) => [id, position]));
  const positions = wanted.map(({ id }) => byId.get(id)!);
  return ({ length, columns }) => ({ length, columns: positions.map((position) => columns[position]) });
}

export const refsTo = (attributes: readonly Attribute[]): Expr[] => attributes.map(columnRef);
export const typesOf = (items: readonly { readonly type: SqlType }[]): SqlType[] => items.map(({ type }) => type);
