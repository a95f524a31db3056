import type { Value, Whole } from "../../types/value.js";
import { MICROS_PER_DAY } from "../../values/datetime/index.js";
import { parseScaled, rescale } from "../../values/decimal.js";
import { add, multiply } from "../../values/whole.js";
import { type Bounds, textBound } from "../columnar/bounds.js";
import { FIRST_GREGORIAN_DAY, FIRST_MODERN_MICROS } from "../columnar/calendar.js";
import { Kind, Range, Statistics } from "./definitions.js";
import type { Message } from "./protobuf.js";
import type { Column } from "./schema.js";

/** The versions of the Java writer from which these were right. Other writers begin at 6. */
const Fixed = { strings: 1, timestamps: 6, decimals: 7 } as const;
/** Bounds are wall-clock times, and what is read may be from any zone and in any other. */
const ZONE_SLACK = 2 * MICROS_PER_DAY;

type Ends = readonly [min?: Value, max?: Value];

function ends(range: Message | undefined, read: (range: Message, id: number) => Value | undefined): Ends {
  return range ? [read(range, Range.min), read(range, Range.max)] : [];
}

const signedEnds = (range: Message | undefined): Ends => ends(range, (known, id) => known.signed(id));

function decimalBound(text: string | undefined, scale: number): Whole | undefined {
  const parsed = text !== undefined && /^-?\d{1,40}(\.\d{1,40})?$/.test(text) ? parseScaled(text) : null;
  return parsed ? rescale(parsed.unscaled, parsed.scale, scale) : undefined;
}

function timestampEnds(range: Message | undefined): Ends {
  const [min, max] = [range?.signed(Range.utcMin), range?.signed(Range.utcMax)];
  if (min === undefined || max === undefined || multiply(min, 1000) < FIRST_MODERN_MICROS) return [];
  return [add(multiply(min, 1000), -ZONE_SLACK), add(multiply(max, 1000), ZONE_SLACK)];
}

function endsOf(statistics: Message, { kind, type }: Column, writerVersion: number): Ends {
  switch (kind) {
    case Kind.byte:
    case Kind.short:
    case Kind.int:
    case Kind.long:
      return signedEnds(statistics.message(Statistics.integers));
    case Kind.float:
    case Kind.double: {
      const range = statistics.message(Statistics.doubles);
      const [min, max] = ends(range, (known, id) => known.double(id));
      return [min, max, range?.double(Range.sum)].some(Number.isNaN) ? [] : [min, max];
    }
    case Kind.string:
    case Kind.varchar:
      return writerVersion < Fixed.strings
        ? []
        : ends(statistics.message(Statistics.strings), (known, id) => textBound(known.bytes(id)));
    case Kind.date: {
      const days = signedEnds(statistics.message(Statistics.dates));
      return (days[0] as number) >= FIRST_GREGORIAN_DAY ? days : [];
    }
    case Kind.timestamp:
    case Kind.instant:
      return writerVersion < Fixed.timestamps ? [] : timestampEnds(statistics.message(Statistics.timestamps));
    default:
      if (type.kind !== "decimal" || writerVersion < Fixed.decimals) return [];
      return ends(statistics.message(Statistics.decimals), (known, id) => decimalBound(known.text(id), type.scale));
  }
}

/** For a top-level column of a stripe with so many rows. */
export function boundsOf(statistics: Message, column: Column, rows: number, writerVersion: number): Bounds {
  const values = statistics.number(Statistics.values);
  if (values === undefined || column.kind === Kind.union) return {};
  // A writer that keeps no statistics may leave the count at 0.
  if (values === 0) return statistics.number(Statistics.hasNull) === 1 ? { hasValues: false } : {};
  const [min, max] = endsOf(statistics, column, writerVersion);
  return { min, max, hasNulls: values !== rows, hidesNaN: column.kind === Kind.float || column.kind === Kind.double };
}
