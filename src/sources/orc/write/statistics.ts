import type { BytesVector } from "../../../batch/vector.js";
import type { SqlType } from "../../../types/sql-type.js";
import type { Whole } from "../../../types/value.js";
import { toText } from "../../../values/cast.js";
import { divide } from "../../../values/whole.js";
import { toZigzag } from "../../columnar/byte-output.js";
import { BytesExtremes, NumberExtremes } from "../../columnar/extremes.js";
import { Range, Statistics } from "../definitions.js";
import type { Members } from "../protobuf.js";

/** Of one column, in a stripe or in a file. */
export class ColumnStatistics {
  readonly numbers = new NumberExtremes();
  readonly strings = new BytesExtremes();
  values = 0;
  sum = 0;
  hasNull = false;

  constructor(private readonly type: SqlType) {}

  addNumbers(data: ArrayLike<Whole>): void {
    this.numbers.add(data);
    const { kind } = this.type;
    if (kind !== "boolean" && kind !== "float" && kind !== "double") return;
    let { sum } = this;
    for (let i = 0; i < data.length; i++) sum += data[i] as number;
    this.sum = sum;
  }

  addStrings(strings: BytesVector): void {
    if (this.type.kind === "string") this.strings.add(strings);
  }

  merge(other: ColumnStatistics): void {
    this.values += other.values;
    this.sum += other.sum;
    this.hasNull ||= other.hasNull;
    this.numbers.merge(other.numbers);
    this.strings.merge(other.strings);
  }

  private range(): Members {
    const { type } = this;
    if (type.kind === "boolean") return { [Statistics.booleans]: { 1: this.sum } };
    const [least, greatest] = this.strings.bounds() ?? [];
    if (least) return { [Statistics.strings]: { [Range.min]: least, [Range.max]: greatest } };
    const bounds = this.numbers.bounds();
    if (!bounds) return {};
    const [min, max] = bounds;
    switch (type.kind) {
      case "float":
      case "double": {
        const [low, high, sum] = [min, max, this.sum].map((value) => Float64Array.of(Number(value)));
        return { [Statistics.doubles]: { [Range.min]: low, [Range.max]: high, [Range.sum]: sum } };
      }
      case "decimal": {
        const text = toText(type, { ansi: true, timeZone: "UTC" });
        return { [Statistics.decimals]: { [Range.min]: text(min), [Range.max]: text(max) } };
      }
      case "timestamp": {
        const [low, high] = [divide(min, 1000, "floor"), divide(max, 1000, "ceiling")].map(toZigzag);
        return { [Statistics.timestamps]: { [Range.utcMin]: low, [Range.utcMax]: high } };
      }
      default:
        return {
          [type.kind === "date" ? Statistics.dates : Statistics.integers]: {
            [Range.min]: toZigzag(min),
            [Range.max]: toZigzag(max),
          },
        };
    }
  }

  members(): Members {
    return { [Statistics.values]: this.values, ...this.range(), [Statistics.hasNull]: Number(this.hasNull) };
  }
}
