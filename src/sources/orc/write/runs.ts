// ORC's run-length encodings. Integers are in the second version, with no patched runs.
import type { Whole } from "../../../types/value.js";
import { type ByteOutput, toZigzag } from "../../columnar/byte-output.js";
import { BIT_WIDTHS, MAX_RUN, MIN_REPEAT, Run } from "../definitions.js";

const MAX_LITERALS = 128;
const MAX_BYTE_REPEAT = 127 + MIN_REPEAT;

export function appendByteRuns(output: ByteOutput, bytes: Uint8Array): void {
  let unwritten = 0;
  function appendLiterals(end: number): void {
    for (; unwritten < end; unwritten += MAX_LITERALS) {
      const literals = bytes.subarray(unwritten, Math.min(end, unwritten + MAX_LITERALS));
      output.byte(-literals.length);
      output.append(literals);
    }
  }
  for (let at = 0, end = 1; at < bytes.length; at = end++) {
    while (end < bytes.length && end - at < MAX_BYTE_REPEAT && bytes[end] === bytes[at]) end++;
    if (end - at < MIN_REPEAT) continue;
    appendLiterals(at);
    output.byte(end - at - MIN_REPEAT);
    output.byte(bytes[at]);
    unwritten = end;
  }
  appendLiterals(bytes.length);
}

export function appendBitRuns(output: ByteOutput, flags: Uint8Array): void {
  const bytes = new Uint8Array(Math.ceil(flags.length / 8));
  for (let i = 0; i < flags.length; i++) bytes[i >> 3] |= flags[i] << (7 - (i & 7));
  appendByteRuns(output, bytes);
}

function appendHeader(output: ByteOutput, run: number, widthCode: number, length: number): void {
  output.byte((run << 6) | (widthCode << 1) | ((length - 1) >> 8));
  output.byte(length - 1);
}

/** Readers have fast paths for these widths. */
const ALIGNED_WIDTHS = [1, 2, 4, 8, 16, 24, 32, 40, 48, 56, 64];
/** The two halves of each code in a run. */
const [highs, lows] = [new Int32Array(MAX_RUN), new Int32Array(MAX_RUN)];

/** An unsigned stream holds a negative number as its 64 bits. */
function codeOf(value: Whole, isSigned: boolean): Whole {
  if (isSigned) return toZigzag(value);
  return value < 0 ? BigInt.asUintN(64, BigInt(value)) : value;
}

function appendDirect(
  output: ByteOutput,
  values: ArrayLike<Whole>,
  from: number,
  length: number,
  isSigned: boolean,
): void {
  let [anyHigh, anyLow] = [0, 0];
  for (let i = 0; i < length; i++) {
    const code = codeOf(values[from + i], isSigned);
    anyHigh |= highs[i] = typeof code === "number" ? Math.floor(code / 2 ** 32) : Number(code >> 32n);
    anyLow |= lows[i] = typeof code === "number" ? code : Number(BigInt.asIntN(32, code));
  }
  const needed = anyHigh === 0 ? 32 - Math.clz32(anyLow) : 64 - Math.clz32(anyHigh);
  const width = ALIGNED_WIDTHS.find((bits) => bits >= needed)!;
  appendHeader(output, Run.direct, BIT_WIDTHS.indexOf(width), length);
  let at = output.extend(Math.ceil((length * width) / 8));
  const { bytes } = output;
  if (width < 8) {
    bytes.fill(0, at, output.length);
    for (let i = 0, bit = 0; i < length; i++, bit += width)
      bytes[at + (bit >> 3)] |= lows[i] << (8 - width - (bit & 7));
    return;
  }
  for (let i = 0; i < length; i++) {
    for (let shift = width - 8; shift >= 0; shift -= 8)
      bytes[at++] = shift >= 32 ? highs[i] >> (shift - 32) : lows[i] >> shift;
  }
}

/** A shorter sequence is not worth the break that it makes in a direct run. */
const MIN_STEPS = 8;
const MAX_STEP = 2 ** 32;

export function appendIntegerRuns(output: ByteOutput, values: ArrayLike<Whole>, isSigned: boolean): void {
  let unwritten = 0;
  function appendLiterals(end: number): void {
    for (; unwritten < end; unwritten += MAX_RUN)
      appendDirect(output, values, unwritten, Math.min(MAX_RUN, end - unwritten), isSigned);
  }
  const stepTo = (at: number): number => {
    const before = values[at - 1];
    const value = values[at];
    if (typeof before === "number" && typeof value === "number") return value - before;
    return before === value ? 0 : NaN;
  };
  for (let at = 0; at + MIN_STEPS <= values.length;) {
    const step = stepTo(at + 1);
    let end = at + 2;
    while (end < values.length && end - at < MAX_RUN && stepTo(end) === step) end++;
    if (end - at < MIN_STEPS || Math.abs(step) > MAX_STEP) {
      at = end - 1;
      continue;
    }
    appendLiterals(at);
    appendHeader(output, Run.delta, 0, end - at);
    output.varint(codeOf(values[at], isSigned));
    output.signedVarint(step);
    unwritten = at = end;
  }
  appendLiterals(values.length);
}
