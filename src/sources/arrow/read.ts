import { inSlices, sliceRows } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import { GROUP_LIMITS } from "../columnar/groups.js";
import { footerCache, type OpenFile } from "../columnar/open-file.js";
import type { Footer, RowGroup } from "../columnar/table.js";
import { damagedMetadata, FlatTable } from "./flatbuffer.js";
import { type Message, MessageKind, readContents, readMessage } from "./messages.js";
import { RecordReader, rowCount } from "./records.js";
import { readSchema } from "./schema.js";

/** Some record batches that follow each other. */
export interface ArrowPart {
  readonly schema: Pick<FlatTable, "bytes" | "at">;
  readonly columns: readonly number[];
  /** Where they lie, after the dictionaries that are in force for them. */
  readonly messages: readonly number[];
}

function parseFooter(file: OpenFile): Footer<ArrowPart> & { readonly footerBytes: number } {
  const { schema, messages } = readContents(file);
  const { fields, declaredFields } = readSchema(schema);
  const groups: RowGroup<ArrowPart>[] = [];
  let inForce: readonly Message[] = [];
  let group = { offsets: new Array<number>(), rows: 0, bytes: 0 };

  function endGroup(): void {
    const { offsets, rows, bytes } = group;
    const plan: RowGroup<ArrowPart>["plan"] = (columns) => ({
      part: { schema: { bytes: schema.bytes, at: schema.at }, columns, messages: offsets },
      bytes: Math.ceil((bytes * columns.length) / fields.length),
    });
    groups.push({ rows, bounds: () => ({}), plan });
    group = { offsets: inForce.map(({ offset }) => offset), rows: 0, bytes: 0 };
  }

  for (const message of messages) {
    const { kind, header } = message;
    group.offsets.push(message.offset);
    group.bytes += message.bodyLength;
    if (kind === MessageKind.dictionary) {
      const isDelta = header.number(2, 1) === 1;
      inForce = [...inForce.filter((old) => isDelta || old.header.number(0, 8) !== header.number(0, 8)), message];
    } else if ((group.rows += rowCount(message)) >= GROUP_LIMITS.rows || group.bytes >= GROUP_LIMITS.bytes) endGroup();
  }
  endGroup();
  return { fields, declaredFields, groups, footerBytes: schema.bytes.length + messages.length };
}

export const readFooter = footerCache(parseFooter);

async function* batchesOf(
  file: OpenFile,
  { schema, columns, messages }: ArrowPart,
  rows: number,
): AsyncGenerator<Batch> {
  const reader = new RecordReader(file, readSchema(new FlatTable(schema.bytes, schema.at)).types, columns);
  for (const offset of messages) {
    if (rows <= 0) return;
    const message = readMessage(file, offset);
    if (!message) throw damagedMetadata();
    if (message.kind === MessageKind.dictionary) await reader.addDictionary(message);
    else {
      const batch = { length: rowCount(message), columns: await reader.readColumns(message) };
      yield* inSlices(sliceRows(batch, 0, rows));
      rows -= batch.length;
    }
  }
}

export const readPart = (file: OpenFile, part: ArrowPart, rows: number): Promise<AsyncIterable<Batch>> =>
  Promise.resolve(batchesOf(file, part, rows));
