// The parts of a Java regular expression that stand for one character: escapes and classes.
import { SHORTHANDS, caselessRange, plainRange, propertyClass } from "./regex-classes.js";

const CONTROLS: Readonly<Record<string, number | undefined>> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };
const MAX_DEPTH = 200;

/** `\Q…\E` becomes one escape for each character, so that nothing later need know of it. */
function unquote(pattern: string): string {
  return pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
    quoted === undefined ? whole : quoted.replace(/./gsu, (one) => `\\x{${one.codePointAt(0)!.toString(16)}}`),
  );
}

/** Its methods throw a `SyntaxError` for a malformed pattern. */
export class RegexScanner {
  /** The letters of the inline flags in force. */
  flags = "";
  readonly #source: string;
  #at = 0;
  #depth = 0;

  constructor(pattern: string) {
    this.#source = unquote(pattern);
  }

  /** The next character, or "" at the end. With the flag `x` it first passes spaces and comments. */
  peek(): string {
    if (this.flags.includes("x")) this.take(/(?:[\t-\r ]|#.*)*/y);
    return this.#source.charAt(this.#at);
  }

  /** Passes what a sticky expression matches here. */
  take(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.#at;
    const match = sticky.exec(this.#source);
    if (match) this.#at = sticky.lastIndex;
    return match;
  }

  nested(read: () => string): string {
    if (++this.#depth > MAX_DEPTH) throw new SyntaxError(`it nests more than ${MAX_DEPTH} deep`);
    const source = read();
    this.#depth--;
    return source;
  }

  /** Reads a character, an escape or a class. */
  oneCharacter(): string {
    const set = this.#namedOrNested();
    if (set !== undefined) return set;
    const code = this.#codePoint();
    return this.flags.includes("i") ? `[${this.#range(code, code)}]` : plainRange(code, code);
  }

  #range(low: number, high: number): string {
    if (high < low) throw new SyntaxError("a range of characters runs backwards");
    return this.flags.includes("i") ? caselessRange(low, high, /u/i.test(this.flags)) : plainRange(low, high);
  }

  #namedOrNested(): string | undefined {
    if (this.take(/\[/y)) return this.nested(() => this.#bracketed());
    const named = this.take(/\\(?:([dwshv])|(p)(?:\{([^}]*)\}|(\w)))/iy);
    if (!named) return undefined;
    const letter = named[1] ?? named[2];
    const unicode = this.flags.includes("U");
    const shorthand = SHORTHANDS[letter.toLowerCase()];
    let members = shorthand ? (unicode && shorthand[1]) || shorthand[0] : propertyClass(named[3] ?? named[4], unicode);
    if (members === undefined) throw new SyntaxError(`${named[0]} is not a known class`);
    if (this.flags.includes("i") && /\{(Lower|Upper|Ll|Lu)\}/.test(named[0])) {
      members = members.includes("-") ? "A-Za-z" : "\\p{LC}";
    }
    return `[${letter < "a" ? "^" : ""}${members}]`;
  }

  #bracketed(): string {
    const negation = this.take(/\^/y) ? "^" : "";
    const operands = [""];
    for (let first = true; first || this.peek() !== "]"; first = false) {
      if (this.peek() === "") throw new SyntaxError("a [ is not closed");
      if (this.take(/&&/y)) operands.push("");
      else operands[operands.length - 1] += this.#namedOrNested() ?? this.#member();
    }
    this.take(/\]/y);
    const sets = operands.filter((operand) => operand !== "");
    return `[${negation}${sets.length === 1 ? sets[0] : sets.map((set) => `[${set}]`).join("&&")}]`;
  }

  #member(): string {
    const low = this.#codePoint();
    return this.#range(low, this.take(/-(?![[\]])/y) ? this.#codePoint() : low);
  }

  #codePoint(): number {
    const plain = this.take(/[^\\]/uy) ?? this.take(/\\([^A-Za-z0-9])/uy);
    if (plain) return (plain[1] ?? plain[0]).codePointAt(0)!;
    const pair = this.take(/\\u([dD][89abAB]\p{AHex}{2})\\u([dD][c-fC-F]\p{AHex}{2})/uy);
    if (pair) return String.fromCharCode(parseInt(pair[1], 16), parseInt(pair[2], 16)).codePointAt(0)!;
    const hex = this.take(/\\(?:x(\p{AHex}{2})|u(\p{AHex}{4})|x\{0*((?:10|\p{AHex})\p{AHex}{0,4})\})/uy);
    if (hex) return parseInt(hex[1] ?? hex[2] ?? hex[3], 16);
    const octal = this.take(/\\0([0-3][0-7]{2}|[0-7]{1,2})/y);
    if (octal) return parseInt(octal[1], 8);
    const control = this.take(/\\c(.)/sy);
    if (control) return control[1].charCodeAt(0) ^ 64;
    const escape = this.take(/\\?(.?)/sy)!;
    const code = CONTROLS[escape[1]];
    if (code === undefined) throw new SyntaxError(`${escape[0] || "the end"} is out of place`);
    return code;
  }
}
