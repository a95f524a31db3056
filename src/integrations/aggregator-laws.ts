import { AssertionError } from "node:assert";
import type { Aggregator } from "../aggregators/aggregator.js";
import { decoderFor, encoderFor } from "../encoders/compile.js";
import { codecOf, type EncoderLike } from "../encoders/encoder.js";
import { messageOf, SparkError } from "../types/errors.js";
import { DEFAULT_TOLERANCE, isAlike, oneLine } from "./likeness.js";

/** How {@link assertAggregatorLaws} compares results. */
export interface LawOptions<OUT> {
  /** The share of their size by which two numbers may differ. The default is 1e-9. */
  readonly tolerance?: number;
  /** Your own test of two results, in the place of deep equality. */
  readonly equals?: (a: OUT, b: OUT) => boolean;
  /** Also require that the order of two buffers in `merge` does not matter, as on a cluster or after a shuffle. */
  readonly commutative?: boolean;
}

/** Three runs of rows, as three partitions would hold them. */
type Parts = readonly [readonly unknown[], readonly unknown[], readonly unknown[]];

/** A way to compute a buffer, with its text. Each use computes it anew, since the steps may change their arguments. */
interface Term {
  readonly text: string;
  readonly run: () => unknown;
}

interface Law {
  readonly name: string;
  sides(parts: Parts): readonly [Term, Term];
}

function roundTrip(encoder: EncoderLike, path: string): (value: unknown) => unknown {
  const [encode, decode] = [encoderFor(codecOf(encoder), path), decoderFor(codecOf(encoder), path)];
  return (value) => decode(encode(value));
}

function lawsOf(aggregator: Aggregator<unknown, unknown, unknown>, commutative: boolean): Law[] {
  const store = roundTrip(aggregator.bufferEncoder, "buffer");
  const fold = (...runs: (readonly unknown[])[]): Term => {
    const rows = runs.flat();
    const run = (): unknown => rows.reduce((buffer, row) => aggregator.reduce(buffer, row), aggregator.zero());
    return { text: rows.length === 0 ? "zero()" : `reduce(${oneLine(rows)})`, run };
  };
  const merge = (a: Term, b: Term): Term => ({
    text: `merge(${a.text}, ${b.text})`,
    run: () => aggregator.merge(a.run(), b.run()),
  });
  const stored = (term: Term): Term => ({ text: `stored(${term.text})`, run: () => store(term.run()) });
  const laws: Law[] = [
    {
      name: "the same rows give the same result, so zero() must make a new buffer",
      sides: (parts) => [fold(...parts), fold(...parts)],
    },
    { name: "zero is neutral", sides: (parts) => [merge(fold(), fold(...parts)), fold(...parts)] },
    { name: "zero is neutral", sides: (parts) => [merge(fold(...parts), fold()), fold(...parts)] },
    {
      name: "merge associates",
      sides: ([a, b, c]) => [merge(merge(fold(a), fold(b)), fold(c)), merge(fold(a), merge(fold(b), fold(c)))],
    },
    { name: "any split gives one result", sides: ([a, b, c]) => [merge(fold(a), fold(b, c)), fold(a, b, c)] },
    {
      name: "any split gives one result",
      sides: ([a, b, c]) => [merge(merge(fold(a), fold(b)), fold(c)), fold(a, b, c)],
    },
    {
      name: "the buffer survives its encoder",
      sides: ([a, b, c]) => [merge(stored(fold(a)), stored(fold(b, c))), merge(fold(a), fold(b, c))],
    },
  ];
  const commutes: Law = {
    name: "merge commutes",
    sides: ([a, b, c]) => [merge(fold(a), fold(b, c)), merge(fold(b, c), fold(a))],
  };
  return commutative ? [...laws, commutes] : laws;
}

const MAX_CUTS = 8;
const MAX_WINDOWS = 200;

/** Short runs of neighbours first, then all the rows, cut at evenly spaced places. */
function* trials(rows: readonly unknown[]): Generator<Parts> {
  yield [[], [], []];
  const stride = Math.ceil(rows.length / MAX_WINDOWS);
  for (let at = 0; at < rows.length; at += stride)
    yield [rows.slice(at, at + 1), rows.slice(at + 1, at + 2), rows.slice(at + 2, at + 3)];
  const cuts = [
    ...new Set(Array.from({ length: MAX_CUTS + 1 }, (_, step) => Math.round((rows.length * step) / MAX_CUTS))),
  ];
  for (const [index, first] of cuts.entries())
    for (const second of cuts.slice(index)) yield [rows.slice(0, first), rows.slice(first, second), rows.slice(second)];
}

/** Drops ever shorter runs of rows for as long as the failure stays. */
function shrink(start: Parts, fails: (parts: Parts) => boolean): Parts {
  let parts = start;
  for (let size = Math.max(...start.map(({ length }) => length)); size >= 1; size = Math.floor(size / 2)) {
    for (const which of [0, 1, 2]) {
      for (let at = 0; at < parts[which].length;) {
        const smaller = parts.with(which, parts[which].toSpliced(at, size)) as unknown as Parts;
        if (fails(smaller)) parts = smaller;
        else at += size;
      }
    }
  }
  return parts;
}

/**
 * Checks on your own rows that an Aggregator gives one result however its rows are partitioned: zero is neutral, merge
 * associates, any split agrees with none, and the buffer survives its encoder. It needs no session.
 *
 * @throws AssertionError that names the broken law, with as few rows as still break it.
 * @example
 * ```ts
 * import { assertAggregatorLaws } from "flintset/testing";
 *
 * assertAggregatorLaws(Aggregators.avg((n: number) => n), [3, 1, 4, 1, 5]);
 * ```
 */
export function assertAggregatorLaws<IN, BUF, OUT>(
  aggregator: Aggregator<IN, BUF, OUT>,
  rows: Iterable<NoInfer<IN>>,
  options: LawOptions<OUT> = {},
): void {
  const {
    tolerance = DEFAULT_TOLERANCE,
    equals = (a, b): boolean => isAlike(a, b, tolerance),
    commutative = false,
  } = options;
  const all = [...rows];
  if (all.length === 0) throw new SparkError("EMPTY_DATASET", "The laws cannot be checked on no rows.");
  const output = roundTrip(aggregator.outputEncoder, "output");
  const breach = (law: Law, parts: Parts): string | undefined => {
    const terms = law.sides(parts);
    const outcomes = terms.map((term): { value?: OUT; error?: string } => {
      try {
        return { value: output(aggregator.finish(term.run() as BUF)) as OUT };
      } catch (error) {
        return { error: messageOf(error) };
      }
    });
    const [left, right] = outcomes;
    const threw = left.error ?? right.error;
    if (
      threw === undefined ? equals(left.value!, right.value!) : parts.flat().length === 0 && left.error === right.error
    )
      return undefined;
    const lines = outcomes.map(
      ({ value, error }, at) =>
        `  finish(${terms[at].text})\n    ${error === undefined ? `gives ${oneLine(value)}` : `fails: ${error}`}`,
    );
    const heading =
      left.error !== undefined && left.error === right.error
        ? "The Aggregator fails on its rows"
        : `The Aggregator breaks a law: ${law.name}`;
    return `${heading}.\n${lines.join("\n")}`;
  };
  for (const law of lawsOf(aggregator as Aggregator<unknown, unknown, unknown>, commutative)) {
    for (const parts of trials(all)) {
      const first = breach(law, parts);
      if (first === undefined) continue;
      throw new AssertionError({
        message:
          breach(
            law,
            shrink(parts, (smaller) => breach(law, smaller) !== undefined),
          ) ?? first,
      });
    }
  }
}
