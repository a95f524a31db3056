import type { TextWindow } from "./window.js";

/** The first byte at or after `at` that is below 14, as line ends are. It tests four at a time. */
function findControl(view: DataView, at: number): number {
  for (; ; at += 4) {
    const word = view.getInt32(at, true);
    const found = (word - 0x0e0e0e0e) & ~word & 0x80808080;
    if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3);
  }
}

/** Cuts text into lines, which end at a given separator or else at LF, CR LF or CR. */
export class LineReader {
  start = 0;
  end = 0;
  private readonly separator: Buffer | undefined;

  constructor(separator?: string) {
    this.separator = separator === undefined ? undefined : Buffer.from(separator);
  }

  /** Moves past the next whole line, if there is one. */
  next(window: TextWindow): boolean {
    const { bytes, position } = window;
    if (position >= window.end) return false;
    let end = position;
    let next: number;
    if (this.separator) {
      end = bytes.subarray(0, window.end).indexOf(this.separator, position);
      next = end < 0 ? (end = window.end) + 1 : end + this.separator.length;
    } else {
      while (bytes[(end = findControl(window.view, end))] !== 10 && bytes[end] !== 13) end++;
      next = bytes[end] === 13 && bytes[end + 1] === 10 ? end + 2 : end + 1;
    }
    if (next > window.end && !window.isLast) return false;
    this.start = position;
    this.end = end;
    window.position = Math.min(next, window.end);
    return true;
  }
}
