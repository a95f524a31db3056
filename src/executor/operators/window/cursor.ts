import type { FrameBound } from "../../../plan/expression.js";
import type { WindowPartition } from "../../../plan/function-definition.js";
import type { Window, WindowCall } from "../../../plan/plan.js";
import type { Value } from "../../../types/value.js";
import { directed } from "../../../values/ordering.js";
import type { SortedRows, ValueAt } from "./sorted-rows.js";

/**
 * Where one function stands as it goes through the sorted rows. Every edge only moves on, so it costs each row one
 * step. As a `WindowPartition` it counts rows from the partition's first, and answers for the current row.
 */
export class Cursor implements WindowPartition {
  /** The partition's first row. */
  first = 0;
  size = 0;
  readonly args: readonly ValueAt[];
  readonly startOf: (row: number) => number;
  readonly endOf: (row: number) => number;
  private peersFrom = 0;
  private peersTo = 0;

  constructor(
    private readonly rows: SortedRows,
    private readonly window: Pick<Window, "partitionBy" | "orderBy">,
    { call, frame }: WindowCall,
  ) {
    this.args = call.args.map((arg) => rows.column(arg));
    this.startOf = this.edge(frame.start, 0);
    this.endOf = this.edge(frame.end, 1);
  }

  /** Whether the row opens a new partition, which is then the current one. */
  enters(row: number): boolean {
    if (row < this.first + this.size) return false;
    this.first = this.peersTo = row;
    this.size = this.rows.runEnd(row, this.window.partitionBy.length) - row;
    return true;
  }

  arg(index: number, row: number): Value {
    return this.args[index](this.first + row);
  }

  peersStart(row: number): number {
    this.findPeers(this.first + row);
    return this.peersFrom - this.first;
  }

  peersEnd(row: number): number {
    this.findPeers(this.first + row);
    return this.peersTo - this.first;
  }

  frameStart(row: number): number {
    return this.startOf(this.first + row) - this.first;
  }

  frameEnd(row: number): number {
    return Math.max(this.frameStart(row), this.endOf(this.first + row) - this.first);
  }

  private findPeers(row: number): void {
    while (row >= this.peersTo) {
      this.peersFrom = this.peersTo;
      this.peersTo = this.rows.runEnd(this.peersFrom, this.window.partitionBy.length + this.window.orderBy.length);
    }
  }

  /** For a row, the first row of its frame or, with `past` 1, the first row after it. */
  private edge(bound: FrameBound, past: 0 | 1): (row: number) => number {
    switch (bound.kind) {
      case "unbounded":
        return () => this.first + past * this.size;
      case "peers":
        return (row) => (this.findPeers(row), past ? this.peersTo : this.peersFrom);
      case "rows":
        return (row) => Math.max(this.first, Math.min(this.first + this.size, row + bound.offset + past));
      case "range": {
        const [keyAt, edgeAt] = [this.rows.column(bound.key), this.rows.column(bound.edge)];
        const compare = directed(bound.key.type, this.window.orderBy[0]);
        let at = 0;
        return (row) => {
          const edge = edgeAt(row);
          at = Math.max(at, this.first);
          while (at < this.first + this.size && Math.sign(compare(keyAt(at), edge)) < past) at++;
          return at;
        };
      }
    }
  }
}
