// Translates a Java regular expression to JavaScript, which on Node 20 has no inline flags and no atomic groups.
import { SparkError, messageOf } from "../../types/errors.js";
import { UNICODE_WORD, VERTICAL_SPACE } from "./regex-classes.js";
import { RegexScanner } from "./regex-scanner.js";

export interface JavaRegex {
  /** Global, so set `lastIndex` before each use. */
  readonly regex: RegExp;
  /** For each of Java's groups, from 0, its index in a match. */
  readonly groups: readonly number[];
  /** Java's number for each named group. */
  readonly names: ReadonlyMap<string, number>;
}

const ANY = String.raw`[\s\S]`;
const LINE_END = String.raw`\n\r\x85\u2028\u2029`;
const NOT_INSIDE_CRLF = String.raw`(?!(?<=\r)\n)`;

/**
 * An atomic group needs a capture of its own, which moves later ones. So captures are written as `«id»` and
 * references as `‹id›`, and are numbered last. Every literal character is escaped, so none looks like these.
 */
class Translator {
  readonly names = new Map<string, number>();
  groupCount = 0;
  hasCaselessReference = false;
  #helperCount = 0;
  readonly #scanner: RegexScanner;

  constructor(pattern: string) {
    this.#scanner = new RegexScanner(pattern);
  }

  translate(): string {
    const source = this.#alternatives();
    if (this.#scanner.peek() !== "") throw new SyntaxError("a ) closes nothing");
    return source;
  }

  #has(flag: string): boolean {
    return this.#scanner.flags.includes(flag);
  }

