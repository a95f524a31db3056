// Parsers for the usual spellings of values, straight from bytes. Each gives NaN for any other, valid or not.

const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const [MINUS, ZERO] = [45, 48];
const MAX_SAFE = Number.MAX_SAFE_INTEGER;

export function scanInteger(bytes: Uint8Array, start: number, end: number): number {
  const isNegative = bytes[start] === MINUS;
  let at = isNegative ? start + 1 : start;
  if (at >= end) return NaN;
  let value = 0;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return NaN;
    value = value * 10 + digit;
  }
  if (value > MAX_SAFE) return NaN;
  return isNegative ? 0 - value : value;
}

/** With a scale, gives the unscaled decimal. Without (-1), a double: dividing two exact doubles rounds rightly. */
export function scanFraction(bytes: Uint8Array, start: number, end: number, mark: number, scale: number): number {
  const isNegative = bytes[start] === MINUS;
  const first = isNegative ? start + 1 : start;
  let value = 0;
  let markAt = end;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 <= 9) value = value * 10 + digit;
    else if (digit === mark - ZERO && markAt === end && at > first) markAt = at;
    else return NaN;
  }
  const places = markAt === end ? 0 : end - markAt - 1;
  if (first >= end || value > MAX_SAFE || places > 22) return NaN;
  if (scale < 0) return (isNegative ? -value : value) / POWERS_OF_TEN[places];
  if (places > scale || scale - places > 22) return NaN;
  value *= POWERS_OF_TEN[scale - places];
  return isNegative ? 0 - value : value;
}

/** Two digits, or a number so far below zero that any sum with it is too. */
function pair(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? -100_000 : tens * 10 + ones;
}

const DAYS_BEFORE_MONTH = Int32Array.of(0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365);
const DAYS_BEFORE_1970 = 719_162;

/** `yyyy-MM-dd` at `start`, as days since 1970. */
export function scanDate(bytes: Uint8Array, start: number): number {
  const year = pair(bytes, start) * 100 + pair(bytes, start + 2);
  const month = pair(bytes, start + 5);
  const day = pair(bytes, start + 8);
  if (bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return NaN;
  if (year < 1 || month < 1 || month > 12 || day < 1) return NaN;
  const leap = (year & 3) === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  const dayOfYear = DAYS_BEFORE_MONTH[month - 1] + (month > 2 ? leap : 0) + day;
  if (dayOfYear > DAYS_BEFORE_MONTH[month] + (month > 1 ? leap : 0)) return NaN;
  const past = year - 1;
  return past * 365 + (past >> 2) - ((past / 100) | 0) + ((past / 400) | 0) + dayOfYear - 1 - DAYS_BEFORE_1970;
}

/** `yyyy-MM-dd HH:mm:ss[.SSSSSS]`, with a space or a T, as microseconds on a clock at UTC. */
export function scanTimestamp(bytes: Uint8Array, start: number, end: number): number {
  const length = end - start;
  if (length < 19 || length === 20 || length > 26) return NaN;
  const between = bytes[start + 10];
  if ((between !== 32 && between !== 84) || bytes[start + 13] !== 58 || bytes[start + 16] !== 58) return NaN;
  const hour = pair(bytes, start + 11);
  const minute = pair(bytes, start + 14);
  const second = pair(bytes, start + 17);
  if (hour >>> 0 > 23 || minute >>> 0 > 59 || second >>> 0 > 59) return NaN;
  let micros = (scanDate(bytes, start) * 86_400 + hour * 3600 + minute * 60 + second) * 1e6;
  if (length > 19) {
    if (bytes[start + 19] !== 46 || bytes[start + 20] === MINUS) return NaN;
    micros += scanInteger(bytes, start + 20, end) * POWERS_OF_TEN[26 - length];
  }
  return Math.abs(micros) < MAX_SAFE - 1e6 ? micros : NaN;
}

/** `true` or `false` in any case, as 1 or 0. */
export function scanBoolean(view: DataView, start: number, end: number): number {
  const word = view.getInt32(start) | 0x20202020;
  if (end - start === 4) return word === 0x74727565 ? 1 : NaN;
  return end - start === 5 && word === 0x66616c73 && (view.getUint8(start + 4) | 0x20) === 0x65 ? 0 : NaN;
}
