import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ByteOutput } from "../../src/sources/columnar/byte-output.js";
import { loadDecompressor } from "../../src/sources/columnar/codecs/index.js";
import { writeMessage } from "../../src/sources/orc/protobuf.js";
import { messageHead, MessageKind } from "../../src/sources/arrow/messages.js";
import { writeSchema } from "../../src/sources/arrow/schema.js";
import { SparkError } from "../../src/types/errors.js";
import { field, LONG } from "../../src/types/sql-type.js";
import { bytesFor, FORMATS } from "./columnar-support.js";
import { fixture } from "./every-type.js";
import { fileOf, open, scan } from "./support.js";

/** The number of rows, or the message of an error that names the file and a reason. Anything else fails the test. */
async function outcome(format: string, bytes: Uint8Array): Promise<number | string> {
  const path = fileOf(bytes);
  try {
    const rows = await scan(await open(format, path));
    if (rows.some((row) => row.includes(undefined as never))) throw new TypeError("A value is undefined.");
    return rows.length;
  } catch (error) {
    if (!(error instanceof SparkError && error.message.includes(path))) throw error;
    expect(error.message).not.toMatch(/Cannot read properties|is not a function|must be one of|invalid distance/);
    return error.message;
  }
}

/** The same table with no compression, so that damage reaches the decoders behind it. */
async function uncompressed(format: string): Promise<Buffer> {
  const { schema } = JSON.parse(readFileSync(fixture("every-type.json"), "utf8")) as { schema: string };
  return bytesFor(format, schema, await scan(await open("parquet", fixture("spark.parquet"))), { compression: "none" });
}

// prettier-ignore
const FILES = [
  ...FORMATS, "spark.parquet", "spark-v2.parquet", "spark-legacy.parquet", "pyarrow.parquet",
  "spark.orc", "spark-0.11.orc", "spark-lzo.orc", "pyarrow.arrow", "rare-types.arrow", "dictionaries.arrow",
];

describe.each(FILES)("damaged %s", (name) => {
  const format = name.split(".").at(-1)!;
  const original = async () => (name === format ? uncompressed(format) : readFileSync(fixture(name)));

  test("that is cut short gives an error, or a stream's whole batches", async () => {
    const bytes = await original();
    const property = fc.asyncProperty(fc.integer({ min: 1, max: bytes.length - 1 }), async (length) => {
      const result = await outcome(format, bytes.subarray(0, length));
      if (typeof result === "number")
        expect([name, result]).toEqual(["dictionaries.arrow", expect.toBeOneOf([0, 2, 4, 5])]);
    });
    await fc.assert(property, { seed: 5, numRuns: 25 });
  });

  test("gives rows, or an error that names the file", async () => {
    const bytes = await original();
    const change = fc.tuple(
      fc.noBias(fc.nat(bytes.length - 1)),
      fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 128, 255)),
    );
    let refused = 0;
    const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 4 }), async (changes) => {
      const copy = Buffer.from(bytes);
      for (const [at, value] of changes) copy[at] = value;
      if (typeof (await outcome(format, copy)) === "string") refused++;
    });
    await fc.assert(property, { seed: 5, numRuns: 100, endOnFailure: true });
    expect(refused).toBeGreaterThan(10);
  });
});

describe("a size that a file declares is checked before memory is taken", () => {
  const int32 = (value: number) => new Uint8Array(Int32Array.of(value).buffer);
  const varint = (value: number) => {
    const output = new ByteOutput();
    output.varint(value);
    return [...output.written()];
  };
  const parquetWith = (footer: number[], length = footer.length) =>
    Buffer.concat([Buffer.from("PAR1"), Uint8Array.from(footer), int32(length), Buffer.from("PAR1")]);
  const orcWith = (footer: Uint8Array, length = footer.length) => {
    const postScript = writeMessage({ 1: length, 8000: "ORC" });
    return Buffer.concat([Buffer.from("ORC"), footer, postScript, Uint8Array.of(postScript.length)]);
  };
  const arrowWith = (rows: number, bufferBytes: number) =>
    Buffer.concat([
      messageHead(MessageKind.schema, writeSchema([field("n", LONG)], "UTC"), 0),
      messageHead(
        MessageKind.records,
        [
          rows,
          { structs: [[rows, 0]] },
          {
            structs: [
              [0, 0],
              [0, bufferBytes],
            ],
          },
        ],
        8,
      ),
      new Uint8Array(8),
    ]);
  const nestedLists = Array.from({ length: 5000 }, (_, id) => ({ 1: 10, 2: id + 1 }));

  test.each<[string, string, Uint8Array, RegExp]>([
    ["parquet", "footer", parquetWith([0], 2 ** 31 - 1), /footer's size is given as 2147483647/],
    ["parquet", "list", parquetWith([0x29, 0xfc, ...varint(2 ** 31 - 1), 0]), /ends in the middle/],
    ["parquet", "nesting", parquetWith(Array<number>(5000).fill(0x1c)), /nested more than 100/],
    ["orc", "footer", orcWith(new Uint8Array(1), 2 ** 40), /footer's size is given as 1099511627776/],
    ["orc", "nesting", orcWith(writeMessage({ 4: nestedLists })), /nested more than 100/],
    ["orc", "cycle of types", orcWith(writeMessage({ 4: { 1: 10, 2: 0 } })), /damaged/],
    ["arrow", "row count", arrowWith(2 ** 40, 8), /rows is given as 1099511627776/],
    ["arrow", "array", arrowWith(2 ** 26, 8), /ends in the middle/],
    ["arrow", "buffer", arrowWith(1, 2 ** 40), /buffer's size is given as 1099511627776/],
  ])("%s: %s", async (format, _, bytes, reason) => {
    const before = process.memoryUsage().arrayBuffers;
    expect(await outcome(format, bytes)).toMatch(reason);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 25);
  });

  test.each([
    ["snappy", [...varint(2 ** 28), 0, 0]],
    ["zstd", [0x28, 0xb5, 0x2f, 0xfd, 0xa0, ...int32(2 ** 28), 1, 0, 0]],
  ] as const)("a block of %s", async (codec, bytes) => {
    const decompress = await loadDecompressor(codec);
    expect(() => decompress(Uint8Array.from(bytes), 2 ** 29)).toThrow(/size is given as 268435456/);
  });
});

test.each(FORMATS)("a file of another kind is not taken for %s", async (format) => {
  expect(await outcome(format, Buffer.from("id,name\n1,Ada\n2,Bo\n"))).toMatch(
    /it is (not an? (Parquet|ORC)|neither an Arrow IPC) file/,
  );
});
