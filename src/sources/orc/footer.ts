import { field } from "../../types/sql-type.js";
import type { Bounds } from "../columnar/bounds.js";
import { checkedSize, MAX_BLOCK_BYTES } from "../columnar/limits.js";
import { footerCache, latin1, type OpenFile } from "../columnar/open-file.js";
import type { Footer, RowGroup } from "../columnar/table.js";
import type { OpenRequest } from "../format.js";
import { type Compression, loadUnpacker } from "./blocks.js";
import { CODECS, FileFooter, Kind, MAGIC, PostScript, PROLEPTIC_CALENDAR, StripeInfo } from "./definitions.js";
import { damagedMetadata, Message } from "./protobuf.js";
import { type Column, readSchema } from "./schema.js";
import { boundsOf } from "./statistics.js";
import type { StripePart } from "./stripe.js";

/** A block's length has 23 bits. */
const MAX_BLOCK_SIZE = 1 << 23;
const DEFAULT_BLOCK_SIZE = 1 << 18;

interface Tail {
  readonly postScript: Message;
  readonly compression: Compression;
  readonly footer: Message;
  readonly root: Column;
  readonly stripeStatistics: readonly Uint8Array[];
  readonly footerBytes: number;
}

/** The last byte is its length. */
function readPostScript(file: OpenFile): { postScript: Message; start: number } {
  const begins = file.size > MAGIC.length && latin1(file.read(0, MAGIC.length)) === MAGIC;
  if (!begins) throw new Error(`it is not an ORC file: it does not begin with ${MAGIC}.`);
  const [length] = file.read(file.size - 1, 1);
  const start = file.size - 1 - length;
  try {
    const postScript = new Message(file.read(start, length));
    // Hive 0.11 left the mark out.
    if ((postScript.text(PostScript.magic) ?? MAGIC) === MAGIC && postScript.number(PostScript.footerLength))
      return { postScript, start };
    throw damagedMetadata();
  } catch (cause) {
    throw new Error("it is cut short or damaged: it does not end with an ORC postscript.", { cause });
  }
}

async function readTail(file: OpenFile): Promise<Tail> {
  const { postScript, start } = readPostScript(file);
  const [codecNumber, [major = 0]] = [postScript.number(PostScript.codec) ?? 0, postScript.numbers(PostScript.version)];
  if (major > 1) throw new Error(`it is in version ${major} of ORC, which is not supported.`);
  if (!CODECS[codecNumber]) throw new Error(`it uses the unknown compression numbered ${codecNumber}.`);
  const blockSize = Math.min(postScript.number(PostScript.blockSize) ?? DEFAULT_BLOCK_SIZE, MAX_BLOCK_SIZE);
  const compression = { codec: CODECS[codecNumber], blockSize };
  const unpack = await loadUnpacker(compression);
  const most = Math.min(start, MAX_BLOCK_BYTES);
  const footerLength = checkedSize(postScript.number(PostScript.footerLength), most, "the footer's size");
  const metadataLength = checkedSize(
    postScript.number(PostScript.metadataLength) ?? 0,
    most - footerLength,
    "the metadata's size",
  );
  const footerBytes = unpack(file.read(start - footerLength, footerLength));
  const metadata = unpack(file.read(start - footerLength - metadataLength, metadataLength));
  const footer = new Message(footerBytes);
  if (footer.bytes(FileFooter.encryption)) throw new Error("it is encrypted, which is not supported.");
  const root = readSchema(footer.messages(FileFooter.types));
  const stripeStatistics = new Message(metadata).allBytes(1);
  return { postScript, compression, footer, root, stripeStatistics, footerBytes: footerBytes.length + metadata.length };
}

const cachedTail = footerCache(readTail);

function groupsOf(tail: Tail, columns: readonly Column[], timeZone: string): RowGroup<StripePart>[] {
  const { postScript, compression, footer, stripeStatistics } = tail;
  const writerVersion = postScript.number(PostScript.writerVersion) ?? 0;
  const layout = {
    compression,
    timeZone,
    isJulian: footer.number(FileFooter.calendar) !== PROLEPTIC_CALENDAR,
    hasShortDecimals: postScript.numbers(PostScript.version)[0] === 1,
  };
  const stripes = footer.messages(FileFooter.stripes);
  return stripes.map((stripe, index) => {
    const size = (id: number): number =>
      checkedSize(stripe.number(id) ?? 0, Number.MAX_SAFE_INTEGER, "a stripe's size");
    const [rows, offset, dataLength] = [StripeInfo.rows, StripeInfo.offset, StripeInfo.dataLength].map(size);
    const place = {
      offset,
      footerOffset: offset + size(StripeInfo.indexLength) + dataLength,
      footerLength: size(StripeInfo.footerLength),
    };
    let statistics: Uint8Array[] | undefined;
    return {
      rows,
      bounds(column): Bounds {
        statistics ??=
          stripeStatistics.length === stripes.length ? new Message(stripeStatistics[index]).allBytes(1) : [];
        const own = statistics.at(columns[column].id);
        return own ? boundsOf(new Message(own), columns[column], rows, writerVersion) : {};
      },
      plan: (wanted) => ({
        part: {
          ...layout,
          ...place,
          root: tail.root.kind === Kind.struct ? tail.root.id : undefined,
          columns: wanted.map((column) => columns[column]),
        },
        bytes: Math.ceil((dataLength * wanted.length) / columns.length),
      }),
    };
  });
}

export async function readFooter(
  path: string,
  version: string,
  { settings }: OpenRequest,
): Promise<Footer<StripePart>> {
  const tail = await cachedTail(path, version);
  const { root, footer } = tail;
  const [fields, columns] =
    root.kind === Kind.struct && root.type.kind === "struct"
      ? [root.type.fields, root.children]
      : [[field("value", root.type)], [root]];
  const groups = groupsOf(tail, columns, settings.timeZone);
  // A count of rows reads no stripe, so this is all that stands between a damaged number and the answer.
  if (groups.reduce((sum, { rows }) => sum + rows, 0) !== (footer.number(FileFooter.rows) ?? 0))
    throw new Error("its stripes do not add up to its number of rows.");
  // Older versions of Hive kept the names in their catalog alone.
  return { fields, groups, isPositional: fields.every(({ name }) => /^_col\d+$/.test(name)) };
}
