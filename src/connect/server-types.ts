import {
  arrayType,
  decimalType,
  type Field,
  field,
  mapType,
  type SimpleKind,
  type SqlType,
  STRING,
  structType,
} from "../types/sql-type.js";
import type { ServerType } from "./client/protocol.js";

const SIMPLE = /^(null|binary|boolean|byte|short|int|long|float|double|date|timestamp|timestampNtz|calendarInterval)$/;
const TEXT = /^(string|char|varchar)$/;
const YEAR_MONTH_UNITS = ["year", "month"] as const;
const DAY_TIME_UNITS = ["day", "hour", "minute", "second"] as const;

export interface ServerField extends Field {
  /** Whether it has a type that flintset does not, such as VARIANT or TIME. `type` has a string in its place. */
  readonly isCast: boolean;
}

function typeOf(given: ServerType, onUnknown: () => void): SqlType {
  const inner = (type: ServerType): SqlType => typeOf(type, onUnknown);
  const { decimal, yearMonth, dayTime, array, map, struct } = given;
  if (decimal) return decimalType(decimal.precision ?? 10, decimal.scale ?? 0);
  if (yearMonth)
    return {
      kind: "yearMonth",
      start: YEAR_MONTH_UNITS[yearMonth.start ?? 0],
      end: YEAR_MONTH_UNITS[yearMonth.end ?? 1],
    };
  if (dayTime)
    return { kind: "dayTime", start: DAY_TIME_UNITS[dayTime.start ?? 0], end: DAY_TIME_UNITS[dayTime.end ?? 3] };
  if (array) return arrayType(inner(array.element), array.containsNull ?? false);
  if (map) return mapType(inner(map.key), inner(map.value), map.valueContainsNull ?? false);
  if (struct)
    return structType(
      (struct.fields ?? []).map(({ name = "", type, nullable = false }) => field(name, inner(type), nullable)),
    );
  const [kind = ""] = Object.keys(given);
  if (SIMPLE.test(kind)) return { kind: kind as SimpleKind };
  if (!TEXT.test(kind)) onUnknown();
  return STRING;
}

export function serverFields({ struct }: ServerType): ServerField[] {
  return (struct?.fields ?? []).map(({ name = "", type: given, nullable = false }) => {
    let isCast = false;
    const type = typeOf(given, () => (isCast = true));
    return { name, type, nullable, isCast };
  });
}
