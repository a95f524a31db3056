/** A number as it was written, so that no digit is lost. NaN and the infinities are among them. */
export class JsonNumber {
  constructor(readonly text: string) {}

  get isInteger(): boolean {
    return !/[.eEN]|I/.test(this.text);
  }
}

/** A key may repeat. `text` is the object as it was written. */
export class JsonObject {
  constructor(
    readonly keys: readonly string[],
    readonly values: readonly Json[],
    readonly text: string,
  ) {}
}

export class JsonArray {
  constructor(
    readonly items: readonly Json[],
    readonly text: string,
  ) {}
}

export type Json = null | boolean | string | JsonNumber | JsonArray | JsonObject;

/** What is accepted beyond the standard. The names are those of Spark's options. */
export interface JsonSyntax {
  readonly allowComments: boolean;
  readonly allowUnquotedFieldNames: boolean;
  readonly allowSingleQuotes: boolean;
  readonly allowNumericLeadingZeros: boolean;
  readonly allowNonNumericNumbers: boolean;
  readonly allowBackslashEscapingAnyCharacter: boolean;
  readonly allowUnquotedControlChars: boolean;
}

export const MAX_JSON_DEPTH = 500;

/** Not an `Error`: malformed text is routine in Spark's permissive mode, and a stack trace costs more than a parse. */
export class JsonFault {
  constructor(
    readonly reason: string,
    readonly offset: number,
  ) {}
}

const ESCAPES: Readonly<Record<string, string>> = {
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  '"': '"',
  "/": "/",
  "\\": "\\",
};
const NUMBER = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
const NON_NUMBER = /(?:NaN|[+-]?Infinity|[+-]INF)(?!\w)/y;
const WORD = /(?:true|false|null)(?!\w)/y;
const BARE_NAME = /[\p{L}\p{N}_$@#*+-]+/uy;
const COMMENT = /\/\/[^\n\r]*|\/\*[^]*?\*\//y;

/** Reads JSON values from a text, one after another. */
export class JsonParser {
  offset = 0;
  private fault: JsonFault | undefined;

  constructor(
    private readonly text: string,
    private readonly syntax: JsonSyntax,
  ) {}

  /** Whether only white space is left. */
  atEnd(): boolean {
    return Number.isNaN(this.peek());
  }

  next(): Json | JsonFault {
    const value = this.value(0);
    return this.fault ?? value;
  }

  /** Keeps the first fault, and jumps to the end so that every loop stops. */
  private fail(expected: string, reason?: string): null {
    const found = this.offset < this.text.length ? JSON.stringify(this.text[this.offset]) : "the end of the record";
    const isComment = this.text.startsWith("//", this.offset) || this.text.startsWith("/*", this.offset);
    const advice = isComment ? " If that begins a comment, set the option allowComments." : "";
    this.fault ??= new JsonFault(reason ?? `The JSON has ${found} where ${expected} should be.${advice}`, this.offset);
    this.offset = this.text.length;
    return null;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return undefined;
    return this.text.slice(this.offset, (this.offset = pattern.lastIndex));
  }

  /** The next character that is not white space. */
  private peek(): number {
    while (this.offset < this.text.length) {
      const code = this.text.charCodeAt(this.offset);
      if (code === 32 || code === 10 || code === 13 || code === 9) this.offset++;
      else if (code !== 47 || !this.syntax.allowComments || this.match(COMMENT) === undefined) return code;
    }
    return NaN;
  }

  private take(code: number): boolean {
    if (this.peek() !== code) return false;
    this.offset++;
    return true;
  }

  private isQuote(code: number): boolean {
    return code === 34 || (code === 39 && this.syntax.allowSingleQuotes);
  }

  private value(depth: number): Json {
    const code = this.peek();
    if (this.isQuote(code)) return this.string(code);
    if (code === 123 || code === 91) {
      if (depth >= MAX_JSON_DEPTH) return this.fail("", `The JSON is nested over ${MAX_JSON_DEPTH} levels deep.`);
      return code === 123 ? this.object(depth + 1) : this.array(depth + 1);
    }
    const word = code > 100 ? this.match(WORD) : undefined;
    if (word !== undefined) return word === "null" ? null : word === "true";
    const number = this.match(NUMBER) ?? (this.syntax.allowNonNumericNumbers ? this.match(NON_NUMBER) : undefined);
    if (number === undefined) return this.fail("a value");
    if ((code !== 48 && code !== 45) || !/^-?0\d/.test(number)) return new JsonNumber(number);
    if (this.syntax.allowNumericLeadingZeros) return new JsonNumber(number.replace(/^(-?)0+(?=\d)/, "$1"));
    return this.fail("", "A JSON number begins with a zero. Set allowNumericLeadingZeros to read it.");
  }

  private object(depth: number): Json {
    const start = this.offset++;
    const keys: string[] = [];
    const values: Json[] = [];
    if (!this.take(125)) {
      do {
        const code = this.peek();
        const bare = this.syntax.allowUnquotedFieldNames ? this.match(BARE_NAME) : undefined;
        if (bare === undefined && !this.isQuote(code)) return this.fail("a name in quotes");
        keys.push(bare ?? this.string(code) ?? "");
        values.push(this.take(58) ? this.value(depth) : this.fail("a colon"));
      } while (this.take(44));
      if (!this.take(125)) return this.fail("a comma or }");
    }
    return new JsonObject(keys, values, this.text.slice(start, this.offset));
  }

  private array(depth: number): Json {
    const start = this.offset++;
    const items: Json[] = [];
    if (!this.take(93)) {
      do items.push(this.value(depth));
      while (this.take(44));
      if (!this.take(93)) return this.fail("a comma or ]");
    }
    return new JsonArray(items, this.text.slice(start, this.offset));
  }

  private string(quote: number): string | null {
    const { text } = this;
    let result = "";
    let from = this.offset + 1;
    for (let at = from; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === quote) {
        this.offset = at + 1;
        return result + text.slice(from, at);
      }
      if (code === 92) {
        this.offset = at + 1;
        const escaped = this.escape();
        if (escaped === null) return null;
        result += text.slice(from, at) + escaped;
        from = this.offset;
        at = from - 1;
      } else if (code < 32 && !this.syntax.allowUnquotedControlChars) {
        this.offset = at;
        return this.fail("an escape or a closing quote");
      }
    }
    this.offset = text.length;
    return this.fail("a closing quote");
  }

  private escape(): string | null {
    const letter = this.text.charAt(this.offset);
    if (letter === "u") {
      const digits = this.text.slice(this.offset + 1, this.offset + 5);
      if (!/^[\da-f]{4}$/i.test(digits)) return this.fail("u and four hexadecimal digits");
      this.offset += 5;
      return String.fromCharCode(parseInt(digits, 16));
    }
    const isAllowed = this.syntax.allowBackslashEscapingAnyCharacter || this.isQuote(letter.charCodeAt(0));
    const escaped = ESCAPES[letter] ?? (isAllowed && letter !== "" ? letter : undefined);
    if (escaped === undefined) return this.fail("a known escape");
    this.offset++;
    return escaped;
  }
}

/** The first value of a text. As in Spark, whatever follows it is not looked at. */
export const parseJson = (text: string, syntax: JsonSyntax): Json | JsonFault => new JsonParser(text, syntax).next();
