// Arrow tables in and out of Datasets. The library loads on first use.
import type { Table } from "@uwdata/flechette";
import type { Batch } from "../batch/vector.js";
import type { Engine } from "../catalog/engine.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { SparkError } from "../types/errors.js";
import { type ActionOptions, analyze } from "./analysis.js";
import type { ArrowTable } from "./arrow-table.js";
import { scanBatches } from "./local-relation.js";
import { resolved } from "./plans.js";
import { type Query, queryOf } from "./query.js";

export async function toArrowIPC(query: Query, options: ActionOptions = {}): Promise<Uint8Array> {
  const [{ encodeArrow }, plan] = await Promise.all([
    import("../sources/arrow/ipc.js"),
    analyze(query, query.plan, options),
  ]);
  const batches: Batch[] = [];
  for await (const batch of query.engine.run(plan, options)) batches.push(batch);
  return encodeArrow(plan.output, batches);
}

export async function toArrow(query: Query, options?: ActionOptions): Promise<ArrowTable> {
  const [{ tableFromIPC }, bytes] = await Promise.all([import("@uwdata/flechette"), toArrowIPC(query, options)]);
  return tableFromIPC(bytes);
}

async function ipcOf(table: ArrowTable | Uint8Array | ArrayBuffer): Promise<Uint8Array> {
  if (table instanceof ArrayBuffer) return new Uint8Array(table);
  return table instanceof Uint8Array ? table : (await import("@uwdata/flechette")).tableToIPC(table as Table, {})!;
}

/** By its shape, since the user's copy of the library may not be ours. */
const isTable = (value: unknown): boolean => Array.isArray((value as Partial<Table> | null)?.children);

export function arrowQuery(engine: Engine, table: ArrowTable | Uint8Array | ArrayBuffer): Query {
  if (!(table instanceof Uint8Array || table instanceof ArrayBuffer || isTable(table))) {
    throw new SparkError(
      "INVALID_SOURCE",
      "fromArrow takes a Flechette table or Arrow IPC bytes. Pass another library's table as bytes, such as tableToIPC(table).",
    );
  }
  let scan: Promise<UnresolvedPlan> | undefined;
  async function open(): Promise<UnresolvedPlan> {
    const { decodeArrow } = await import("../sources/arrow/ipc.js");
    const { fields, batches } = await decodeArrow(await ipcOf(table));
    return resolved(scanBatches("Arrow table", fields, batches));
  }
  return queryOf(engine, { kind: "deferred", inputs: [], build: () => (scan ??= open()) });
}
