import { SparkError } from "../../../types/errors.js";
import { leftOutOfBundle } from "../../../types/host.js";
import { compressLz4, compressSnappy } from "./compress.js";
import { damaged, decompressHadoopLz4, decompressLz4, decompressSnappy } from "./decompress.js";
import { decompressHadoopLzo, decompressLzo } from "./lzo.js";

export type CodecName =
  "none" | "snappy" | "gzip" | "deflate" | "brotli" | "zstd" | "lz4" | "hadoopLz4" | "lzo" | "hadoopLzo";

/** Gives at most `limit` bytes, or throws. They may lie in scratch memory. */
export type Decompress = (input: Uint8Array, limit: number) => Uint8Array;
/** The result is good until the next call. */
export type Compress = (input: Uint8Array) => Uint8Array;

async function loadZstd(): Promise<{ decompress: Decompress; compress: Compress }> {
  try {
    return await (await import("./zstd.js")).loadZstd();
  } catch (error) {
    throw leftOutOfBundle("@bokuweb/zstd-wasm", error);
  }
}

export async function loadDecompressor(codec: CodecName): Promise<Decompress> {
  switch (codec) {
    case "none":
      return (input) => input;
    case "snappy":
      return decompressSnappy;
    case "lz4":
      return decompressLz4;
    case "hadoopLz4":
      return decompressHadoopLz4;
    case "lzo":
      return decompressLzo;
    case "hadoopLzo":
      return decompressHadoopLzo;
    case "zstd":
      return (await loadZstd()).decompress;
    default: {
      const zlib = await import("node:zlib");
      const inflate = { gzip: zlib.unzipSync, deflate: zlib.inflateRawSync, brotli: zlib.brotliDecompressSync }[codec];
      return (input, limit) => {
        try {
          return inflate(input, { maxOutputLength: limit || 1, chunkSize: Math.min(limit + 64, 1 << 20) });
        } catch {
          throw damaged(codec);
        }
      };
    }
  }
}

export type WrittenCodec = Exclude<CodecName, "hadoopLz4" | "lzo" | "hadoopLzo">;

export async function loadCompressor(codec: WrittenCodec): Promise<Compress> {
  switch (codec) {
    case "none":
      return (input) => input;
    case "snappy":
      return compressSnappy;
    case "lz4":
      return compressLz4;
    case "zstd":
      return (await loadZstd()).compress;
    default: {
      const zlib = await import("node:zlib");
      if (codec !== "brotli") return codec === "gzip" ? zlib.gzipSync : zlib.deflateRawSync;
      return (input) => zlib.brotliCompressSync(input, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 4 } });
    }
  }
}

/** The entry for a codec that a user named. */
export function chooseCodec<T>(format: string, name: string, choices: Readonly<Record<string, T>>): T {
  if (Object.hasOwn(choices, name.toLowerCase())) return choices[name.toLowerCase()];
  throw new SparkError(
    "CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION",
    `${format} cannot be written with the compression ${JSON.stringify(name)}. Use one of ${Object.keys(choices).join(", ")}.`,
  );
}
