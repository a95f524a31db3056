// The TypeScript signatures of functions whose types no result rule can state.
import type { FunctionDefinition } from "../plan/function-definition.js";
import type { Column } from "./column.js";
import type { Alternative, Either } from "./operator-types.js";
import type { Held, ValueOf } from "./static-types.js";

interface Defined {
  /** @internal */
  readonly definition: FunctionDefinition;
}

/** A Column, or the name of one, which is untyped. */
type Source<X> = X extends string ? Held<unknown, never> : X;

/** `lag` and `lead`. */
export interface ShiftFunction extends Defined {
  /** Where there is no row at that offset, the result is the fallback, or null if none is given. */
  <X extends Held | string, const Fallback = null>(
    column: X,
    offset?: number,
    fallback?: Alternative<ValueOf<Source<X>>, Fallback>,
  ): Column<Either<Source<X> | NoInfer<Fallback>>, "needsOver">;
}
