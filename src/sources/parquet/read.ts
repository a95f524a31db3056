import { concat } from "../../batch/concat.js";
import { slice } from "../../batch/take.js";
import { type Batch, BATCH_ROWS, type Vector, vectorLength } from "../../batch/vector.js";
import type { Value } from "../../types/value.js";
import { loadDecompressor } from "../columnar/codecs/index.js";
import type { OpenFile } from "../columnar/open-file.js";
import { spreadOverNulls } from "../columnar/vectors.js";
import { rowAssembler, tooFewValues } from "./assemble.js";
import { type Chunk, PageReader } from "./pages.js";
import { leavesOf, type Shape } from "./schema.js";

/** The columns to read of one row group. */
export interface RowGroupPart {
  /** Each with the chunks of its leaves. */
  readonly columns: readonly { readonly shape: Shape; readonly chunks: readonly Chunk[] }[];
  readonly verifiesChecksums: boolean;
}

interface ColumnReader {
  /** How many rows can be taken without a copy. If none are left, it first decodes `least` or more. */
  prepare(least: number): number;
  take(count: number): Vector;
}

/** A batch ends where a page of any column does, so that it is only views. Pages shorter than this are joined. */
const LEAST_BATCH_ROWS = 1024;

function flatReader(pages: PageReader): ColumnReader {
  let ready: Vector = { kind: "values", data: [] };
  let [at, end] = [0, 0];

  function nextPage(): Vector {
    const page = pages.next();
    if (!page) throw tooFewValues();
    const { definitions, values } = page;
    if (!definitions) return values;
    const nulls = new Uint8Array(definitions.length);
    for (let i = 0; i < nulls.length; i++) nulls[i] = definitions[i] ^ 1;
    return spreadOverNulls(values, nulls);
  }

  return {
    prepare(least) {
      if (at < end) return end - at;
      const parts = [nextPage()];
      for (end = vectorLength(parts[0]); end < least; end += vectorLength(parts.at(-1)!)) parts.push(nextPage());
      [ready, at] = [concat(parts, pages.leaf.type), 0];
      return end;
    },
    take: (count) => slice(ready, at, (at += count)),
  };
}

function nestedReader(shape: Shape, leaves: readonly PageReader[]): ColumnReader {
  const assemble = rowAssembler(shape, leaves);
  return {
    prepare: () => BATCH_ROWS,
    take(count) {
      const data = new Array<Value>(count);
      for (let row = 0; row < count; row++) data[row] = assemble();
      return { kind: "values", data };
    },
  };
}

function* batchesOf(readers: readonly ColumnReader[], rows: number): Generator<Batch> {
  while (rows > 0) {
    const least = Math.min(rows, LEAST_BATCH_ROWS);
    const ready = readers.reduce((most, reader) => Math.min(most, reader.prepare(least)), rows);
    const length = Math.ceil(ready / Math.ceil(ready / BATCH_ROWS));
    yield { length, columns: readers.map((reader) => reader.take(length)) };
    rows -= length;
  }
}

export async function readRowGroup(
  file: OpenFile,
  { columns, verifiesChecksums }: RowGroupPart,
  rows: number,
): Promise<Iterable<Batch>> {
  const crc32 = verifiesChecksums ? (await import("node:zlib")).crc32 : undefined;
  const readers: ColumnReader[] = [];
  for (const { shape, chunks } of columns) {
    const leaves: PageReader[] = [];
    for (const [i, leaf] of leavesOf(shape).entries()) {
      leaves.push(
        new PageReader({ file, crc32, decompress: await loadDecompressor(chunks[i].codec) }, chunks[i], leaf),
      );
    }
    readers.push(shape.kind === "leaf" ? flatReader(leaves[0]) : nestedReader(shape, leaves));
  }
  return batchesOf(readers, rows);
}
