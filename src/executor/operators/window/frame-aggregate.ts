import { isPlainData } from "../../../closures/index.js";
import type { StateFold } from "../../../plan/function-definition.js";
import type { Value } from "../../../types/value.js";
import { type Aggregation, asStateFold, foldingOf } from "../aggregate/folds.js";
import type { ValueAt } from "./sorted-rows.js";

/** A frame this short is folded afresh for each row, which also adds floating-point numbers in Spark's order. */
const SHORT_FRAME = 24;

/**
 * Folds frames whose ends never move back. A frame that only grows goes on from the last state. One that slides is
 * two parts: rows before `split`, whose every suffix has been folded, and rows from there on, folded as they come.
 */
export class FrameAggregate {
  private readonly fold: StateFold;
  private readonly add: (state: unknown, row: number) => unknown;
  /** A user's `merge` may change either buffer, and a user's `finish` may give the buffer itself. */
  private readonly isUsers: boolean;
  private start = -1;
  private end = -1;
  private result: Value = null;
  private split = -1;
  private suffixes: unknown[] = [];
  private tail: unknown;
  private isTailSpent = false;

  /** `values` reads each of the call's arguments, its filter last. */
  constructor(call: Aggregation, values: readonly ValueAt[]) {
    const { fold, args, filter, seesNulls } = foldingOf(call);
    const [own, passes] = [values.slice(0, args.length), filter && values.at(-1)];
    const state = (this.fold = asStateFold(fold));
    this.isUsers = call.kind === "userAggregate";
    this.add = (sofar, row) => {
      if (passes && passes(row) !== true) return sofar;
      if (own.length === 1) {
        const value = own[0](row);
        return value === null && !seesNulls ? sofar : state.add(sofar, value as never);
      }
      const given = own.map((valueAt) => valueAt(row));
      return !seesNulls && given.includes(null) ? sofar : state.add(sofar, ...(given as never[]));
    };
  }

  /** The aggregate of the rows from `start` up to `end`. `isFinal` says that no later frame goes on from this one. */
  over(start: number, end: number, isFinal: boolean): Value {
    if (start === this.start && end === this.end) return this.result;
    const grows = start === this.split && start === this.start && !this.isTailSpent;
    const slides = !grows && !this.isUsers && end - start > SHORT_FRAME && start < this.end;
    if (slides && start >= this.split) this.foldSuffixes(start, end);
    else if (!grows && !slides)
      [this.split, this.end, this.tail, this.isTailSpent] = [start, start, this.fold.zero(), false];
    for (let row = this.end; row < end; row++) this.tail = this.add(this.tail, row);
    [this.start, this.end] = [start, end];
    return (this.result = slides ? this.finishBothParts(start) : this.finishTail(isFinal));
  }

  private foldSuffixes(start: number, end: number): void {
    const { fold } = this;
    this.suffixes = [];
    for (let row = end - 1; row >= start; row--) {
      const own = this.add(fold.zero(), row);
      this.suffixes.push(row === end - 1 ? own : fold.merge(own, this.suffixes.at(-1)));
    }
    [this.split, this.end, this.tail] = [end, end, fold.zero()];
  }

  private finishBothParts(start: number): Value {
    const { fold } = this;
    return fold.finish(fold.merge(fold.merge(fold.zero(), this.suffixes[this.split - 1 - start]), this.tail));
  }

  private finishTail(isFinal: boolean): Value {
    const { tail } = this;
    if (!this.isUsers || isFinal || typeof tail !== "object" || tail === null) return this.fold.finish(tail);
    this.isTailSpent = !isPlainData(tail);
    return this.fold.finish(this.isTailSpent ? tail : structuredClone(tail));
  }
}
