import { BOOLEAN, DOUBLE, INT, STRING } from "../../types/sql-type.js";
import { editDistance } from "../../values/text/edit-distance.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { arrayOf } from "../results.js";

/**
 * Counts the fewest insertions, deletions and substitutions that turn one text into another. Above a threshold it
 * gives -1.
 * @example
 * ```sql
 * SELECT levenshtein('flint', 'plant') -- 2
 * ```
 */
export const levenshtein = scalar({
  name: "levenshtein",
  params: [P.string, P.string, P.optional(P.int)],
  returns: INT,
  run(a, b, threshold = Infinity) {
    const distance = editDistance([...a], [...b]);
    return distance > threshold ? -1 : distance;
  },
});

function jaro(a: readonly string[], b: readonly string[]): number {
  const reach = Math.max((Math.max(a.length, b.length) >> 1) - 1, 0);
  const taken = new Uint8Array(b.length);
  const matched = a.filter((character, i) => {
    for (let j = Math.max(i - reach, 0); j <= i + reach && j < b.length; j++) {
      if (!taken[j] && b[j] === character) return (taken[j] = 1);
    }
    return false;
  });
  const count = matched.length;
  const swaps = b.filter((_, j) => taken[j]).filter((character, k) => character !== matched[k]).length / 2;
  return count === 0 ? 0 : (count / a.length + count / b.length + (count - swaps) / count) / 3;
}

/**
 * Scores how alike two texts are, from 0 to 1, with more weight on a shared beginning.
 * @example
 * ```sql
 * SELECT round(jaro_winkler_similarity('flint', 'flit'), 2) -- 0.95
 * ```
 */
export const jaroWinklerSimilarity = scalar({
  name: "jaro_winkler_similarity",
  params: [P.string, P.string],
  returns: DOUBLE,
  run(first, second) {
    if (first === second) return 1;
    const [a, b] = [[...first], [...second]];
    const score = jaro(a, b);
    let prefix = 0;
    while (prefix < 4 && prefix < a.length && a[prefix] === b[prefix]) prefix++;
    return score + 0.1 * prefix * (1 - score);
  },
});

/** For A to Z. A vowel, 0, parts two equal sounds; H and W, a dash, do not. */
const SOUNDS = "0123012-02245501262301-202";

/**
 * Gives the four-character Soundex code of an English word. Text that does not begin with a letter stays as it is.
 * @example
 * ```sql
 * SELECT soundex('Flint') -- F453
 * ```
 */
export const soundex = scalar({
  name: "soundex",
  params: [P.uncast(P.string)],
  returns: STRING,
  run(text) {
    if (!/^[a-z]/i.test(text)) return text;
    const [first, ...others] = Array.from(text, (one) => (/[a-z]/i.test(one) ? SOUNDS[parseInt(one, 36) - 10] : "0"));
    const sounds = (first + others.join("").replaceAll("-", "")).replace(/(.)\1+/g, "$1");
    return (text[0].toUpperCase() + sounds.slice(1).replaceAll("0", "")).padEnd(4, "0").slice(0, 4);
  },
});

/**
 * Tells whether a text of digits has a valid Luhn check digit, as card numbers do.
 * @example
 * ```sql
 * SELECT luhn_check('1230') -- true
 * ```
 */
export const luhnCheck = scalar({
  name: "luhn_check",
  params: [P.string],
  returns: BOOLEAN,
  run(text) {
    if (!/^\d+$/.test(text)) return false;
    const weighted = Array.from(text, (digit, at) => Number(digit) * ((text.length - at) % 2 === 0 ? 2 : 1));
    return weighted.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
  },
});

/** A full stop ends a sentence unless a small letter or a digit comes next. */
const SENTENCE_END = /(?<=[!?。！？])|(?<=\.["')\]]?)\s+(?![\s\p{Ll}\p{N}])/u;
const WORD =
  /[\p{L}\p{N}][\p{L}\p{M}\p{N}]*(?:(?:['’.]|(?<!\p{N})[-_](?!\p{N})|(?<=\p{N}),(?=\p{N}))[\p{L}\p{M}\p{N}]+)*/gu;

/**
 * Splits text into sentences, and each into words. The rules are the same for any language and country.
 * @example
 * ```sql
 * SELECT sentences('Strike it. See sparks!') -- [[Strike, it], [See, sparks]]
 * ```
 */
export const sentences = scalar({
  name: "sentences",
  params: [P.string, P.optional(P.string, ""), P.optional(P.string, "")],
  returns: arrayOf(arrayOf(STRING, false), false),
  seesNulls: true,
  run: (text) =>
    text
      ?.split(SENTENCE_END)
      .map((sentence) => [...(sentence.match(WORD) ?? [])])
      .filter((words) => words.length > 0) ?? null,
});
