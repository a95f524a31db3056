import { bytesReader } from "../../batch/read.js";
import { type BytesVector, type DictionaryVector, type Vector, vectorLength } from "../../batch/vector.js";
import type { Code, CodeWriter } from "../../codegen/code-writer.js";
import type { Field } from "../../types/sql-type.js";

/** What generated code must know of a vector. A loop is compiled once for each mix of forms that it meets. */
export type VectorForm = "numbers" | "values" | "bytes" | "codedBytes" | "codedValues";

export function formOf(vector: Vector): VectorForm {
  if (vector.kind !== "dictionary") return vector.kind;
  return vector.entries.kind === "bytes" ? "codedBytes" : "codedValues";
}

const decodedEntries = new WeakMap<BytesVector, string[]>();

/** Where a dictionary's strings are kept as they are decoded, so that each is made once. */
function stringsOf({ entries }: DictionaryVector): string[] {
  let strings = decodedEntries.get(entries as BytesVector);
  if (!strings) decodedEntries.set(entries as BytesVector, (strings = new Array<string>(vectorLength(entries))));
  return strings;
}

/**
 * Declares, through `hoist`, what reading a column of `columns` takes. The function that it gives writes the code
 * that reads row `row`.
 */
export function accessColumn(
  writer: CodeWriter,
  hoist: (statement: string) => void,
  index: number,
  { type, nullable }: Field,
  form: VectorForm,
): () => Code {
  const vector = `columns[${index}]`;
  const declare = (initial: string): string => {
    const name = writer.name();
    hoist(`const ${name} = ${initial};`);
    return name;
  };
  const isCoded = form === "codedBytes" || form === "codedValues";
  const entries = isCoded ? `${vector}.entries` : vector;
  const at = isCoded ? `${declare(`${vector}.codes`)}[row]` : "row";

  if (form === "values" || form === "codedValues") {
    const data = declare(`${entries}.data`);
    return () => {
      const value = writer.variable(`${data}[${at}]`);
      return { value, isNull: nullable ? writer.variable(`${value} === null`) : "false" };
    };
  }

  const nulls = nullable && declare(`${entries}.nulls`);
  let read: string;
  if (form === "numbers") {
    read = `${declare(`${vector}.data`)}[row]${type.kind === "boolean" ? " !== 0" : ""}`;
  } else {
    const reader = declare(`${writer.constant(bytesReader)}(${entries}, ${writer.constant(type)})`);
    read = `${reader}.${type.kind === "binary" ? "binary" : "text"}(${at})`;
    if (isCoded && type.kind !== "binary")
      read = `(${declare(`${writer.constant(stringsOf)}(${vector})`)}[${at}] ??= ${read})`;
  }
  return () => ({
    value: writer.variable(read),
    isNull: nulls ? writer.variable(`${nulls} !== null && ${nulls}[${at}] !== 0`) : "false",
  });
}
