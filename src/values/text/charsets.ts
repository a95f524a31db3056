import { SparkError } from "../../types/errors.js";

export const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
/** A plain copy: a small Buffer shares a pool, which must not reach users or other threads. */
export const bytesOf = (text: string, encoding: BufferEncoding): Uint8Array =>
  new Uint8Array(Buffer.from(text, encoding));

/** Each gives null for what it cannot code. */
interface Coder {
  encode(text: string): Uint8Array | null;
  decode(bytes: Uint8Array): string | null;
}

function strictDecoder(label: string): Coder["decode"] {
  const decoder = new TextDecoder(label, { fatal: true, ignoreBOM: true });
  return (bytes) => {
    try {
      return decoder.decode(bytes);
    } catch {
      return null;
    }
  };
}

function singleByte(highest: number): Coder {
  return {
    encode: (text) => ([...text].some((one) => one.charCodeAt(0) > highest) ? null : bytesOf(text, "latin1")),
    decode: (bytes) => (bytes.some((byte) => byte > highest) ? null : bufferOf(bytes).toString("latin1")),
  };
}

const utf16le = (): Coder => ({ encode: (text) => bytesOf(text, "utf16le"), decode: strictDecoder("utf-16le") });

function utf16be(): Coder {
  const decode = strictDecoder("utf-16le");
  return {
    encode: (text) => new Uint8Array(Buffer.from(text, "utf16le").swap16()),
    decode: (bytes) => (bytes.length % 2 === 0 ? decode(Buffer.from(bytes).swap16()) : null),
  };
}

function utf16(): Coder {
  const [big, little] = [utf16be(), utf16le()];
  return {
    encode: (text) => big.encode(text && `\ufeff${text}`),
    decode: (bytes) =>
      (bytes[0] === 0xff && bytes[1] === 0xfe ? little : big).decode(bytes)?.replace(/^\ufeff/, "") ?? null,
  };
}

function utf32(): Coder {
  return {
    encode: (text) => new Uint8Array(Buffer.from(Uint32Array.from(text, (one) => one.codePointAt(0)!).buffer).swap32()),
    decode(bytes) {
      if (bytes.length % 4 !== 0) return null;
      const copy = Uint8Array.from(bytes);
      if (bytes[0] !== 0xff) bufferOf(copy).swap32();
      const codes = [...new Uint32Array(copy.buffer)];
      if (codes.some((code) => code > 0x10ffff)) return null;
      return codes
        .map((code) => String.fromCodePoint(code))
        .join("")
        .replace(/^\ufeff/, "");
    },
  };
}

const CODERS = new Map<string, () => Coder>([
  ["iso-8859-1", () => singleByte(0xff)],
  ["us-ascii", () => singleByte(0x7f)],
  ["utf-16", utf16],
  ["utf-16be", utf16be],
  ["utf-16le", utf16le],
  ["utf-32", utf32],
  ["utf-8", () => ({ encode: (text) => bytesOf(text, "utf8"), decode: strictDecoder("utf-8") })],
]);

export interface Charset {
  encode(text: string): Uint8Array;
  decode(bytes: Uint8Array): string;
}

/** One of the character sets that Spark's `encode` and `decode` take. */
export function charsetNamed(name: string): Charset {
  const coder = CODERS.get(name.toLowerCase())?.();
  if (!coder) {
    const known = [...CODERS.keys()].join(", ");
    throw new SparkError(
      "INVALID_PARAMETER_VALUE.CHARSET",
      `The character set must be one of ${known}, not '${name}'.`,
    );
  }
  const fail = (what: string): never => {
    throw new SparkError("MALFORMED_CHARACTER_CODING", `${what} ${name}.`);
  };
  return {
    encode: (text) => coder.encode(text) ?? fail("The text has a character that is not in"),
    decode: (bytes) => coder.decode(bytes) ?? fail("The bytes are not valid"),
  };
}
