// Parsers for the usual spellings of values, straight from bytes. Each gives NaN for any other, valid or not.
// They read four bytes at a time, first byte lowest, and may read a few past the end of the value.

const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** The top bit of each byte that is not a digit, in a word from which the bits of "0000" were taken by XOR. */
const nonDigits = (digits: number): number => ((digits + 0x76767676) | digits) & 0x80808080;

/** The number that four digit values spell. */
function joinDigits(digits: number): number {
  const pairs = (Math.imul(digits, 2561) >>> 8) & 0x00ff00ff;
  return Math.imul(pairs, 6553601) >>> 16;
}

/** From one to four digits, or -1. */
function fewDigits(view: DataView, at: number, count: number): number {
  const digits = (view.getInt32(at, true) ^ 0x30303030) << (32 - (count << 3));
  return nonDigits(digits) === 0 ? joinDigits(digits) : -1;
}

/** At least one digit. The result is exact if it is a safe integer. */
function scanDigits(view: DataView, at: number, end: number): number {
  const count = ((end - at - 1) & 3) + 1;
  let value = fewDigits(view, at, count);
  if (value < 0 || end <= at) return NaN;
  for (at += count; at < end; at += 4) {
    const digits = view.getInt32(at, true) ^ 0x30303030;
    if (nonDigits(digits) !== 0) return NaN;
    value = value * 10_000 + joinDigits(digits);
  }
  return value;
}

export function scanInteger(view: DataView, start: number, end: number): number {
  const isNegative = view.getUint8(start) === 45;
  const value = scanDigits(view, isNegative ? start + 1 : start, end);
  return value > 9007199254740991 ? NaN : isNegative ? 0 - value : value;
}

/** With a scale, gives the unscaled decimal. Without (-1), a double: dividing two exact doubles rounds rightly. */
export function scanFraction(view: DataView, start: number, end: number, mark: number, scale: number): number {
  const isNegative = view.getUint8(start) === 45;
  const first = isNegative ? start + 1 : start;
  let at = first;
  let value = 0;
  for (let count = 4; count === 4 && at < end; at += count) {
    const digits = view.getInt32(at, true) ^ 0x30303030;
    const stops = nonDigits(digits);
    count = stops === 0 ? 4 : (31 - Math.clz32(stops & -stops)) >> 3;
    if (count > 0) value = value * POWERS_OF_TEN[count] + joinDigits(digits << (32 - (count << 3)));
  }
  const places = at === end ? 0 : end - at - 1;
  if (at === first || places >>> 0 > 22) return NaN;
  if (at !== end)
    value = view.getUint8(at) === mark ? value * POWERS_OF_TEN[places] + scanDigits(view, at + 1, end) : NaN;
  if (value > 9007199254740991) return NaN;
  if (scale < 0) return (isNegative ? -value : value) / POWERS_OF_TEN[places];
  if ((scale - places) >>> 0 > 22) return NaN;
  value *= POWERS_OF_TEN[scale - places];
  return isNegative ? 0 - value : value;
}

const DAYS_BEFORE_MONTH = Int32Array.of(0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365);

/** `yyyy-MM-dd` at `start`, as days since 1970. */
export function scanDate(view: DataView, start: number): number {
  const years = view.getInt32(start, true) ^ 0x30303030;
  const middle = view.getInt32(start + 4, true) ^ 0x2d30302d;
  const rest = ((middle >> 8) & 0xffff) | ((view.getInt32(start + 6, true) ^ 0x30300000) & 0xffff0000);
  if ((nonDigits(years) | nonDigits(rest) | (middle & 0xff0000ff)) !== 0) return NaN;
  const past = joinDigits(years) - 1;
  const pairs = Math.imul(rest, 2561);
  const month = (pairs >>> 8) & 0xff;
  const day = pairs >>> 24;
  if (past < 0 || (month - 1) >>> 0 > 11 || day === 0) return NaN;
  const centuries = (past / 100) | 0;
  const isLeap = (past & 3) === 3 && (past - centuries * 100 !== 99 || (centuries & 3) === 3);
  // With arithmetic, not branches: the month and the year are as good as random.
  const leap = +isLeap;
  const dayOfYear = DAYS_BEFORE_MONTH[month - 1] + (((2 - month) >>> 31) & leap) + day;
  if (dayOfYear > DAYS_BEFORE_MONTH[month] + (((1 - month) >>> 31) & leap)) return NaN;
  return past * 365 + (past >> 2) - centuries + (centuries >> 2) + dayOfYear - 719_163;
}

/** `yyyy-MM-dd HH:mm:ss[.SSSSSS]`, with a space or a T, as microseconds on a clock at UTC. */
export function scanTimestamp(view: DataView, start: number, end: number): number {
  const length = end - start;
  if (length < 19 || length > 26) return NaN;
  const between = view.getUint8(start + 10);
  if ((between !== 32 && between !== 84) || view.getUint8(start + 13) !== 58 || view.getUint8(start + 16) !== 58)
    return NaN;
  const hour = fewDigits(view, start + 11, 2);
  const minute = fewDigits(view, start + 14, 2);
  const second = fewDigits(view, start + 17, 2);
  if (hour >>> 0 > 23 || minute >>> 0 > 59 || second >>> 0 > 59) return NaN;
  let micros = (scanDate(view, start) * 86_400 + hour * 3600 + minute * 60 + second) * 1e6;
  if (length > 19)
    micros += view.getUint8(start + 19) === 46 ? scanDigits(view, start + 20, end) * POWERS_OF_TEN[26 - length] : NaN;
  return Math.abs(micros) < 9e15 ? micros : NaN;
}

/** `true` or `false` in any case, as 1 or 0. */
export function scanBoolean(view: DataView, start: number, end: number): number {
  const word = view.getInt32(start) | 0x20202020;
  if (end - start === 4) return word === 0x74727565 ? 1 : NaN;
  return end - start === 5 && word === 0x66616c73 && (view.getUint8(start + 4) | 0x20) === 0x65 ? 0 : NaN;
}
