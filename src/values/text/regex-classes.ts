// Java's named character classes, as the inside of a JavaScript class with the `v` flag.

export const escapeRegex = (text: string): string =>
  text.replace(/[^A-Za-z0-9]/gu, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);

export const VERTICAL_SPACE = String.raw`\n-\r\x85\u2028\u2029`;
export const UNICODE_WORD = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\u200c\u200d`;

/** By the letter after the backslash: the ASCII class, and the one for the flag `U`. */
export const SHORTHANDS: Readonly<Record<string, readonly [string, string?] | undefined>> = {
  d: ["0-9", String.raw`\p{Nd}`],
  w: ["A-Za-z0-9_", UNICODE_WORD],
  s: [String.raw`\t-\r\x20`, String.raw`\p{White_Space}`],
  h: [String.raw`\t\u180e\p{Zs}`],
  v: [VERTICAL_SPACE],
};

const POSIX = new Map<string, readonly [string, string?]>([
  ["Lower", ["a-z", String.raw`\p{Lowercase}`]],
  ["Upper", ["A-Z", String.raw`\p{Uppercase}`]],
  ["ASCII", [String.raw`\x00-\x7f`]],
  ["Alpha", ["A-Za-z", String.raw`\p{Alphabetic}`]],
  ["Digit", ["0-9", String.raw`\p{Nd}`]],
  ["Alnum", ["A-Za-z0-9", String.raw`\p{Alphabetic}\p{Nd}`]],
  ["Punct", [String.raw`\x21-\x2f\x3a-\x40\x5b-\x60\x7b-\x7e`, String.raw`\p{P}`]],
  ["Graph", [String.raw`\x21-\x7e`, String.raw`[^\p{White_Space}\p{Cc}\p{Cs}\p{Cn}]`]],
  ["Print", [String.raw`\x20-\x7e`, String.raw`[^\p{Cc}\p{Cs}\p{Cn}\p{Zl}\p{Zp}]`]],
  ["Blank", [String.raw`\t\x20`, String.raw`\t\p{Zs}`]],
  ["Cntrl", [String.raw`\x00-\x1f\x7f`, String.raw`\p{Cc}`]],
  ["XDigit", ["0-9A-Fa-f", String.raw`\p{Nd}\p{Hex_Digit}`]],
  ["Space", [String.raw`\t-\r\x20`, String.raw`\p{White_Space}`]],
]);

const JAVA_NAMES = new Map([
  ["javaLowerCase", String.raw`\p{Lowercase}`],
  ["javaUpperCase", String.raw`\p{Uppercase}`],
  ["javaAlphabetic", String.raw`\p{Alphabetic}`],
  ["javaLetter", String.raw`\p{L}`],
  ["javaDigit", String.raw`\p{Nd}`],
  ["javaLetterOrDigit", String.raw`\p{L}\p{Nd}`],
  ["javaSpaceChar", String.raw`\p{Z}`],
  ["javaWhitespace", String.raw`\t-\r\x1c-\x1f[\p{Z}--[\xa0\u2007\u202f]]`],
  ["javaISOControl", String.raw`\p{Cc}`],
  ["IsPunctuation", String.raw`\p{P}`],
  ["IsControl", String.raw`\p{Cc}`],
  ["IsWhiteSpace", String.raw`\p{White_Space}`],
]);

/** JavaScript knows no Unicode blocks. These are the ones in common use. */
const BLOCKS = new Map([
  ["basiclatin", String.raw`\x00-\x7f`],
  ["latin1supplement", String.raw`\x80-\xff`],
  ["combiningdiacriticalmarks", String.raw`\u0300-\u036f`],
  ["greek", String.raw`\u0370-\u03ff`],
  ["cyrillic", String.raw`\u0400-\u04ff`],
  ["hebrew", String.raw`\u0590-\u05ff`],
  ["arabic", String.raw`\u0600-\u06ff`],
  ["devanagari", String.raw`\u0900-\u097f`],
  ["thai", String.raw`\u0e00-\u0e7f`],
  ["generalpunctuation", String.raw`\u2000-\u206f`],
  ["hiragana", String.raw`\u3040-\u309f`],
  ["katakana", String.raw`\u30a0-\u30ff`],
  ["cjkunifiedideographs", String.raw`\u4e00-\u9fff`],
  ["hangulsyllables", String.raw`\uac00-\ud7af`],
  ["emoticons", String.raw`\u{1f600}-\u{1f64f}`],
]);

function isKnown(property: string): boolean {
  try {
    return new RegExp(property, "u").unicode;
  } catch {
    return false;
  }
}

/** What `\p{name}` matches. */
export function propertyClass(name: string, unicode: boolean): string | undefined {
  if (!/^[\w =-]+$/.test(name)) return undefined;
  const posix = POSIX.get(name.replace(/^Is/, ""));
  if (posix) return (unicode || name.startsWith("Is") ? posix[1] : undefined) ?? posix[0];
  const block = /^(?:In|blk=|block=)(.+)/.exec(name);
  if (block) return BLOCKS.get(block[1].toLowerCase().replace(/[ _-]/g, ""));
  const bare = name.replace(/^(?:Is|sc=|script=|gc=|general_category=)/, "");
  const titled = bare.toLowerCase().replace(/(?<=^|_)[a-z]/g, (letter) => letter.toUpperCase());
  const candidates = [bare, titled, `Script=${titled}`].map((property) => `\\p{${property}}`);
  return JAVA_NAMES.get(name) ?? candidates.find(isKnown);
}

/** The range, with the other case of each letter in it. Without `unicode`, only ASCII letters have one. */
export function caselessRange(low: number, high: number, unicode: boolean): string {
  const LAST_CASED = 0x1e943;
  let others = "";
  for (let code = low; code <= Math.min(high, unicode ? LAST_CASED : 0x7f); code++) {
    const character = String.fromCodePoint(code);
    for (const other of [character.toLowerCase(), character.toUpperCase()]) {
      const otherCode = other.codePointAt(0)!;
      if (other.length === character.length && (otherCode < low || otherCode > high)) others += other;
    }
  }
  return plainRange(low, high) + escapeRegex(others);
}

export function plainRange(low: number, high: number): string {
  return [...new Set([low, high])].map((code) => escapeRegex(String.fromCodePoint(code))).join("-");
}
