import { valueReader } from "../../batch/read.js";
import type { Batch, Vector } from "../../batch/vector.js";
import { SparkError } from "../../types/errors.js";
import { type Field, quoteName, type SqlType, typeSql } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { lineSeparatorOption } from "../../values/csv/options.js";
import { booleanOption, type Options } from "../../values/options.js";
import { excerpt } from "../../values/text-values.js";
import type { ByteSink, FileWriteRequest, FileWriter } from "../format.js";
import {
  compressionByName,
  compressionToWrite,
  createCompressor,
  EXTENSIONS,
  type WrittenCompression,
} from "./compression.js";
import { codecOfEncoding, encodingOption, UTF_8 } from "./encoding.js";

/** How lines become a file's bytes. */
export interface TextOutput {
  readonly compression?: WrittenCompression;
  readonly encoding: string;
  readonly lineEnd: string;
}

export function planTextOutput(
  extension: string,
  { options }: FileWriteRequest,
): { extension: string; output: TextOutput } {
  // A single file is named by the user, and will be read by its extension.
  const byName = booleanOption(options, "singleFile") ? compressionByName(options.path ?? "") : undefined;
  const compression = compressionToWrite(
    byName && !options.codec ? ({ compression: byName, ...options } as Options) : options,
  );
  return {
    extension: extension + (compression ? EXTENSIONS[compression] : ""),
    output: { compression, encoding: encodingOption(options) ?? UTF_8, lineEnd: lineSeparatorOption(options) ?? "\n" },
  };
}

export function refuseTypes(format: string, fields: readonly Field[], isRefused: (type: SqlType) => boolean): void {
  const refused = fields.find(({ type }) => isRefused(type));
  if (!refused) return;
  throw new SparkError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `${format} cannot hold the column ${quoteName(refused.name)} of the type ${typeSql(refused.type)}.`,
  );
}

/** Gives the text of each row of a vector. A dictionary's entries are each written once. */
export function textsOf(vector: Vector, type: SqlType, write: (value: Value) => string): (row: number) => string {
  const read = valueReader(vector, type);
  if (vector.kind !== "dictionary") return (row) => write(read(row));
  const texts = new Map<number, string>();
  return (row) => {
    let text = texts.get(vector.codes[row]);
    if (text === undefined) texts.set(vector.codes[row], (text = write(read(row))));
    return text;
  };
}

async function createEncoder(encoding: string): Promise<(text: string) => Uint8Array> {
  if (encoding === UTF_8) return (text) => Buffer.from(text);
  const iconv = await codecOfEncoding(encoding);
  const encoder = iconv.getEncoder(encoding);
  const survives = (text: string): boolean =>
    iconv.decode(iconv.encode(text, encoding), encoding, { stripBOM: false }).endsWith(text);
  return (text) => {
    const lost = survives(text) ? undefined : [...new Set(text)].find((letter) => !survives(letter));
    if (lost === undefined) return encoder.write(text);
    throw new SparkError(
      "MALFORMED_CHARACTER_CODING",
      `The encoding ${encoding} has no ${excerpt(lost)}. Write UTF-8.`,
    );
  };
}

const FLUSH_CHARACTERS = 1 << 16;

export async function createTextWriter(
  { compression, encoding, lineEnd }: TextOutput,
  sink: ByteSink,
  linesOf: (batch: Batch) => (row: number) => string,
  heading?: string,
): Promise<FileWriter> {
  const encode = await createEncoder(encoding);
  const compressor = compression && (await createCompressor(compression, sink));
  let text = heading === undefined ? "" : heading + lineEnd;
  async function flush(): Promise<void> {
    const bytes = encode(text);
    text = "";
    if (compressor) await compressor.write(bytes);
    else sink.write(bytes);
  }
  return {
    async write(batch) {
      const lineOf = linesOf(batch);
      for (let row = 0; row < batch.length; row++) {
        text += lineOf(row) + lineEnd;
        if (text.length >= FLUSH_CHARACTERS) await flush();
      }
    },
    async finish() {
      await flush();
      await compressor?.end();
    },
  };
}
