import type { SqlType } from "../types/sql-type.js";
import type { CalendarIntervalValue, MapValue, Value, Whole } from "../types/value.js";

export type Comparator<T = Value> = (a: T, b: T) => number;

/** By code point, as Spark's UTF-8 bytes sort. JavaScript's `<` puts surrogates before U+E000. */
function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return x >= 0xd800 && y >= 0xd800 ? surrogatesLast(x) - surrogatesLast(y) : x - y;
  }
  return a.length - b.length;
}

const surrogatesLast = (unit: number): number => (unit < 0xe000 ? unit + 0x2000 : unit - 0x800);

/** NaN equals itself and is above all else; -0.0 equals 0.0. */
function compareDoubles(a: number, b: number): number {
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : Number(a !== a) - Number(b !== b);
}

const comparePlain = (a: Whole | boolean, b: Whole | boolean): number => (a < b ? -1 : a > b ? 1 : 0);

function compareLists(a: readonly Value[], b: readonly Value[], at: (index: number) => Comparator): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const order = at(i)(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** Spark's ascending order for values of a type that are not null. Nulls inside them come first. */
export function comparator(type: SqlType): Comparator {
  switch (type.kind) {
    case "string":
      return compareStrings as Comparator;
    case "float":
    case "double":
      return compareDoubles as Comparator;
    case "binary":
      return Buffer.compare as Comparator;
    case "array": {
      const element = nullsFirst(type.element);
      return (a, b) => compareLists(a as Value[], b as Value[], () => element);
    }
    case "struct": {
      const fields = type.fields.map((field) => nullsFirst(field.type));
      return (a, b) => compareLists(a as Value[], b as Value[], (index) => fields[index]);
    }
    case "map":
      return mapComparator(nullsFirst(type.key), nullsFirst(type.value));
    case "calendarInterval":
      return (a, b) => {
        const [x, y] = [a as CalendarIntervalValue, b as CalendarIntervalValue];
        return x.months - y.months || x.days - y.days || comparePlain(x.micros, y.micros);
      };
    default:
      return comparePlain as Comparator;
  }
}

/** Maps have no order in SQL. This one, by sorted entries, only serves to tell equal maps. */
function mapComparator(key: Comparator, value: Comparator): Comparator {
  const entries = ({ keys, values }: MapValue): Value[] =>
    keys
      .map((k, i) => [k, values[i]])
      .sort((a, b) => key(a[0], b[0]))
      .flat();
  return (a, b) =>
    compareLists(entries(a as MapValue), entries(b as MapValue), (index) => (index % 2 === 0 ? key : value));
}

/** `comparator`, for values that may be null. */
export function nullsFirst(type: SqlType): Comparator {
  const compare = comparator(type);
  return (a, b) => (a === null ? (b === null ? 0 : -1) : b === null ? 1 : compare(a, b));
}

/** `comparator` as a sort key directs it, for values that may be null. */
export function directed(
  type: SqlType,
  direction: { readonly descending: boolean; readonly nullsFirst: boolean },
): Comparator {
  const compare = comparator(type);
  const nullSide = direction.nullsFirst ? -1 : 1;
  return (a, b) => {
    if (a === null || b === null) return a === b ? 0 : a === null ? nullSide : -nullSide;
    return direction.descending ? compare(b, a) : compare(a, b);
  };
}

/** Equal maps may have their entries in different orders. This gives the one order that stands for them all. */
export function sortedByKey({ keys, values }: MapValue, keyType: SqlType): MapValue {
  const compare = nullsFirst(keyType);
  const order = [...keys.keys()].sort((a, b) => compare(keys[a], keys[b]));
  return { keys: order.map((at) => keys[at]), values: order.map((at) => values[at]) };
}
