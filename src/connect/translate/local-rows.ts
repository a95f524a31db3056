// Rows that the client has, sent to the server.
import { createHash } from "node:crypto";
import { constantVector, vectorOf } from "../../batch/build.js";
import { concatBatches } from "../../batch/concat.js";
import { batchSize } from "../../batch/size.js";
import type { Batch } from "../../batch/vector.js";
import type { Attribute } from "../../plan/expression.js";
import { INT, LONG, type SqlType, structType } from "../../types/sql-type.js";
import { toArrow, wireFields } from "../arrow.js";
import type { Client } from "../client/client.js";
import type { ObjectFormat } from "../code/objects.js";
import { namesOf, select } from "./operators.js";
import * as R from "./relations.js";
import { typeText } from "./sql-text.js";

/** More than this goes ahead of the plan, once for a session, and the plan has only its hash. */
const INLINE_BYTES = 2 ** 20;
const CHUNK_BYTES = 8 * 2 ** 20;

export type Batches = AsyncIterable<Batch> | Iterable<Batch>;

export interface Upload {
  readonly client: Client;
  readonly objects: ObjectFormat;
}

export const emptyRelation = (types: readonly SqlType[]): R.Relation =>
  R.relation({ local: { schema: typeText(structType(wireFields(types))) } });

/** Its columns are named as `wireFields` names them. Only one chunk is held at a time. */
async function send(batches: Batches, types: readonly SqlType[], { client, objects }: Upload): Promise<R.Relation> {
  const sent = types.length > 0 ? wireFields(types).map(({ type }) => type) : [];
  const hashes: string[] = [];
  let [held, size]: [Batch[], number] = [[], 0];
  const encoded = (): Uint8Array => toArrow(concatBatches(held, sent), types);
  const flush = async (): Promise<void> => {
    const data = encoded();
    [held, size] = [[], 0];
    hashes.push(createHash("sha256").update(data).digest("hex"));
    await client.upload(`cache/${hashes.at(-1)}`, data);
  };
  for await (const batch of batches) {
    if (batch.length === 0) continue;
    held.push(objects.toSpark(batch, types));
    if ((size += batchSize(held.at(-1)!)) >= CHUNK_BYTES) await flush();
  }
  if (hashes.length === 0 && size < INLINE_BYTES)
    return held.length === 0 ? emptyRelation(types) : R.relation({ local: { data: encoded() } });
  if (held.length > 0) await flush();
  return R.relation({ uploaded: { hashes } });
}

const named = (input: R.Relation, output: readonly Attribute[]): R.Relation =>
  select(
    input,
    namesOf(output).map((name, at) => `f${at} AS ${name}`),
  );

export async function localRows(batches: Batches, output: readonly Attribute[], upload: Upload): Promise<R.Relation> {
  return named(
    await send(
      batches,
      output.map(({ type }) => type),
      upload,
    ),
    output,
  );
}

/** Partitions that the user chose, as with `parallelize`: each row takes its partition's number and its own along. */
export async function localPartitions(
  partitions: readonly (() => Batches)[],
  output: readonly Attribute[],
  upload: Upload,
): Promise<R.Relation> {
  async function* numbered(): AsyncGenerator<Batch> {
    let rows = 0;
    for (const [partition, read] of partitions.entries()) {
      for await (const { length, columns } of read()) {
        const numbers = vectorOf(
          Array.from({ length }, () => rows++),
          LONG,
        );
        yield { length, columns: [...columns, constantVector(partition, INT, length), numbers] };
      }
    }
  }
  const all = await send(numbered(), [...output.map(({ type }) => type), INT, LONG], upload);
  const dealt = R.repartitionTo(all, `f${output.length}`, partitions.length);
  return named(R.sort(dealt, [{ sql: `f${output.length + 1}`, descending: false, nullsFirst: true }], false), output);
}
