// Batches to and from Arrow IPC in memory.
import { inSlices } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import { messageOf, SparkError } from "../../types/errors.js";
import type { Field } from "../../types/sql-type.js";
import { encodeRecords } from "./encode.js";
import { END_OF_STREAM, inMemory, messageHead, MessageKind, readContents } from "./messages.js";
import { RecordReader, rowCount } from "./records.js";
import { readSchema, writeSchema } from "./schema.js";

/** One whole stream, with the Arrow types that Spark has for the fields. Timestamps are marked with the zone. */
export function encodeArrow(fields: readonly Field[], batches: Iterable<Batch>, timeZone = "UTC"): Uint8Array {
  const types = fields.map(({ type }) => type);
  const pieces = [messageHead(MessageKind.schema, writeSchema(fields, timeZone), 0)];
  for (const batch of batches) {
    const { head, body } = encodeRecords(batch, types);
    pieces.push(head, body);
  }
  pieces.push(END_OF_STREAM);
  // Not from Buffer's pool, since some readers take the whole ArrayBuffer.
  const stream = new Uint8Array(pieces.reduce((size, { length }) => size + length, 0));
  pieces.reduce((at, piece) => (stream.set(piece, at), at + piece.length), 0);
  return stream;
}

export interface ArrowRows {
  /** All are nullable. */
  readonly fields: readonly Field[];
  /** They may share memory with the bytes that they came from. */
  readonly batches: readonly Batch[];
}

/** One whole stream or file. */
export async function decodeArrow(bytes: Uint8Array): Promise<ArrowRows> {
  try {
    const source = inMemory(bytes);
    const { schema, messages } = readContents(source);
    const { types, fields } = readSchema(schema);
    const reader = new RecordReader(source, types, [...types.keys()]);
    const batches: Batch[] = [];
    for (const message of messages) {
      if (message.kind === MessageKind.dictionary) await reader.addDictionary(message);
      else batches.push(...inSlices({ length: rowCount(message), columns: await reader.readColumns(message) }));
    }
    return { fields, batches };
  } catch (cause) {
    const [condition, reason] =
      cause instanceof SparkError ? [cause.condition, cause.reason] : ["INVALID_ARROW_DATA", messageOf(cause)];
    throw new SparkError(condition, `Cannot read the Arrow data: ${reason}`, { cause });
  }
}
