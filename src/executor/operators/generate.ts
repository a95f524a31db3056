import { batchOfRows } from "../../batch/build.js";
import { rowsOf, valuesOf } from "../../batch/read.js";
import { takeRows } from "../../batch/take.js";
import { type Batch, BATCH_ROWS } from "../../batch/vector.js";
import { findBuiltin } from "../../functions/registry.js";
import type { Attribute, Expr } from "../../plan/expression.js";
import { OBJECT } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { compileProjector, pickColumns, typesOf } from "../compile/projector.js";
import { userRows } from "../compile/user-call.js";
import type { Batches, TaskContext } from "../tasks/task.js";

export interface GenerateSpec {
  readonly input: readonly Attribute[];
  readonly generator: Expr;
  readonly outer: boolean;
  /** The input's columns that are given beside the generated ones. */
  readonly passed: readonly Attribute[];
  readonly generated: readonly Attribute[];
}

interface RowSource {
  /** For a batch, what each of its rows generates. */
  open(batch: Batch): (row: number) => Iterable<unknown>;
  toBatch(items: unknown[]): Batch;
  /** What a row that generates nothing gives instead, if anything. */
  readonly fallback: readonly unknown[];
}

function rowSource({ input, generator, generated, outer }: GenerateSpec, task: TaskContext): RowSource {
  const definition = generator.kind === "call" ? findBuiltin(generator.name) : undefined;
  if (generator.kind === "call" && definition?.kind === "generator") {
    const [argsOf, run] = [compileProjector(input, generator.args, task), definition.generator(generator)];
    return {
      open(batch) {
        const args = rowsOf(argsOf(batch), typesOf(generator.args));
        return (row) => run(...(args[row] as never[]));
      },
      toBatch: (items) => batchOfRows(items as Value[][], typesOf(generated)),
      fallback: outer || definition.outer ? [generated.map(() => null)] : [],
    };
  }
  const iterablesOf = compileProjector(input, [generator], task);
  const role = generator.kind === "invoke" ? generator.code.role : "a table function";
  return {
    open(batch) {
      const iterables: readonly unknown[] = valuesOf(iterablesOf(batch).columns[0], OBJECT);
      return (row) => {
        const iterable = iterables[row];
        // Only a guard around the call, as for a null argument, gives no iterable by right.
        if (iterable === null && generator.kind !== "invoke") return [];
        return Array.isArray(iterable) ? iterable : userRows(role, iterable);
      };
    },
    toBatch: (items) => ({ length: items.length, columns: [{ kind: "values", data: items as Value[] }] }),
    fallback: outer ? [null] : [],
  };
}

/** Many rows for one: `explode`, `flatMap` and table functions. A generator is read no further than its rows are. */
export async function* generate(spec: GenerateSpec, batches: Batches, task: TaskContext): AsyncGenerator<Batch> {
  const source = rowSource(spec, task);
  const pass = pickColumns(spec.input, spec.passed);
  for await (const batch of batches) {
    const itemsOf = source.open(batch);
    let origins = new Int32Array(BATCH_ROWS);
    let items: unknown[] = [];
    const flush = (): Batch => {
      const columns = [
        ...takeRows(pass(batch), origins.subarray(0, items.length)).columns,
        ...source.toBatch(items).columns,
      ];
      const { length } = items;
      [origins, items] = [new Int32Array(BATCH_ROWS), []];
      return { length, columns };
    };
    for (let row = 0; row < batch.length; row++) {
      let isEmpty = true;
      for (const item of itemsOf(row)) {
        isEmpty = false;
        origins[items.push(item) - 1] = row;
        if (items.length < BATCH_ROWS) continue;
        yield flush();
        await task.checkpoint();
      }
      if (isEmpty && source.fallback.length > 0) origins[items.push(source.fallback[0]) - 1] = row;
      if (items.length === BATCH_ROWS) yield flush();
    }
    if (items.length > 0) yield flush();
  }
}
