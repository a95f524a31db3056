import chardet from "chardet";
import iconv from "iconv-lite";
import { UTF_8 } from "./encoding.js";

/**
 * For each code page, a word as its languages write it. A table has too few words for statistics of letters alone:
 * they decide only between the code pages under which the most text looks like words.
 */
const LATIN = /^(?:\p{Lu}?\p{Ll}+)+$|^[\p{Lu}ß]+$/u;
const cased = (script: string): RegExp => new RegExp(`^(?=\\p{sc=${script}}+$)(?:\\p{Lu}?\\p{Ll}+|\\p{Lu}+)$`, "u");

interface CodePage {
  readonly name: string;
  /** What the detector calls it. */
  readonly aliases: readonly string[];
  /** Whether a run of letters, with one beyond ASCII, is likely. */
  readonly isWord: (word: string) => boolean;
}

function latin(name: string, languages: readonly string[], ...aliases: string[]): CodePage {
  const alphabet = new RegExp(languages.map((letters) => `^[a-z${letters}]+$`).join("|"), "iu");
  const isWord = (word: string): boolean =>
    alphabet.test(word) && LATIN.test(word) && !/[^\0-z]{4}|^[^\0-z]{2,}$/u.test(word);
  return { name, aliases, isWord };
}

function script(name: string, word: RegExp, ...aliases: string[]): CodePage {
  return { name, aliases, isWord: (text) => text.length > 1 && word.test(text) };
}

/** A double-byte code page, whose everyday characters have their first byte in some range. */
function ideographic(name: string, isCommon: (lead: number, trail: number) => boolean, ...aliases: string[]): CodePage {
  const isWord = (word: string): boolean => {
    const wide = Array.from(word.replace(/[a-z]/gi, ""), (letter) => iconv.encode(letter, name));
    const common = wide.filter((bytes) => bytes.length === 2 && isCommon(bytes[0], bytes[1])).length;
    return common >= wide.length * 0.66 && (wide.length > 1 || word.length === 1);
  };
  return { name, aliases, isWord };
}

/** The letters beyond ASCII of each language. One word does not mix two. */
const WESTERN = "äöüßé àâæçéèêëîïôœùûüÿ áéíñóúüºª àáâãçéêíóôõúºª àèéìòù àçèéíïòóúü åäöéšž æøåé áæðéíóöúýþ µ".split(" ");
const CENTRAL = "äöüß ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž".split(" ");

/** The first wins a tie that the detector cannot settle. */
const CODE_PAGES: readonly CodePage[] = [
  latin("windows-1252", WESTERN, "ISO-8859-1"),
  latin("windows-1250", CENTRAL),
  latin("ISO-8859-2", CENTRAL),
  latin("windows-1254", ["âçğıİîöşûü"], "ISO-8859-9"),
  ideographic("GB18030", (lead, trail) => lead >= 0xb0 && lead <= 0xd7 && trail >= 0xa1),
  ideographic("Shift_JIS", (lead) => lead <= 0x83 || (lead >= 0x88 && lead <= 0x98)),
  ideographic("EUC-KR", (lead, trail) => lead >= 0xb0 && lead <= 0xc8 && trail >= 0xa1),
  ideographic("Big5", (lead) => lead >= 0xa4 && lead <= 0xc6),
  ideographic("EUC-JP", (lead) => lead === 0xa4 || lead === 0xa5 || (lead >= 0xb0 && lead <= 0xcf)),
  script("windows-1251", cased("Cyrillic")),
  script("KOI8-R", cased("Cyrillic")),
  script("windows-1253", cased("Greek"), "ISO-8859-7"),
  script("windows-1255", /^\p{sc=Hebrew}+$/u, "ISO-8859-8"),
  script("windows-1256", /^\p{sc=Arabic}+$/u),
  script("windows-874", /^\p{sc=Thai}+$/u),
  latin("macintosh", WESTERN),
  latin("cp850", WESTERN),
];

const SAMPLE_PIECES = 400;
/** Signs that stand beside words and numbers. Those of the second kind are not found inside a word. */
const SIGNS = /^[’´–—\u00A0\u3000-\u303F\uFF01-\uFF5E・]$/u;
const OUTER_SIGNS = /^[€£¥¢°§©®™±×÷²³¼½¾«»‘“”„…•·¡¿№]$/u;
/** Below this confidence, out of 100, the detector's ranking is noise. */
const CONVINCING = 30;

/** The share of the bytes beyond ASCII that read as words or common signs. */
function plausibility(sample: Buffer, page: CodePage): number {
  const text = iconv.decode(sample, page.name);
  let [likely, all] = [0, 0];
  for (const { 0: token, index } of text.matchAll(/[\p{L}\p{M}]+|[^\0-\x7F]/gu)) {
    const weight = token.replace(/[a-z]/gi, "").length;
    if (weight === 0) continue;
    const isInsideWord = /^\p{L}.\p{L}$/u.test(text.slice(Math.max(0, index - 1), index + 2));
    all += weight;
    if (SIGNS.test(token) || (OUTER_SIGNS.test(token) && !isInsideWord) || page.isWord(token)) likely += weight;
  }
  return likely / Math.max(all, 1);
}

/** The likeliest encoding of bytes that are not valid UTF-8. */
export function guessCodePage(bytes: Buffer): string {
  // Text with a few damaged bytes is still UTF-8, and is refused where they are met.
  const wide = bytes.toString().replace(/[\0-\x7F]+/g, "");
  const [valid, everyday] = [/[^\uFFFD]/g, /[\xA0-\u017F\u2010-\u20AC]/g].map(
    (letters) => wide.match(letters)?.length ?? 0,
  );
  if (valid > wide.length * 0.7 || everyday >= wide.length / 2) return UTF_8;

  const pieces = bytes.toString("latin1").split(/[\n\r\t,;"]/);
  const telling = new Set(pieces.filter((piece) => /[\x80-\xFF]/.test(piece)).map((piece) => piece.slice(0, 2000)));
  const sample = Buffer.from(` ${[...telling].slice(0, SAMPLE_PIECES).join(" ")} `, "latin1");
  const scores = CODE_PAGES.map((page) => plausibility(sample, page));
  const best = Math.max(...scores);
  const tied = CODE_PAGES.filter((_, index) => scores[index] >= best - 0.02);
  if (tied.length === 1 || (tied[0] === CODE_PAGES[0] && sample.length < 400)) return tied[0].name;
  const ranked = chardet
    .analyse(sample)
    .filter(({ confidence }) => confidence >= CONVINCING)
    .flatMap(({ name }) => tied.filter((page) => page.name === name || page.aliases.includes(name)));
  return (ranked[0] ?? tied[0]).name;
}
