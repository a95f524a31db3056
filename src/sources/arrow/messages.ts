// Arrow's IPC formats. A stream is a run of messages, and a file is a stream between a mark and a footer that lists them.
import { viewOf } from "../../batch/take.js";
import { checkedSize, MAX_BLOCK_BYTES } from "../columnar/limits.js";
import { latin1 } from "../columnar/open-file.js";
import { damagedMetadata, FlatTable, type Member, writeFlatBuffer } from "./flatbuffer.js";

export const MAGIC = "ARROW1";
export const MessageKind = { schema: 1, dictionary: 2, records: 3 } as const;
export const Version = { v4: 3, v5: 4 } as const;
const CONTINUATION = -1;
export const END_OF_STREAM: Uint8Array = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);

/** A file, or bytes in memory. */
export interface Ranges {
  readonly size: number;
  read(offset: number, length: number): Uint8Array;
}

export const inMemory = (bytes: Uint8Array): Ranges => ({
  size: bytes.length,
  read(offset, length) {
    if (offset >= 0 && length >= 0 && offset + length <= bytes.length) return bytes.subarray(offset, offset + length);
    throw new Error(`it is cut short or damaged: it has no ${length} bytes at byte ${offset}.`);
  },
});

export interface Message {
  readonly offset: number;
  readonly kind: number;
  readonly version: number;
  readonly header: FlatTable;
  readonly bodyOffset: number;
  readonly bodyLength: number;
}

const int32At = (source: Ranges, offset: number): number => viewOf(source.read(offset, 4)).getInt32(0, true);

/** Undefined at the mark that ends a stream. */
export function readMessage(source: Ranges, offset: number): Message | undefined {
  // Before version 0.15, the length came first.
  const start = offset + (int32At(source, offset) === CONTINUATION ? 8 : 4);
  const length = checkedSize(
    int32At(source, start - 4),
    Math.min(source.size - start, MAX_BLOCK_BYTES),
    "a message's size",
  );
  if (length === 0) return undefined;
  const message = FlatTable.root(source.read(start, length));
  const [version, header, bodyOffset] = [message.number(0, 2), message.table(2), start + length];
  if (!header) throw damagedMetadata();
  if (version < Version.v4) throw new Error("it is from before Arrow 0.8, whose layout is not supported.");
  const bodyLength = checkedSize(message.number(3, 8), source.size - bodyOffset, "the size of a message's body");
  return { offset, kind: message.number(1, 1), version, header, bodyOffset, bodyLength };
}

export interface Contents {
  readonly schema: FlatTable;
  /** Dictionaries and record batches, in the order in which they take effect. */
  readonly messages: readonly Message[];
}

function fileContents(source: Ranges): Contents {
  const tail = source.size - MAGIC.length - 4;
  if (tail < 8 || latin1(source.read(tail + 4, MAGIC.length)) !== MAGIC)
    throw new Error(`it is cut short: it begins with ${MAGIC} and does not end with it.`);
  const length = checkedSize(int32At(source, tail), Math.min(tail, MAX_BLOCK_BYTES), "the footer's size");
  const footer = FlatTable.root(source.read(tail - length, length));
  const schema = footer.table(1);
  if (!schema) throw damagedMetadata();
  const messages = [...footer.items(2, 24), ...footer.items(3, 24)].map((block) => {
    const message = readMessage(source, footer.numberAt(block, 8));
    if (!message) throw damagedMetadata();
    return message;
  });
  return { schema, messages };
}

function streamContents(source: Ranges): Contents {
  const firstLength = source.size < 8 ? 0 : int32At(source, 0);
  const isFramed = firstLength === CONTINUATION || (firstLength > 0 && firstLength < source.size);
  const first = isFramed ? readMessage(source, 0) : undefined;
  if (first?.kind !== MessageKind.schema) throw new Error("it is neither an Arrow IPC file nor a stream.");
  const messages: Message[] = [];
  for (let offset = first.bodyOffset + first.bodyLength; offset < source.size;) {
    const message = readMessage(source, offset);
    if (!message) break;
    messages.push(message);
    offset = message.bodyOffset + message.bodyLength;
  }
  return { schema: first.header, messages };
}

export function readContents(source: Ranges): Contents {
  const start = latin1(source.read(0, Math.min(source.size, MAGIC.length)));
  if (start.startsWith("FEA1")) throw new Error("it is in Feather version 1, which is not supported.");
  const contents = start === MAGIC ? fileContents(source) : streamContents(source);
  if (contents.messages.some(({ kind }) => kind !== MessageKind.dictionary && kind !== MessageKind.records))
    throw new Error("it has a message that is neither a dictionary nor a record batch.");
  return contents;
}

/** What comes before a message's body. */
export function messageHead(kind: number, header: Member, bodyLength: number): Uint8Array {
  const metadata = writeFlatBuffer([Version.v5, kind, header, bodyLength]);
  return Buffer.concat([new Uint8Array(Int32Array.of(CONTINUATION, metadata.length).buffer), metadata]);
}

export type Block = readonly [offset: number, headLength: number, bodyLength: number];

export const FILE_START: Uint8Array = Buffer.from(`${MAGIC}\0\0`);

export function fileEnd(schema: FlatTable, records: readonly Block[]): Uint8Array {
  const footer = writeFlatBuffer([Version.v5, schema, { structs: [] }, { structs: records }]);
  return Buffer.concat([
    END_OF_STREAM,
    footer,
    new Uint8Array(Int32Array.of(footer.length).buffer),
    Buffer.from(MAGIC),
  ]);
}
