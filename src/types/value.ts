/**
 * A value inside the engine. Its `SqlType` says how to read it:
 *
 * | Type | Held as |
 * | --- | --- |
 * | boolean, string, binary | `boolean`, `string`, `Uint8Array` |
 * | byte, short, int, float, double | `number`; an integer is never -0, and a float is already rounded |
 * | date, yearMonth | `number`: days since 1970, months |
 * | long, decimal | `Whole`; a decimal is unscaled, so 1.50 in decimal(5,2) is 150 |
 * | timestamp, timestampNtz, dayTime | `Whole`: microseconds |
 * | array, struct | `Value[]`; a struct's fields by position |
 * | map, calendarInterval | `MapValue`, `CalendarIntervalValue` |
 * | object | any JavaScript value |
 *
 * Values are shared between rows and operators, so nothing may change one.
 */
export type Value =
  null | boolean | number | bigint | string | Uint8Array | readonly Value[] | MapValue | CalendarIntervalValue;

/** An integer of any size: a number exactly when it is safe, so `===` and `<` work on any two. Never -0. */
export type Whole = number | bigint;

export interface MapValue {
  readonly keys: readonly Value[];
  readonly values: readonly Value[];
}

export interface CalendarIntervalValue {
  readonly months: number;
  readonly days: number;
  readonly micros: Whole;
}

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** The one form that an integer may have as a `Whole`. */
export const toWhole = (value: bigint): Whole => (value <= MAX_SAFE && value >= -MAX_SAFE ? Number(value) : value);
