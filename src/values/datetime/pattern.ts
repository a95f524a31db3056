// Java's DateTimeFormatter patterns, as far as Spark allows them.
import { SparkError } from "../../types/errors.js";
import { MONTH_NAMES, WEEKDAY_NAMES } from "./calendar.js";

export interface FieldToken {
  readonly kind: "field";
  readonly letter: string;
  readonly count: number;
}
export type PatternToken =
  | FieldToken
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "optional"; readonly tokens: readonly PatternToken[] };

// prettier-ignore
const MAX_COUNT: Readonly<Record<string, number | undefined>> = {
  G: 4, y: 6, D: 3, M: 4, L: 4, d: 2, Q: 4, q: 4, E: 4, F: 1, a: 1, h: 2, K: 2, k: 2, H: 2, m: 2, s: 2, S: 9,
  V: 2, z: 4, O: 4, X: 5, x: 5, Z: 5,
};
const MAX_OPTIONAL_DEPTH = 32;
const PIECE = /'((?:[^']|'')*)'|([A-Za-z])\2*|./gs;

/** Spark 2 had `SimpleDateFormat`. A pattern that only it took gets a condition of its own. */
function workedInSpark2(pattern: string): boolean {
  return !/[^\W\d_GyMdkHmsSEDFwWahKzZYuXL]|XXXX|'/.test(pattern.replace(/'[^']*'/g, " "));
}

function badPattern(pattern: string, condition: string, reason: string): SparkError {
  return new SparkError(
    workedInSpark2(pattern) ? "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION" : condition,
    `The datetime pattern '${pattern}' is not valid: ${reason}.`,
  );
}

function checkField({ letter, count }: FieldToken, pattern: string, use: "format" | "parse"): void {
  const most = MAX_COUNT[letter];
  if (most === undefined || (use === "parse" && "EFQq".includes(letter))) {
    const reason = `'${letter}' is not a field to ${use}. Put plain text in single quotes`;
    throw badPattern(pattern, "INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER", reason);
  }
  if (count > most || (letter === "V" && count === 1) || (letter === "O" && count !== 1 && count !== 4)) {
    throw badPattern(pattern, "INVALID_DATETIME_PATTERN.LENGTH", `'${letter}' cannot stand ${count} times in a row`);
  }
}

export function tokenize(pattern: string, use: "format" | "parse"): PatternToken[] {
  const weekLetter = /[YWwuec]/.exec(pattern.replace(/'[^']*'/g, ""))?.[0];
  if (weekLetter) {
    const reason = `'${weekLetter}' counts by weeks. Use 'y' for the year, or extract() for a week`;
    throw badPattern(pattern, "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_WEEK_BASED_PATTERN", reason);
  }
  const open: PatternToken[][] = [[]];
  for (const [piece, quoted, letter] of pattern.matchAll(PIECE) as Iterable<[string, string?, string?]>) {
    const tokens = open[open.length - 1];
    if (letter !== undefined) {
      const token = { kind: "field", letter, count: piece.length } as const;
      checkField(token, pattern, use);
      tokens.push(token);
    } else if (quoted !== undefined) {
      tokens.push({ kind: "literal", text: quoted === "" ? "'" : quoted.replaceAll("''", "'") });
    } else if (piece === "[" && open.length < MAX_OPTIONAL_DEPTH) {
      open.push([]);
      tokens.push({ kind: "optional", tokens: open[open.length - 1] });
    } else if (piece === "]" && open.length > 1) {
      open.pop();
    } else if ("'[]{}#".includes(piece)) {
      throw badPattern(pattern, "INVALID_DATETIME_PATTERN.WITH_SUGGESTION", `${piece} is out of place`);
    } else {
      tokens.push({ kind: "literal", text: piece });
    }
  }
  return open[0];
}

export const hasEra = (tokens: readonly PatternToken[]): boolean =>
  tokens.some((token) =>
    token.kind === "optional" ? hasEra(token.tokens) : "letter" in token && token.letter === "G",
  );

/** The words of a field that is written as text, in order. */
export function wordsOf({ letter, count }: FieldToken): readonly string[] | undefined {
  const shorten = (names: string[]): string[] => (count === 4 ? names : names.map((name) => name.slice(0, 3)));
  if (letter === "a") return ["AM", "PM"];
  if (letter === "G") return count === 4 ? ["Before Christ", "Anno Domini"] : ["BC", "AD"];
  if (letter === "E") return shorten(WEEKDAY_NAMES);
  if (count < 3) return undefined;
  if (letter === "M" || letter === "L") return shorten(MONTH_NAMES);
  if (letter !== "Q" && letter !== "q") return undefined;
  return ["1st", "2nd", "3rd", "4th"].map((nth) => (count === 4 ? `${nth} quarter` : `Q${nth[0]}`));
}

/** How a field writes an offset from UTC. */
export interface OffsetStyle {
  readonly prefix: string;
  readonly zero: string;
  readonly separator: string;
  readonly padsHours: boolean;
  /** How many of hours, minutes and seconds are always written, and how many at most. */
  readonly least: number;
  readonly most: number;
}

export function offsetStyleOf({ letter, count }: FieldToken): OffsetStyle | undefined {
  if (letter === "O" || (letter === "Z" && count === 4)) {
    return { prefix: "GMT", zero: "GMT", separator: ":", padsHours: count > 1, least: count > 1 ? 2 : 1, most: 3 };
  }
  if (letter === "Z") return offsetStyleOf({ kind: "field", letter: count < 4 ? "x" : "X", count: count < 4 ? 2 : 5 });
  if (letter !== "X" && letter !== "x") return undefined;
  const separator = count === 3 || count === 5 ? ":" : "";
  const zero = letter === "X" ? "Z" : count === 1 ? "+00" : `+00${separator}00`;
  return { prefix: "", zero, separator, padsHours: true, least: count === 1 ? 1 : 2, most: count > 3 ? 3 : 2 };
}
