import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lengthOf, substringOf } from "../../src/values/text/code-points.js";
import { compileJavaRegex } from "../../src/values/text/java-regex.js";
import { likeMatcher } from "../../src/values/text/like.js";

const r = String.raw;
const RUNS = { seed: 11, numRuns: 1000 };
const textOf = (characters: string): fc.Arbitrary<string> =>
  fc.string({ unit: fc.constantFrom(...characters), maxLength: 24 });

function groupsOf(pattern: string, text: string): (string | undefined)[] | null {
  const { regex, groups } = compileJavaRegex(pattern, "test");
  regex.lastIndex = 0;
  const match = regex.exec(text);
  return match && groups.map((index) => match[index]);
}

describe("Java's regular expressions", () => {
  test.each([
    [r`a(?i)b(?-i)c`, "ABc aBC aBc", ["aBc"]],
    [r`(?i:[a-c]+)d`, "ABD aBd", ["aBd"]],
    [r`(?i)é`, "É", null],
    [r`(?iu)é`, "É", ["É"]],
    [r`(?i)(a)\1`, "aA", ["aA", "a"]],
    [r`a++a`, "aaa", null],
    [r`(a)*+(b)\2`, "aabb", ["aabb", "a", "b"]],
    [r`(?>ab|a)b`, "ab", null],
    [r`\Q.*\E+`, "a.**", [".**"]],
    [r`[a-z&&[^aeiou]]+`, "about", ["b"]],
    [r`[]\w-.]+`, " a]-.", ["a]-."]],
    [r`[^\W\d]+`, "12ab", ["ab"]],
    [r`\p{Punct}\p{Alpha}\pL\p{IsGreek}\P{Lu}`, "$aéλx", ["$aéλx"]],
    [r`\s`, "\u00a0", null],
    [r`(?U)\b\w+`, "été", ["été"]],
    [r`a$`, "a\r\n", ["a"]],
    [r`a\z`, "a\n", null],
    [r`(?m)^b$`, "a\nb\nc", ["b"]],
    [r`a.b`, "a\u0085b", null],
    [r`(?s)a.b`, "a\nb", ["a\nb"]],
    ["(?x) a b # why\n c", "abc", ["abc"]],
    [r`(?<word>\w)\k<word>`, "abb", ["bb", "b"]],
    [r`\x41\u0042\0103\x{1F600}\-}`, "ABC😀-}", ["ABC😀-}"]],
    [r`«1».`, "«1»😀", ["«1»😀"]],
  ])("%s on %j", (pattern, text, expected) => {
    expect(groupsOf(pattern, text)).toEqual(expected);
  });

  test.each(["(", ")", "[a", "*a", "a{", "a**", "[b-a]", r`\y`, "\\", r`\p{Nothing}`, "(?q)", "(".repeat(5000)])(
    "refuse malformed pattern %#",
    (pattern) => {
      expect(() => compileJavaRegex(pattern, "rlike")).toThrow("[INVALID_PARAMETER_VALUE.PATTERN]");
    },
  );
});

describe("LIKE", () => {
  test("agrees with the regular expression that defines it", () => {
    const property = fc.property(
      textOf("ab😀%_").map((text) => [...text].slice(0, 6).join("")),
      textOf("ab😀\n"),
      (pattern, text) => {
        const definition = new RegExp(`^${pattern.replaceAll("%", ".*").replaceAll("_", ".")}$`, "su");
        return likeMatcher(pattern, "\\")(text) === definition.test(text);
      },
    );
    fc.assert(property, RUNS);
  });

  test("does not backtrack", () => {
    expect(likeMatcher(`${"%a_".repeat(40)}b`, "\\")("a".repeat(5000))).toBe(false);
  });
});

test("lengths and substrings count code points", () => {
  const property = fc.property(
    textOf("aé😀"),
    fc.integer({ min: -30, max: 30 }),
    fc.integer({ min: -2, max: 30 }),
    (text, position, length) => {
      const points = [...text];
      const start = position < 0 ? points.length + position : Math.max(position - 1, 0);
      expect(lengthOf(text)).toBe(points.length);
      expect(substringOf(text, position, length)).toBe(
        points.filter((_, at) => at >= start && at < start + length).join(""),
      );
    },
  );
  fc.assert(property, RUNS);
});
