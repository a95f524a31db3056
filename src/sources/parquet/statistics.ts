import { valueReader } from "../../batch/read.js";
import { isFloating } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { type Bounds, textBound } from "../columnar/bounds.js";
import { ByteOutput } from "../columnar/byte-output.js";
import { clearScratch } from "../columnar/scratch.js";
import { readPlain } from "./plain.js";
import type { Leaf } from "./schema.js";
import { type ColumnMetaData, Physical } from "./thrift.js";

function boundOf(bytes: Uint8Array | undefined, leaf: Leaf): Value | undefined {
  if (!(bytes instanceof Uint8Array)) return undefined;
  if (leaf.physical === Physical.bytes && leaf.type.kind === "string") return textBound(bytes);
  if (leaf.type.kind === "binary") return bytes;
  const plain = new ByteOutput();
  if (leaf.physical === Physical.bytes) plain.uint32(bytes.length);
  else if (bytes.length !== (leaf.width || 1)) return undefined;
  plain.append(bytes);
  clearScratch();
  try {
    return valueReader(readPlain(plain.written(), 1, leaf), leaf.type)(0);
  } catch {
    // A value that cannot be read fails the query only if its row group is read.
    return undefined;
  }
}

/** What is known of the writer's statistics. */
export interface Trust {
  /** Whether `min_value` and `max_value` are in the order of the column's type. */
  readonly isTypeOrder: boolean;
  /** Whether it leaves the bounds out where there is a NaN. */
  readonly mindsNaN: boolean;
}

export function boundsOf({ field_5: count, field_12: statistics }: ColumnMetaData, leaf: Leaf, trust: Trust): Bounds {
  if (!statistics) return {};
  const { field_3: nulls, field_4: distinct } = statistics;
  const isCounted = typeof nulls === "bigint" && nulls >= 0n;
  const counts = {
    ...(isCounted && { hasNulls: nulls > 0n, hasValues: nulls !== count }),
    ...(distinct ? { distinct: Number(distinct) } : {}),
  };
  if (leaf.physical === Physical.int96 || leaf.type.kind === "calendarInterval") return counts;
  // The older pair was found by comparing signed numbers and signed bytes, whatever the type.
  const isSignedOrder = leaf.physical < Physical.bytes && leaf.form !== "unsigned";
  const pick = (newer?: Uint8Array, older?: Uint8Array): Value | undefined =>
    boundOf((trust.isTypeOrder ? newer : undefined) ?? (isSignedOrder ? older : undefined), leaf);
  const [min, max] = [pick(statistics.field_6, statistics.field_2), pick(statistics.field_5, statistics.field_1)];
  if (Number.isNaN(min) || Number.isNaN(max)) return counts;
  return { ...counts, min, max, hidesNaN: isFloating(leaf.type) && !trust.mindsNaN };
}
