import type { SlotFold } from "../../plan/function-definition.js";

type Result = number | null;

/** Welford's running count, mean and sum of squared deviations. */
export function spreadFold(finish: (count: number, squares: number) => Result): SlotFold {
  return {
    width: 3,
    add(s, at, x: number) {
      const delta = x - s[at + 1];
      const step = delta / ++s[at];
      s[at + 1] += step;
      s[at + 2] += delta * (delta - step);
    },
    merge: mergeSpread,
    finish: (s, at) => (s[at] === 0 ? null : finish(s[at], s[at + 2])),
  };
}

function mergeSpread(s: Float64Array, at: number, other: Float64Array, from: number): void {
  const [own, added] = [s[at], other[from]];
  if (added === 0) return;
  const delta = other[from + 1] - s[at + 1];
  const step = delta / (s[at] = own + added);
  s[at + 1] = own === 0 ? other[from + 1] : s[at + 1] + step * added;
  s[at + 2] = own === 0 ? other[from + 2] : s[at + 2] + other[from + 2] + delta * step * own * added;
}

/** The same, with the sums of the deviations' cubes and fourth powers. */
export function shapeFold(
  finish: (count: number, squares: number, cubes: number, fourths: number) => number,
): SlotFold {
  return {
    width: 5,
    add(s, at, x: number) {
      const delta = x - s[at + 1];
      const step = delta / ++s[at];
      s[at + 1] += step;
      s[at + 2] += delta * (delta - step);
      s[at + 3] += delta * (delta * delta - step * step) - 3 * step * s[at + 2];
      s[at + 4] += delta * (delta ** 3 - step ** 3) - 4 * step * s[at + 3] - 6 * step * step * s[at + 2];
    },
    merge(s, at, other, from) {
      const [a, b] = [s[at], other[from]];
      if (b === 0) return;
      const delta = other[from + 1] - s[at + 1];
      const step = delta / (a + b);
      s[at + 4] +=
        other[from + 4] +
        step ** 3 * delta * a * b * (a * a - a * b + b * b) +
        6 * step * step * (a * a * other[from + 2] + b * b * s[at + 2]) +
        4 * step * (a * other[from + 3] - b * s[at + 3]);
      s[at + 3] +=
        other[from + 3] + step * step * delta * a * b * (a - b) + 3 * step * (a * other[from + 2] - b * s[at + 2]);
      mergeSpread(s, at, other, from);
    },
    finish: (s, at) => (s[at] === 0 || s[at + 2] === 0 ? null : finish(s[at], s[at + 2], s[at + 3], s[at + 4])),
  };
}

/** Sums of squared deviations, and of their products. */
export interface Pairs {
  readonly count: number;
  readonly meanY: number;
  readonly meanX: number;
  readonly yy: number;
  readonly xx: number;
  readonly xy: number;
}

/** Over pairs (y, x). The slots are two spreads, of y and of x, then the sum of products. */
export function pairFold(finish: (pairs: Pairs) => Result): SlotFold {
  return {
    width: 7,
    add(s, at, y: number, x: number) {
      const count = (s[at + 3] = ++s[at]);
      const dy = y - s[at + 1];
      const dx = x - s[at + 4];
      s[at + 1] += dy / count;
      s[at + 4] += dx / count;
      s[at + 2] += dy * (y - s[at + 1]);
      s[at + 5] += dx * (x - s[at + 4]);
      s[at + 6] += dy * (x - s[at + 4]);
    },
    merge(s, at, other, from) {
      const [own, added] = [s[at], other[from]];
      if (added === 0) return;
      const shift =
        own === 0 ? 0 : ((other[from + 1] - s[at + 1]) * (other[from + 4] - s[at + 4]) * own * added) / (own + added);
      s[at + 6] += other[from + 6] + shift;
      mergeSpread(s, at, other, from);
      mergeSpread(s, at + 3, other, from + 3);
    },
    finish: (s, at) =>
      s[at] === 0
        ? null
        : finish({ count: s[at], meanY: s[at + 1], meanX: s[at + 4], yy: s[at + 2], xx: s[at + 5], xy: s[at + 6] }),
  };
}
