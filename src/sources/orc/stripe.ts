import type { Batch } from "../../batch/vector.js";
import { checkedSize, MAX_BLOCK_BYTES } from "../columnar/limits.js";
import type { OpenFile } from "../columnar/open-file.js";
import { batchLengths } from "../columnar/table.js";
import { type Compression, loadUnpacker } from "./blocks.js";
import { columnReader, type ReadColumn, type Stripe, withPresence } from "./columns.js";
import { ColumnEncoding, Stream, StreamInfo, StripeFooter } from "./definitions.js";
import { damagedMetadata, Message } from "./protobuf.js";
import type { Column } from "./schema.js";

/** The columns to read of one stripe. */
export interface StripePart extends Pick<Stripe, "timeZone" | "isJulian" | "hasShortDecimals"> {
  readonly compression: Compression;
  readonly offset: number;
  readonly footerOffset: number;
  readonly footerLength: number;
  /** The struct that the columns are in, which is null in a row that is. */
  readonly root?: number;
  readonly columns: readonly Column[];
}

async function openStripe(file: OpenFile, part: StripePart): Promise<Stripe> {
  const unpack = await loadUnpacker(part.compression);
  const load = (offset: number, length: number): Uint8Array =>
    unpack(file.read(offset, checkedSize(length, MAX_BLOCK_BYTES, "a stream's stored size")));
  const footer = new Message(load(part.footerOffset, part.footerLength));
  const places = new Map<string, readonly [offset: number, length: number]>();
  let offset = part.offset;
  for (const stream of footer.messages(StripeFooter.streams)) {
    const length = checkedSize(
      stream.number(StreamInfo.length) ?? 0,
      part.footerOffset - offset,
      "a stream's stored size",
    );
    places.set(`${stream.number(StreamInfo.column) ?? 0} ${stream.number(StreamInfo.kind) ?? 0}`, [offset, length]);
    offset += length;
  }
  const encodings = footer.allBytes(StripeFooter.encodings);
  return {
    ...part,
    // Where it is not noted, readers take the zone to be their own.
    writerZone: footer.text(StripeFooter.timeZone) || part.timeZone,
    stream: (column, kind) => load(...(places.get(`${column} ${kind}`) ?? [0, 0])),
    encoding(column) {
      if (column >= encodings.length) throw damagedMetadata();
      const encoding = new Message(encodings[column]);
      return {
        kind: encoding.number(ColumnEncoding.kind) ?? 0,
        dictionarySize: encoding.number(ColumnEncoding.dictionarySize) ?? 0,
      };
    },
  };
}

function* batchesOf(readers: readonly ReadColumn[], rows: number): Generator<Batch> {
  for (const length of batchLengths(rows)) yield { length, columns: readers.map((read) => read(length)) };
}

export async function readStripe(file: OpenFile, part: StripePart, rows: number): Promise<Iterable<Batch>> {
  const stripe = await openStripe(file, part);
  const present = part.root === undefined ? new Uint8Array() : stripe.stream(part.root, Stream.present);
  return batchesOf(
    part.columns.map((column) => withPresence(present, columnReader(stripe, column))),
    rows,
  );
}
