import type { FrameBound } from "../../../plan/expression.js";
import type { Value } from "../../../types/value.js";
import type { Comparator } from "../../../values/ordering.js";

/** For each row of a sorted batch, where its run of equal keys starts and ends. */
export interface Runs {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** The runs in which the first `keys` sort keys are equal. */
export function runsOf(breaks: Uint16Array, keys: number): Runs {
  const [starts, ends] = [new Int32Array(breaks.length), new Int32Array(breaks.length)];
  for (let row = 1; row < breaks.length; row++) starts[row] = breaks[row] < keys ? row : starts[row - 1];
  for (let row = breaks.length - 1, end = breaks.length; row >= 0; row--) {
    ends[row] = end;
    if (starts[row] === row) end = row;
  }
  return { starts, ends };
}

export interface RangeValues {
  readonly keys: readonly Value[];
  readonly edges: readonly Value[];
  readonly compare: Comparator;
}

/** For each row, the first row in its frame or, for the frame's end, the first row after it. */
export function frameEdges(
  bound: FrameBound,
  isEnd: boolean,
  partitions: Runs,
  peers: Runs,
  range: (bound: Extract<FrameBound, { kind: "range" }>) => RangeValues,
): Int32Array {
  if (bound.kind === "unbounded") return isEnd ? partitions.ends : partitions.starts;
  if (bound.kind === "peers") return isEnd ? peers.ends : peers.starts;
  const { starts, ends } = partitions;
  if (bound.kind === "rows")
    return starts.map((start, row) => Math.max(start, Math.min(ends[row], row + bound.offset + Number(isEnd))));
  const { keys, edges, compare } = range(bound);
  let at = 0;
  return starts.map((start, row) => {
    if (row === start) at = start;
    while (at < ends[row] && Math.sign(compare(keys[at], edges[row])) < Number(isEnd)) at++;
    return at;
  });
}
