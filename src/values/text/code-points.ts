// Spark counts characters by code point, and JavaScript by UTF-16 unit. They differ only where there are surrogates.

const SURROGATE = /[\uD800-\uDFFF]/;

/** The offset `count` code points after `from`, or the end of the text. */
export function advance(text: string, from: number, count: number): number {
  if (count >= text.length - from) return text.length;
  let at = from;
  for (let left = count; left > 0 && at < text.length; left--) at += (text.charCodeAt(at) & 0xfc00) === 0xd800 ? 2 : 1;
  return Math.min(at, text.length);
}

/** The number of code points before the offset `end`. */
export function countBefore(text: string, end: number): number {
  let count = end;
  for (let at = 0; at < end; at++) if ((text.charCodeAt(at) & 0xfc00) === 0xdc00) count--;
  return count;
}

/** A short loop beats a call of a regular expression, which in turn refuses Latin-1 text without reading it. */
export const lengthOf = (text: string): number =>
  text.length > 16 && !SURROGATE.test(text) ? text.length : countBefore(text, text.length);

/** SQL's `substring`: positions count from 1, or back from the end. */
export function substringOf(text: string, position: number, length: number): string {
  const start = position > 0 ? position - 1 : position < 0 ? lengthOf(text) + position : 0;
  const from = start > 0 ? advance(text, 0, start) : 0;
  return text.slice(from, advance(text, from, start < 0 ? length + start : length));
}
