import { SparkError } from "../../types/errors.js";
import { escapeRegex } from "./regex-classes.js";

/** What stands between two `%`. Null stands for `_`. */
type Segment = (string | null)[];

function segmentsOf(pattern: string, escape: string): Segment[] {
  const invalid = (condition: string, reason: string): SparkError =>
    new SparkError(`INVALID_FORMAT.${condition}`, `The LIKE pattern '${pattern}' is not valid: ${reason}.`);
  const segments: Segment[] = [[]];
  const characters = [...pattern];
  for (let at = 0; at < characters.length; at++) {
    const character = characters[at];
    const segment = segments[segments.length - 1];
    if (character === escape) {
      if (++at === characters.length) throw invalid("ESC_AT_THE_END", "it ends with the escape character");
      if (!["%", "_", escape].includes(characters[at])) {
        throw invalid("ESC_IN_THE_MIDDLE", `the escape character cannot stand before '${characters[at]}'`);
      }
      segment.push(characters[at]);
    } else if (character === "%") segments.push([]);
    else segment.push(character === "_" ? null : character);
  }
  return segments;
}

function literalMatcher(parts: readonly string[]): (text: string) => boolean {
  const [first, last] = [parts[0], parts[parts.length - 1]];
  const middle = parts.slice(1, -1).filter((part) => part !== "");
  if (parts.length === 1) return (text) => text === first;
  if (middle.length === 0 && last === "") return (text) => text.startsWith(first);
  if (middle.length === 0 && first === "") return (text) => text.endsWith(last);
  if (middle.length === 1 && first === "" && last === "") return (text) => text.includes(middle[0]);
  return (text) => {
    if (!text.startsWith(first)) return false;
    let at = first.length;
    for (const part of middle) {
      const found = text.indexOf(part, at);
      if (found < 0) return false;
      at = found + part.length;
    }
    return text.length - last.length >= at && text.endsWith(last);
  };
}

/** Each segment takes its first match and never backtracks, so many `%` cannot make it slow. */
export function likeMatcher(pattern: string, escape: string): (text: string) => boolean {
  const segments = segmentsOf(pattern, escape);
  if (!segments.some((segment) => segment.includes(null))) return literalMatcher(segments.map((part) => part.join("")));
  const searches = segments.map((segment, index) => {
    const source = segment.map((character) => (character === null ? "." : escapeRegex(character))).join("");
    return new RegExp(source + (index === segments.length - 1 ? "$" : ""), index === 0 ? "suy" : "sug");
  });
  return (text) => {
    let at = 0;
    for (const search of searches) {
      search.lastIndex = at;
      if (!search.test(text)) return false;
      at = search.lastIndex;
    }
    return true;
  };
}
