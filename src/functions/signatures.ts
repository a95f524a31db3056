// TypeScript signatures of functions of numbers whose result no rule of a spec can state.
import type { Column } from "../columns/column.js";
import type {
  Arithmetic,
  ArithmeticOperand,
  AsNumber,
  Nulls,
  Numeric,
  Of,
  Quotient,
} from "../columns/operator-types.js";
import type { Base, Held, NullIfEmpty, Problem, Shown, UseOf } from "../columns/static-types.js";
import type { FunctionDefinition } from "../plan/function-definition.js";

export interface Defined {
  /** @internal */
  readonly definition: FunctionDefinition;
}

/** Gives a function a signature that is more exact than the one worked out from its spec. */
export const typedAs = <Signature extends Defined>(builtin: Defined): Signature => builtin as Signature;

/** `Result` where Column's own operators would take the two. Dates, intervals and names of columns are untyped. */
type IfNumbers<A, B, Result> = [Of<A> | Of<B>] extends [Numeric]
  ? ArithmeticOperand<A, B> extends Problem<string>
    ? unknown
    : Result
  : unknown;

type Operand = Held | Numeric | string | null;

/** The signature of `pmod`, and of `tryAdd` and its like, which add `Failed`. */
export interface Calculation<Failed> extends Defined {
  /** Takes two numbers. Any other operands give an untyped column. */
  <const A extends Operand, const B extends Operand>(
    left: A,
    right: B,
  ): Column<Shown<IfNumbers<A, B, Arithmetic<A | B> | Failed>>, UseOf<A | B>>;
}

/** The signature of `tryDivide`. */
export interface Division extends Defined {
  /** Takes two numbers. Any other operands give an untyped column. */
  <const A extends Operand, const B extends Operand>(
    left: A,
    right: B,
  ): Column<Shown<IfNumbers<A, B, Quotient<A | B> | null>>, UseOf<A | B>>;
}

type Shares = number | readonly number[] | Held;

/** One `T` for a share, and an array of them for an array of shares. */
type PerShare<T, X, S> = Shown<
  | (unknown extends Of<X> ? unknown : S extends number ? T : S extends readonly number[] ? T[] : unknown)
  | Nulls<X>
  | NullIfEmpty
>;

type Source<X> = X extends string ? Held<unknown, never> : X;

/** The signature of `percentile`. */
export interface Percentile extends Defined {
  /** Takes numbers, and a share or an array of them. */
  <X extends Held | string, const S extends Shares>(
    values: X extends string ? X : AsNumber<X>,
    shares: S,
  ): Column<PerShare<number, Source<X>, S>, "aggregate">;
  /** Also takes how many times each value counts, which may be none. */
  <X extends Held | string, const S extends Shares>(
    values: X extends string ? X : AsNumber<X>,
    shares: S,
    frequency: Held | string | number,
  ): Column<PerShare<number, Source<X>, S> | null, "aggregate">;
}

/** The signature of `percentileApprox`. */
export interface ApproximatePercentile extends Defined {
  /** Takes numbers or timestamps, and a share or an array of them. */
  <X extends Held | string, const S extends Shares>(
    values: X,
    shares: S,
    accuracy?: number,
  ): Column<PerShare<Of<Source<X>> extends Numeric | Date ? Base<Of<Source<X>>> : unknown, Source<X>, S>, "aggregate">;
}
