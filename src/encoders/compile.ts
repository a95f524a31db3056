// The code of `Convert` nodes as functions, for those who hold values and no plan.
import { vectorOf } from "../batch/build.js";
import { valuesOf } from "../batch/read.js";
import { type Batch, numberArrayOf } from "../batch/vector.js";
import { type Code, CodeWriter, orNull } from "../codegen/code-writer.js";
import { isWhole, OBJECT, type SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import { type Codec, columnsOf, spreadsToColumns } from "./codec.js";
import { isWidening } from "./conversions.js";
import { type Conversion, emitConvert } from "./emit.js";
import { emitEncode, emitEncodeFields } from "./emit-encode.js";
import { member, present } from "./emit-shapes.js";

function compile<F>(conversion: Conversion, from: SqlType): F {
  const writer = new CodeWriter();
  const input = conversion.direction === "encode" ? present("input") : member("input", true, writer);
  writer.line(`return ${orNull(emitConvert(conversion, [{ ...input, type: from }], writer))};`);
  return writer.compile(["input"]);
}

export function encoderFor(codec: Codec, path?: string): (value: unknown) => Value {
  return compile({ direction: "encode", codec, path }, OBJECT);
}

export function decoderFor(codec: Codec, path?: string): (value: Value) => unknown {
  return compile({ direction: "decode", codec, path }, codec.type);
}

/** Checks and converts engine values of the type `from`. What it throws has the field in its `place`. */
export function conformerFor(codec: Codec, from: SqlType, path?: string, timeZone?: string): (value: Value) => Value {
  return compile({ direction: "conform", codec, path, timeZone }, from);
}

/** Whether conforming only tests values, so that a vector that passes can be kept. */
export function conformKeepsValues(codec: Codec, from: SqlType): boolean {
  if (codec.kind !== "scalar" || codec.entry || codec.fallback || codec.form === "json") return false;
  return isWidening(from, codec.type) && numberArrayOf(from) === numberArrayOf(codec.type);
}

/** Whether conforming tests nothing but that a value is not null, where the codec is not nullable. */
export function conformIsTrivial(codec: Codec, from: SqlType): boolean {
  return conformKeepsValues(codec, from) && !codec.checks && !(from.kind === "long" && codec.form === "number");
}

/** Writes the statements that put a row's value in its column, and gives the code of the finished vector. */
function columnWriter(codec: Codec, writer: CodeWriter): { put(code: Code): void; vector: string } {
  const { type } = codec;
  const NumberArray = numberArrayOf(type);
  if (!NumberArray || (isWhole(type) && !(type.kind === "long" && codec.form === "number"))) {
    const values = writer.variable("new Array(length)");
    const vector = `${writer.constant(vectorOf)}(${values}, ${writer.constant(type)})`;
    return { put: (code) => writer.line(`${values}[row] = ${orNull(code)};`), vector };
  }
  const [data, nulls] = [writer.variable(`new ${writer.constant(NumberArray)}(length)`), writer.variable("null")];
  return {
    put({ value, isNull }): void {
      if (isNull !== "false") writer.line(`if (${isNull}) (${nulls} ??= new Uint8Array(length))[row] = 1; else`);
      writer.line(`${data}[row] = ${value};`);
    },
    vector: `{ kind: "numbers", data: ${data}, nulls: ${nulls} }`,
  };
}

export type BatchEncoder = (values: ArrayLike<unknown>, from: number, to: number) => Batch;

/** Checks values and makes a batch of them. `columns` are positions in `columnsOf(codec)`; the rest are not looked at. */
export function batchEncoder(codec: Codec, columns: readonly number[] = [...columnsOf(codec).keys()]): BatchEncoder {
  const writer = new CodeWriter();
  const site = { writer, path: "", timeZone: "UTC" };
  writer.line("const length = to - from;");
  const outputs = columns.map((at) => columnWriter(spreadsToColumns(codec) ? codec.fields[at].codec : codec, writer));
  writer.block("for (let row = 0; row < length; row++)", () => {
    const js = writer.variable("values[from + row]");
    const codes = spreadsToColumns(codec) ? emitEncodeFields(codec, js, columns, site) : [emitEncode(codec, js, site)];
    for (const [index, output] of outputs.entries()) output.put(codes[index] ?? codes[0]);
  });
  writer.line(`return { length, columns: [${outputs.map(({ vector }) => vector).join(", ")}] };`);
  return writer.compile(["values", "from", "to"]);
}

/** Adds to `out` the decoded value of each row of a batch that has the columns of `columnsOf(codec)`. */
export function batchDecoder(codec: Codec): (batch: Batch, out: unknown[]) => void {
  const writer = new CodeWriter();
  const types = columnsOf(codec).map(({ type }) => type);
  const columns = types.map((type, at) =>
    writer.variable(`${writer.constant(valuesOf)}(batch.columns[${at}], ${writer.constant(type)})`),
  );
  writer.block("for (let row = 0; row < batch.length; row++)", () => {
    const args = columns.map((column, at) => ({ ...member(`${column}[row]`, true, writer), type: types[at] }));
    const fields = spreadsToColumns(codec) ? [...types.keys()] : undefined;
    writer.line(`out.push(${emitConvert({ direction: "decode", codec, fields }, args, writer).value});`);
  });
  return writer.compile(["batch", "out"]);
}
