import type { UserCode } from "../../../closures/user-code.js";
import type { Codec } from "../../../encoders/codec.js";
import { findBuiltin } from "../../../functions/registry.js";
import type { AggregateCall, Expr, Reducer, UserAggregate } from "../../../plan/expression.js";
import type { SlotFold, StateFold } from "../../../plan/function-definition.js";
import { internalError } from "../../../types/errors.js";
import { isNested, type SqlType, structType } from "../../../types/sql-type.js";
import type { Value } from "../../../types/value.js";
import { callUser } from "../../compile/user-call.js";
import { keyText } from "../../keys/value-bytes.js";

export type Aggregation = AggregateCall | UserAggregate;

/** An aggregate, ready to run. */
export interface Folding {
  readonly fold: SlotFold | StateFold;
  readonly args: readonly Expr[];
  readonly filter?: Expr;
  readonly seesNulls: boolean;
  /** Set where the state is a user's buffer. Generated code then calls its `reduce` directly, so that V8 inlines it. */
  readonly user?: { readonly code: UserCode<Reducer>; readonly buffer?: Codec };
}

export const hasSlots = (fold: SlotFold | StateFold): fold is SlotFold => "width" in fold;

export function asStateFold(fold: SlotFold | StateFold): StateFold {
  if (!hasSlots(fold)) return fold;
  const adapted: StateFold<Float64Array> = {
    zero: () => new Float64Array(fold.width),
    add: (slots, ...args) => (fold.add(slots, 0, ...args), slots),
    merge: (slots, later) => (fold.merge(slots, 0, later, 0), slots),
    finish: (slots) => fold.finish(slots, 0),
  };
  return adapted;
}

function userFold({ value: reducer, role }: UserCode<Reducer>): StateFold {
  return {
    zero: () => callUser(role, () => reducer.zero()),
    add: (buffer, input: unknown) => callUser(role, () => reducer.reduce(buffer, input)),
    merge: (buffer, later) => callUser(role, () => reducer.merge(buffer, later)),
    finish: (buffer) => callUser(role, () => reducer.finish(buffer)) as Value,
  };
}

/** Keeps each distinct row of arguments, and folds them only at the end. */
function distinctFold(inner: StateFold, types: readonly SqlType[]): StateFold<Map<unknown, never[] | null>> {
  const isOwnKey =
    types.length === 1 && !isNested(types[0]) && !["binary", "object", "calendarInterval"].includes(types[0].kind);
  const rowType = structType(types.map((type) => ({ name: "", type, nullable: true })));
  return {
    zero: () => new Map(),
    add: isOwnKey ? (seen, value) => seen.set(value, null) : (seen, ...args) => seen.set(keyText(args, rowType), args),
    merge(seen, later) {
      for (const [key, args] of later) seen.set(key, args);
      return seen;
    },
    finish(seen) {
      let state = inner.zero();
      for (const [key, args] of seen) state = args ? inner.add(state, ...args) : inner.add(state, key as never);
      return inner.finish(state);
    },
  };
}

function builtinFold(call: AggregateCall): (SlotFold | StateFold) & { readonly seesNulls?: boolean } {
  const definition = findBuiltin(call.name);
  if (definition?.kind !== "aggregate") throw internalError(`The function ${call.name} is no aggregate.`);
  return definition.fold(call);
}

export function foldingOf(call: Aggregation): Folding {
  const args = call.filtered ? call.args.slice(0, -1) : call.args;
  const filter = call.filtered ? call.args.at(-1) : undefined;
  const fold =
    call.kind === "aggregate"
      ? builtinFold({ ...call, args, filtered: false })
      : { ...userFold(call.aggregator), seesNulls: true };
  const seesNulls = fold.seesNulls ?? false;
  if (call.distinct)
    return {
      fold: distinctFold(
        asStateFold(fold),
        args.map(({ type }) => type),
      ),
      args,
      filter,
      seesNulls,
    };
  return {
    fold,
    args,
    filter,
    seesNulls,
    user: call.kind === "userAggregate" ? { code: call.aggregator, buffer: call.buffer } : undefined,
  };
}
