import { compactRows, concatBatches } from "../../batch/concat.js";
import { batchSize } from "../../batch/size.js";
import type { Batch } from "../../batch/vector.js";
import type { Field } from "../../types/sql-type.js";
import { textOption } from "../../values/options.js";
import { compressLz4Frame } from "../columnar/codecs/compress.js";
import { chooseCodec, loadCompressor } from "../columnar/codecs/index.js";
import { nullableFields } from "../columnar/evolve.js";
import { CountingSink, type GroupLimits, inGroups } from "../columnar/groups.js";
import { checkWritable } from "../columnar/spark-schema.js";
import { type ColumnarSpec, columnarReading } from "../columnar/table.js";
import type { ByteSink, FileFormat, FileWriter } from "../format.js";
import { encodeRecords } from "./encode.js";
import { type Block, FILE_START, fileEnd, messageHead, MessageKind } from "./messages.js";
import { type ArrowPart, readFooter, readPart } from "./read.js";
import { Compression } from "./records.js";
import { writeSchema } from "./schema.js";

interface ArrowWriteSpec {
  readonly fields: readonly Field[];
  readonly codec?: number;
  readonly timeZone: string;
  readonly limits: GroupLimits;
}

const WRITTEN_CODECS = { none: undefined, uncompressed: undefined, ...Compression };

async function createWriter(
  { fields, codec, timeZone, limits }: ArrowWriteSpec,
  target: ByteSink,
): Promise<FileWriter> {
  const compress = codec === Compression.zstd ? await loadCompressor("zstd") : compressLz4Frame;
  const [schema, types] = [writeSchema(fields, timeZone), fields.map(({ type }) => type)];
  const [sink, blocks] = [new CountingSink(target), new Array<Block>()];
  let [held, heldBytes] = [new Array<Batch>(), 0];
  sink.write(FILE_START);
  sink.write(messageHead(MessageKind.schema, schema, 0));
  return inGroups(
    {
      add(batch) {
        held.push(compactRows(batch, types));
        heldBytes += batchSize(held.at(-1)!);
      },
      heldBytes: () => heldBytes,
      endGroup() {
        const compression = codec === undefined ? undefined : { id: codec, compress };
        const { head, body } = encodeRecords(concatBatches(held, types), types, compression);
        blocks.push([sink.position, head.length, body.length]);
        sink.write(head);
        sink.write(body);
        [held, heldBytes] = [[], 0];
      },
      endFile: () => sink.write(fileEnd(schema, blocks)),
    },
    limits,
  );
}

export const arrow: FileFormat<ColumnarSpec<ArrowPart>, ArrowWriteSpec> = {
  ...columnarReading({
    name: "arrow",
    castsFreely: false,
    mismatch: "FAILED_READ_FILE.NO_HINT",
    footer: readFooter,
    read: readPart,
  }),
  planWrite({ fields, options, settings }) {
    checkWritable("Arrow", fields, []);
    const codec = chooseCodec("Arrow", textOption(options, "compression") ?? "none", WRITTEN_CODECS);
    const limits = { rows: 1 << 15, bytes: 1 << 23 };
    return {
      extension: ".arrow",
      spec: { fields: nullableFields(fields), codec, timeZone: settings.timeZone, limits },
    };
  },
  createWriter,
};
