import { createReadStream } from "node:fs";
import { extname } from "node:path";
import { SparkError } from "../../types/errors.js";
import { type Options, textOption } from "../../values/options.js";
import { unreadable } from "../files/errors.js";
import type { ByteSink } from "../format.js";

export type Compression = "gzip" | "deflate" | "brotli" | "zstd" | "bzip2";
export type WrittenCompression = Exclude<Compression, "bzip2">;

export const EXTENSIONS: Readonly<Record<Compression, string>> = {
  gzip: ".gz",
  deflate: ".deflate",
  brotli: ".br",
  zstd: ".zst",
  bzip2: ".bz2",
};

const OTHER_EXTENSIONS: Readonly<Record<string, Compression>> = { ".gzip": "gzip", ".zstd": "zstd" };

export function compressionByName(path: string): Compression | undefined {
  const extension = extname(path).toLowerCase();
  const names = Object.keys(EXTENSIONS) as Compression[];
  return names.find((name) => EXTENSIONS[name] === extension) ?? OTHER_EXTENSIONS[extension];
}

/** What a file that is not text looks like, as its first bytes in Latin-1. */
const NOT_TEXT: readonly (readonly [string, string])[] = [
  ["PK\x03\x04", "a ZIP archive or an Excel workbook. Unpack it, or save it as CSV"],
  ["\xD0\xCF\x11\xE0", "an Excel workbook. Save it as CSV"],
  ["PAR1\x15", "a Parquet file. Read it with read.parquet"],
  ["ORC\n\x03", "an ORC file. Read it with read.orc"],
  ["ARROW1\0", 'an Arrow file. Read it with format("arrow")'],
  ["\xFD7zXZ\0", "compressed with xz. Unpack it first"],
  ["\x04\x22\x4D\x18", "compressed with LZ4. Unpack it first"],
];

const ZSTD_MAGIC = "\x28\xB5\x2F\xFD";
/** The bound of the zstd command itself. */
const MAX_ZSTD_WINDOW = 1 << 27;

/** The memory that a frame's header asks for (RFC 8878, 3.1.1.1). A frame of one segment needs its whole size. */
function zstdWindowBytes(head: Buffer): number {
  const [flags = 0, window = 0] = head.subarray(4);
  if ((flags & 0x20) === 0) return 2 ** (10 + (window >> 3)) * (1 + (window & 7) / 8);
  const sizeAt = 5 + [0, 1, 2, 4][flags & 3];
  return head.subarray(sizeAt, sizeAt + (1 << (flags >> 6))).reduceRight((size, byte) => size * 256 + byte, 0);
}

/** A file's compression, by its name or else by its first bytes. It refuses what is plainly not text. */
export function detectCompression(path: string, head: Buffer): Compression | undefined {
  const start = head.toString("latin1", 0, 8);
  const isHadoopBlocks = /\.(snappy|lz4)$/i.test(path);
  const kind = NOT_TEXT.find(([magic]) => start.startsWith(magic))?.[1];
  if (kind ?? isHadoopBlocks)
    throw unreadable(path, `it is ${kind ?? "compressed in Hadoop's blocks. Unpack it first"}.`);
  if (start.startsWith(ZSTD_MAGIC) && zstdWindowBytes(head) > MAX_ZSTD_WINDOW) {
    throw unreadable(path, `it needs over ${MAX_ZSTD_WINDOW >> 20} MiB to be unpacked. Unpack it first.`);
  }
  if (start.startsWith("\x1F\x8B\x08")) return "gzip";
  return start.startsWith(ZSTD_MAGIC) ? "zstd" : compressionByName(path);
}

const CHUNK_BYTES = 1 << 18;

export async function* decompress(path: string, compression: Compression): AsyncGenerator<Buffer> {
  if (compression === "zstd") return yield* decompressZstd(path);
  if (compression === "bzip2") return yield* decompressBzip2(path);
  const [zlib, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  const create = compression === "brotli" ? zlib.createBrotliDecompress : zlib.createUnzip;
  // A failure of either stream ends the iteration with that error.
  yield* pipeline(createReadStream(path), create({ chunkSize: CHUNK_BYTES }), () => undefined);
}

async function* decompressZstd(path: string): AsyncGenerator<Buffer> {
  const { Decompress } = await import("fzstd");
  const ready: Buffer[] = [];
  const decoder = new Decompress((chunk) => ready.push(Buffer.from(chunk)));
  // Small steps, since a few bytes can stand for a whole block.
  for await (const chunk of createReadStream(path, { highWaterMark: 4096 })) {
    decoder.push(chunk as Buffer);
    yield* ready.splice(0);
  }
  decoder.push(new Uint8Array(0), true);
  yield* ready;
}

async function* decompressBzip2(path: string): AsyncGenerator<Buffer> {
  const [{ default: unbzip2 }, stream] = await Promise.all([import("unbzip2-stream"), import("node:stream")]);
  yield* stream.pipeline(createReadStream(path), unbzip2(), new stream.PassThrough(), () => undefined);
}

export function compressionToWrite(options: Options): WrittenCompression | undefined {
  const name = textOption(options, "compression", "codec")?.toLowerCase() ?? "none";
  if (name === "none" || name === "uncompressed") return undefined;
  if (name === "gzip" || name.endsWith(".gzipcodec")) return "gzip";
  if (name === "deflate" || name === "brotli" || name === "zstd") return name;
  throw new SparkError(
    "CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION",
    `Text cannot be written with the compression ${JSON.stringify(name)}. Use none, gzip, deflate, zstd or brotli.`,
  );
}

export interface Compressor {
  write(bytes: Uint8Array): Promise<void>;
  end(): Promise<void>;
}

/** Each piece is a frame of its own, which every reader joins. */
async function zstdCompressor(sink: ByteSink): Promise<Compressor> {
  const { compress } = await (await import("../columnar/codecs/zstd.js")).loadZstd();
  return { write: async (bytes) => sink.write(compress(bytes)), end: async () => undefined };
}

export async function createCompressor(compression: WrittenCompression, sink: ByteSink): Promise<Compressor> {
  if (compression === "zstd") return zstdCompressor(sink);
  const [zlib, { finished }] = await Promise.all([import("node:zlib"), import("node:stream/promises")]);
  const stream =
    compression === "brotli"
      ? zlib.createBrotliCompress({ params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 5 } })
      : (compression === "gzip" ? zlib.createGzip : zlib.createDeflate)();
  // The sink is called outside the stream's events, so that its errors reach the caller.
  const ready: Buffer[] = [];
  stream.on("data", (chunk: Buffer) => ready.push(chunk));
  const drain = (): void => ready.splice(0).forEach((chunk) => sink.write(chunk));
  return {
    async write(bytes) {
      await new Promise((done) => stream.write(bytes, done));
      drain();
    },
    async end() {
      await finished(stream.end());
      drain();
    },
  };
}