  #alternatives(): string {
    let source = "";
    while (this.#scanner.peek() !== "" && this.#scanner.peek() !== ")") {
      source += this.#scanner.take(/\|/y) ? "|" : this.#quantified(this.#atom());
    }
    return source;
  }

  #quantified(atom: string): string {
    this.#scanner.peek();
    const quantifier = atom === "" ? null : this.#scanner.take(/([*+?]|\{\d+(?:,\d*)?\})([?+]?)/y);
    if (!quantifier) return atom;
    const repeated = `(?:${atom})${quantifier[1]}`;
    return quantifier[2] === "+" ? this.#atomic(repeated) : repeated + quantifier[2];
  }

  /** A lookahead never gives back what it matched. */
  #atomic(source: string): string {
    const id = --this.#helperCount;
    return `(?=«${id}»${source}))‹${id}›`;
  }

  #atom(): string {
    const scanner = this.#scanner;
    if ("*+?{".includes(scanner.peek())) throw new SyntaxError(`${scanner.peek()} has nothing to repeat`);
    if (scanner.take(/\(/y)) return scanner.nested(() => this.#group());
    const special = scanner.take(/[.^$]|\\[AzZbBRX]/y);
    if (special) return this.#special(special[0].slice(-1));
    const reference = scanner.take(/\\(?:([1-9])|k<(\w+)>)/y);
    return reference ? this.#reference(reference[1], reference[2]) : scanner.oneCharacter();
  }

  #reference(digit: string, name: string | undefined): string {
    let group = name === undefined ? Number(digit) : this.names.get(name);
    if (group === undefined) throw new SyntaxError(`no group is named ${name}`);
    const next = this.#scanner.peek();
    if (name === undefined && /\d/.test(next) && Number(digit + next) <= this.groupCount) {
      group = Number(digit + this.#scanner.take(/\d/y)![0]);
    }
    this.hasCaselessReference ||= this.#has("i");
    return `‹${group}›`;
  }

  #special(letter: string): string {
    const ends = this.#has("d") ? "\\n" : LINE_END;
    if (letter === ".") return this.#has("s") ? ANY : `[^${ends}]`;
    if (letter === "^" && this.#has("m")) return `(?<![^${ends}])${NOT_INSIDE_CRLF}(?!$)`;
    if (letter === "$" && this.#has("m")) return `(?![^${ends}])${NOT_INSIDE_CRLF}`;
    if (letter === "^" || letter === "A") return "^";
    if (letter === "$" || letter === "Z") return `(?=(?:\\r\\n|[${ends}])?$)${NOT_INSIDE_CRLF}`;
    if (letter === "z") return "$";
    if (letter === "R") return `(?:\\r\\n|[${VERTICAL_SPACE}])`;
    if (letter === "X") return String.raw`(?:\r\n|\p{RGI_Emoji}|\P{M}\p{M}*)`;
    if (!this.#has("U")) return `\\${letter}`;
    const word = `[${UNICODE_WORD}]`;
    return `(?${letter === "b" ? "=" : "!"}(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
  }

  #group(): string {
    const scanner = this.#scanner;
    const outerFlags = scanner.flags;
    const change = scanner.take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/y);
    if (change)
      scanner.flags = [...new Set(outerFlags + change[1])].filter((flag) => !change[2]?.includes(flag)).join("");
    if (change?.[3] === ")") return "";
    const kind = change ? "?:" : scanner.take(/\?(?:<?[=!]|>)/y)?.[0];
    const opening = kind === undefined ? this.#capture() : `(${kind}`;
    const body = this.#alternatives();
    if (!scanner.take(/\)/y)) throw new SyntaxError("a ( is not closed");
    scanner.flags = outerFlags;
    return kind === "?>" ? this.#atomic(body) : `${opening}${body})`;
  }

  #capture(): string {
    const name = this.#scanner.take(/\?<([A-Za-z][A-Za-z0-9]*)>/y)?.[1];
    if (name !== undefined && this.names.has(name)) throw new SyntaxError(`two groups are named ${name}`);
    if (name !== undefined) this.names.set(name, this.groupCount + 1);
    return `«${++this.groupCount}»`;
  }
}

function translate(pattern: string): JavaRegex {
  const translator = new Translator(pattern);
  const indexes = new Map([[0, 0]]);
  const source = translator
    .translate()
    .replace(/«(-?\d+)»/g, (_, id: string) => {
      indexes.set(Number(id), indexes.size);
      return "(";
    })
    .replace(/‹(-?\d+)›/g, (_, id: string) => (indexes.has(Number(id)) ? `(?:\\${indexes.get(Number(id))})` : "(?!)"));
  const regex = new RegExp(source, translator.hasCaselessReference ? "giv" : "gv");
  // V8 finds an expression too large only when it first runs.
  regex.test("");
  const groups = Array.from({ length: translator.groupCount + 1 }, (_, group) => indexes.get(group)!);
  return { regex, groups, names: translator.names };
}

/** `caller` is the function to name in an error. */
export function compileJavaRegex(pattern: string, caller: string): JavaRegex {
  try {
    return translate(pattern);
  } catch (error) {
    const reason = messageOf(error).replace(/^Invalid regular expression: .*: /s, "");
    throw new SparkError(
      "INVALID_PARAMETER_VALUE.PATTERN",
      `The pattern '${pattern}' of ${caller} is not valid: ${reason}.`,
    );
  }
}

/** Calls `visit` with each match from the offset `from` on, until it gives false. */
export function eachMatch(regex: RegExp, text: string, from: number, visit: (match: RegExpExecArray) => unknown): void {
  regex.lastIndex = from;
  for (let match = regex.exec(text); match && visit(match) !== false; match = regex.exec(text)) {
    if (match[0] === "") regex.lastIndex += (text.codePointAt(regex.lastIndex) ?? 0) > 0xffff ? 2 : 1;
  }
}

/** Java's `String.split`, keeping empty parts at the end. A `limit` above 0 is the most parts to give. */
export function splitByRegex(text: string, regex: RegExp, limit: number): string[] {
  const parts: string[] = [];
  let start = 0;
  eachMatch(regex, text, 0, (match) => {
    if (parts.length === limit - 1) return false;
    if (match.index === 0 && match[0] === "") return true;
    parts.push(text.slice(start, match.index));
    start = match.index + match[0].length;
    return true;
  });
  parts.push(text.slice(start));
  return parts;
}

/** Java's replacement text, as literal parts and indexes in a match. Undefined if it is malformed. */
export function parseReplacement(replacement: string, { groups, names }: JavaRegex): (string | number)[] | undefined {
  const parts: (string | number)[] = [];
  for (const [piece, escaped, digits, name] of replacement.matchAll(/\\(.)|\$(\d+)|\$\{(\w+)\}|[^\\$]+|./gs)) {
    if (digits === undefined && name === undefined) {
      if (piece === "$" || piece === "\\") return undefined;
      parts.push(escaped ?? piece);
      continue;
    }
    // Digits belong to the number for as long as such a group exists.
    let length = 1;
    while (length < digits?.length && Number(digits.slice(0, length + 1)) < groups.length) length++;
    const group = name === undefined ? Number(digits.slice(0, length)) : names.get(name);
    if (group === undefined || group >= groups.length) return undefined;
    parts.push(groups[group], digits?.slice(length) ?? "");
  }
  return parts;
}
