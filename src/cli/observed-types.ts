// A file's types, made as narrow as its values allow.
import { valueReader } from "../batch/read.js";
import { analyze } from "../dataset/analysis.js";
import type { Query } from "../dataset/query.js";
import { isNested, type SqlType } from "../types/sql-type.js";
import type { MapValue, Value } from "../types/value.js";

export class Observed {
  /** Of an array its element, of a map its key and its value, and of a struct its fields. */
  readonly parts: readonly Observed[];
  private hasValue = false;
  private hasNull = false;
  /** Whether a whole number was too large for a `number`. */
  needsBigInt = false;

  constructor(readonly type: SqlType) {
    const parts =
      type.kind === "array"
        ? [type.element]
        : type.kind === "map"
          ? [type.key, type.value]
          : type.kind === "struct"
            ? type.fields.map((field) => field.type)
            : [];
    this.parts = parts.map((part) => new Observed(part));
  }

  /** Nothing can be promised of a field that never showed a value. */
  get isNullable(): boolean {
    return this.hasNull || !this.hasValue;
  }

  /** Whether no more values could change what is known. */
  get isSettled(): boolean {
    return this.hasNull && !isNested(this.type) && (this.type.kind !== "long" || this.needsBigInt);
  }

  add(value: Value): void {
    if (value === null) return void (this.hasNull = true);
    this.hasValue = true;
    const { type, parts } = this;
    if (type.kind === "long") this.needsBigInt ||= typeof value === "bigint";
    else if (type.kind === "struct") (value as Value[]).forEach((item, index) => parts[index].add(item));
    else if (type.kind === "array") for (const item of value as Value[]) parts[0].add(item);
    else if (type.kind === "map") {
      for (const key of (value as MapValue).keys) parts[0].add(key);
      for (const item of (value as MapValue).values) parts[1].add(item);
    }
  }
}

/** Reads the rows, and gives a struct of their columns. */
export async function observe(query: Query): Promise<Observed> {
  const plan = await analyze(query, query.plan);
  const row = new Observed({ kind: "struct", fields: plan.output });
  for await (const { columns, length } of query.engine.run(plan)) {
    row.parts.forEach((column, index) => {
      if (column.isSettled) return;
      const read = valueReader(columns[index], column.type);
      for (let at = 0; at < length; at++) column.add(read(at));
    });
  }
  return row;
}
