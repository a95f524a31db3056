import { isAscii, isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import type { Options } from "../../values/options.js";
import { unreadable } from "../files/errors.js";
import type { DataFile } from "../format.js";
import { type Compression, decompress, detectCompression } from "./compression.js";
import {
  codecOfEncoding,
  encodingOfSample,
  encodingOption,
  isAsciiCompatible,
  markedEncoding,
  unmarkedWideEncoding,
  UTF_8,
  wholeCharacters,
} from "./encoding.js";

/** A file, and how its bytes become UTF-8. */
export interface TextFile extends DataFile {
  readonly compression?: Compression;
  /** Absent where the start of the file is all ASCII: whichever reader first meets other bytes settles it. */
  readonly encoding?: string;
  /** Whether the user named the encoding. Bytes that break it are then replaced, as in Spark, and not refused. */
  readonly isEncodingGiven: boolean;
}

/** Bytes of the stored file. A file that cannot be cut has one range, all of it. */
export interface TextRange {
  readonly file: TextFile;
  readonly from: number;
  readonly to: number;
}

const CHUNK_BYTES = 1 << 19;
const SAMPLE_BYTES = 1 << 16;
/** How far opening a file looks for a byte beyond ASCII, so that `explain()` can show the encoding. */
const EAGER_BYTES = 1 << 20;

export const wholeOf = (file: TextFile): TextRange => ({ file, from: 0, to: file.size });

export const canSplit = ({ compression, encoding }: TextFile): boolean =>
  compression === undefined && isAsciiCompatible(encoding ?? UTF_8);

export function readBytes(path: string, from: number, to: number): Buffer {
  const [bytes = Buffer.alloc(0)] = plainChunks(path, from, to, to - from);
  return bytes;
}

/** Each chunk is overwritten by the next. Reads are synchronous: a cached read takes less than a trip to the pool. */
export function* plainChunks(path: string, from: number, to: number, size = CHUNK_BYTES): Generator<Buffer> {
  const descriptor = openSync(path, "r");
  try {
    const buffer = Buffer.allocUnsafe(Math.min(size, to - from));
    for (let at = from; at < to;) {
      const length = readSync(descriptor, buffer, 0, Math.min(buffer.length, to - at), at);
      if (length === 0) throw unreadable(path, "it became shorter while it was being read.");
      at += length;
      yield buffer.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}

function storedChunks({ file, from, to }: TextRange): AsyncIterable<Buffer> | Iterable<Buffer> {
  return file.compression ? decompress(file.path, file.compression) : plainChunks(file.path, from, to);
}

export async function openTextFile({ path, size }: DataFile, options: Options): Promise<TextFile> {
  let head = readBytes(path, 0, Math.min(size, SAMPLE_BYTES));
  const given = encodingOption(options);
  const file = { path, size, compression: detectCompression(path, head), isEncodingGiven: given !== undefined };
  if (given !== undefined && given !== UTF_8) await codecOfEncoding(given);
  if (file.compression) {
    for await (head of storedChunks(wholeOf(file))) if (head.length > 0) break;
  }
  const declared = given ?? markedEncoding(head) ?? unmarkedWideEncoding(head);
  if (declared !== undefined) return { ...file, encoding: declared };
  if (!file.compression && size <= SAMPLE_BYTES) return { ...file, encoding: await encodingOfSample(head, true) };
  return { ...file, encoding: await findEncoding(file, EAGER_BYTES) };
}

/** Judges the text that follows the file's first byte beyond ASCII, if there is one within the bound. */
async function findEncoding(file: TextFile, bound: number): Promise<string | undefined> {
  let [sample, seen] = [Buffer.alloc(0), 0];
  for await (const chunk of storedChunks(wholeOf(file))) {
    if (sample.length === 0 && isAscii(chunk)) {
      if ((seen += chunk.length) >= bound) return undefined;
      continue;
    }
    const first = sample.length > 0 ? 0 : Math.max(0, chunk.findIndex((byte) => byte >= 0x80) - 32);
    sample = Buffer.concat([sample, chunk.subarray(first, first + SAMPLE_BYTES)]);
    if (sample.length >= SAMPLE_BYTES) return encodingOfSample(sample, false);
  }
  return encodingOfSample(sample, true);
}

/** The file whose encoding this thread settled last, so that its next split need not look again. */
let lateEncoding: { key: string; encoding: string } | undefined;

async function settleEncoding(file: TextFile): Promise<string> {
  const key = JSON.stringify(file);
  if (lateEncoding?.key !== key) lateEncoding = { key, encoding: (await findEncoding(file, Infinity)) ?? UTF_8 };
  return lateEncoding.encoding;
}

/** Bytes that are not UTF-8, in a file that began as UTF-8. The text before them has been given. */
export class BrokenEncoding extends Error {}

interface Decoder {
  /** With no chunk, it gives what it has held back. */
  (chunk?: Buffer): Iterable<Buffer>;
}

function utf8Checker(replaces: boolean): Decoder {
  let held = Buffer.alloc(0);
  return function* (chunk) {
    const bytes = chunk && held.length === 0 ? chunk : Buffer.concat(chunk ? [held, chunk] : [held]);
    const whole = bytes.subarray(0, chunk ? wholeCharacters(bytes) : bytes.length);
    held = Buffer.from(bytes.subarray(whole.length));
    if (isUtf8(whole)) return yield whole;
    const mended = Buffer.from(whole.toString());
    if (replaces) return yield mended;
    yield whole.subarray(
      0,
      Math.max(
        0,
        whole.findIndex((byte, at) => byte !== mended[at]),
      ),
    );
    throw new BrokenEncoding();
  };
}

async function createDecoder(encoding: string, file: TextFile): Promise<Decoder> {
  if (encoding === UTF_8) return utf8Checker(file.isEncodingGiven);
  const decoder = (await codecOfEncoding(encoding)).getDecoder(encoding);
  return (chunk) => [Buffer.from(chunk ? decoder.write(chunk) : (decoder.end() ?? ""))];
}

/** The range as UTF-8, without a byte-order mark. A chunk is only good until the next is asked for. */
export async function* textChunks(range: TextRange): AsyncGenerator<Buffer> {
  const { file } = range;
  let decode = file.encoding === undefined ? undefined : await createDecoder(file.encoding, file);
  let isFirst = range.from === 0;
  for await (let chunk of storedChunks(range)) {
    if (isFirst && markedEncoding(chunk) === UTF_8) chunk = chunk.subarray(3);
    isFirst = false;
    if (!decode && !isAscii(chunk)) decode = await createDecoder(await settleEncoding(file), file);
    yield* decode ? decode(chunk) : [chunk];
  }
  if (decode) yield* decode();
}

/** The line, from 1, of an offset in a range's text. Only errors need it, so it reads the file again. */
export async function lineAt(range: TextRange, offset: number): Promise<number> {
  let [line, previous] = [1, 0];
  const count = (bytes: Buffer): void => {
    for (const byte of bytes) {
      if (byte === 13 || (byte === 10 && previous !== 13)) line++;
      previous = byte;
    }
  };
  if (range.from > 0) for (const chunk of plainChunks(range.file.path, 0, range.from)) count(chunk);
  for await (const chunk of textChunks(range)) {
    count(chunk.subarray(0, offset));
    if ((offset -= chunk.length) <= 0) break;
  }
  return line;
}

/** For `explain()`. */
export function describeText({ compression, encoding = UTF_8 }: TextFile): string {
  return compression ? `${compression}, encoding ${encoding}` : `encoding ${encoding}`;
}
