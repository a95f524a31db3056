import { isUtf8 } from "node:buffer";
import { badOption, type Options, textOption } from "../../values/options.js";

export const UTF_8 = "UTF-8";

/** UTF-32LE stands before UTF-16LE, whose mark begins its own. */
const MARKS: readonly (readonly [string, string])[] = [
  ["\xEF\xBB\xBF", UTF_8],
  ["\xFF\xFE\0\0", "UTF-32LE"],
  ["\0\0\xFE\xFF", "UTF-32BE"],
  ["\xFF\xFE", "UTF-16LE"],
  ["\xFE\xFF", "UTF-16BE"],
];

const loadIconv = async (): Promise<typeof import("iconv-lite")> => (await import("iconv-lite")).default;

export function encodingOption(options: Options): string | undefined {
  const name = textOption(options, "encoding", "charset");
  return name !== undefined && /^utf[-_]?8$/i.test(name) ? UTF_8 : name;
}

export async function codecOfEncoding(name: string): Promise<typeof import("iconv-lite")> {
  const iconv = await loadIconv();
  const isKnown: boolean = iconv.encodingExists(name) && !/^(base64|hex)$/i.test(name);
  if (!isKnown) throw badOption("encoding", name, "the name of an encoding, such as UTF-8, UTF-16LE or windows-1252");
  return iconv;
}

/** Whether a byte that looks like a line end or a quote always is one, so that the file can be cut there. */
export const isAsciiCompatible = (encoding: string): boolean => !/utf.?(7|16|32)|ucs/i.test(encoding);

export function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString("latin1", 0, 4);
  return MARKS.find(([mark]) => start.startsWith(mark))?.[1];
}

/** UTF-16 or UTF-32 with no mark, known by where the zero bytes of its separators and digits fall. */
export function unmarkedWideEncoding(head: Buffer): string | undefined {
  const sample = head.subarray(0, 4096);
  if (!sample.includes(0)) return undefined;
  const zeros = [0, 0, 0, 0];
  sample.forEach((byte, at) => void (byte === 0 && zeros[at % 4]++));
  const [a, b, c, d] = zeros.map((count) => count / (sample.length / 4));
  if (c > 0.9 && d > 0.9 && a < 0.5) return "UTF-32LE";
  if (a > 0.9 && b > 0.9 && d < 0.5) return "UTF-32BE";
  if (b + d > 0.3 && a + c < (b + d) / 4) return "UTF-16LE";
  return a + c > 0.3 && b + d < (a + c) / 4 ? "UTF-16BE" : undefined;
}

/** The length of the bytes without a UTF-8 character that is cut short at their end. */
export function wholeCharacters(bytes: Uint8Array): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** The encoding of a sample that is not all ASCII. */
export async function encodingOfSample(sample: Buffer, isWholeFile: boolean): Promise<string> {
  if (isUtf8(isWholeFile ? sample : sample.subarray(0, wholeCharacters(sample)))) return UTF_8;
  const { guessCodePage } = await import("./code-page.js");
  return guessCodePage(sample);
}
