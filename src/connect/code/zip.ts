// The least of the ZIP format that Spark unpacks. With no dates in it, the same files give the same bytes.
import { promisify } from "node:util";
import { crc32, deflateRaw } from "node:zlib";

export const MAX_ZIP_FILES = 0xffff;
const [VERSION, UTF8_NAMES, DEFLATED, FIRST_DAY] = [20, 0x800, 8, 0x21];

/** Little-endian numbers, each with its width in bytes. */
function fields(...numbers: (readonly [value: number, width: 2 | 4])[]): Buffer {
  const bytes = Buffer.alloc(numbers.reduce((sum, [, width]) => sum + width, 0));
  numbers.reduce((at, [value, width]) => bytes.writeUIntLE(value, at, width), 0);
  return bytes;
}

export async function zip(files: ReadonlyMap<string, Buffer>): Promise<Buffer> {
  const [body, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [path, data] of files) {
    const [name, packed] = [Buffer.from(path), await promisify(deflateRaw)(data, { level: 3 })];
    const entry = fields(
      [VERSION, 2],
      [UTF8_NAMES, 2],
      [DEFLATED, 2],
      [0, 2],
      [FIRST_DAY, 2],
      [crc32(data), 4],
      [packed.length, 4],
      [data.length, 4],
      [name.length, 2],
      [0, 2],
    );
    body.push(fields([0x04034b50, 4]), entry, name, packed);
    directory.push(fields([0x02014b50, 4], [VERSION, 2]), entry, Buffer.alloc(10), fields([offset, 4]), name);
    offset += 4 + entry.length + name.length + packed.length;
  }
  const listing = Buffer.concat(directory);
  const end = fields(
    [0x06054b50, 4],
    [0, 4],
    [files.size, 2],
    [files.size, 2],
    [listing.length, 4],
    [offset, 4],
    [0, 2],
  );
  return Buffer.concat([...body, listing, end]);
}
