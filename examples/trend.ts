// An Aggregator of your own: the least-squares line through points, from one pass. trend.test.ts checks its laws.
import { Aggregator } from "flintset";
import { z } from "zod";

export interface Point {
  x: number;
  y: number;
}

// Sums are kept about the means, since plain sums of squares lose their digits where x is large, as a time is.
const Moments = z.object({ count: z.int(), x: z.number(), y: z.number(), xx: z.number(), xy: z.number() });
type Moments = z.infer<typeof Moments>;

function merge(a: Moments, b: Moments): Moments {
  const count = a.count + b.count;
  if (count === 0) return a;
  const [dx, dy, share] = [b.x - a.x, b.y - a.y, b.count / count];
  return {
    count,
    x: a.x + dx * share,
    y: a.y + dy * share,
    xx: a.xx + b.xx + dx * dx * a.count * share,
    xy: a.xy + b.xy + dx * dy * a.count * share,
  };
}

/** Null where there are not two different values of x. */
export const trend = Aggregator.from({
  bufferEncoder: Moments,
  outputEncoder: z.object({ slope: z.number(), intercept: z.number() }).nullable(),
  zero: () => ({ count: 0, x: 0, y: 0, xx: 0, xy: 0 }),
  reduce: (moments, { x, y }: Point) => merge(moments, { count: 1, x, y, xx: 0, xy: 0 }),
  merge,
  finish: ({ x, y, xx, xy }) => (xx === 0 ? null : { slope: xy / xx, intercept: y - (xy / xx) * x }),
});
