import { batchOfRows } from "../../../batch/build.js";
import { concatBatches } from "../../../batch/concat.js";
import { nullsOf } from "../../../batch/nulls.js";
import type { Batch } from "../../../batch/vector.js";
import type { Expr } from "../../../plan/expression.js";
import { loadBlock } from "../../blocks/block.js";
import { typesOf } from "../../compile/projector.js";
import { KeyTable, rowsById } from "../../keys/key-table.js";
import { ABSENT } from "../../keys/slots.js";
import type { BlockList } from "../../tasks/task.js";

export interface JoinKey {
  readonly probe: Expr;
  readonly build: Expr;
  /** As in `<=>`. */
  readonly nullsMatch: boolean;
}

/** The side of a join that is held in memory, with its rows listed by key. */
export class BuildTable {
  /** Its rows, then, if it was asked for, a row of nulls that stands for no match. */
  readonly batch: Batch;
  readonly size: number;
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  private readonly keys: KeyTable | undefined;

  constructor(
    { blocks, types }: BlockList,
    keys: readonly JoinKey[],
    keysOf: (batch: Batch) => Batch,
    hasNullRow: boolean,
  ) {
    const parts = blocks.map((block) => loadBlock(block));
    const own = concatBatches(parts, types);
    this.size = own.length;
    this.batch = hasNullRow ? concatBatches([own, batchOfRows([types.map(() => null)], types)], types) : own;
    let ids: Int32Array = new Int32Array(this.size);
    if (keys.length > 0) {
      const vectors = keysOf(own);
      this.keys = new KeyTable(typesOf(keys.map(({ build }) => build)));
      ids = this.keys.insert(vectors);
      for (const [index, { nullsMatch }] of keys.entries()) {
        if (!nullsMatch) nullsOf(vectors.columns[index])?.forEach((isNull, row) => isNull && (ids[row] = ABSENT));
      }
    }
    ({ starts: this.starts, rows: this.rows } = rowsById(ids, this.keys?.size ?? 1));
  }

  /** For each row of keys, the id whose rows match it, or `ABSENT`. With no keys, every row matches all. */
  find(keys: Batch): Int32Array {
    return this.keys?.find(keys) ?? new Int32Array(keys.length);
  }
}
