// What each HelperSpec does on an executor.
import { UserCode } from "../../closures/user-code.js";
import { decoderFor, encoderFor } from "../../encoders/compile.js";
import { keyText } from "../../executor/keys/value-bytes.js";
import { asStateFold, foldingOf } from "../../executor/operators/aggregate/folds.js";
import type { AggregateCall, Reducer, UserAggregate } from "../../plan/expression.js";
import type { Value } from "../../types/value.js";
import { HELPER_ROLE, type HelperSpec } from "./helper.js";
import type { ObjectFormat } from "./objects.js";

const same = (value: unknown): unknown => value;

function reducerOf(call: AggregateCall | UserAggregate): UserCode<Reducer> {
  if (call.kind === "userAggregate" && !call.distinct) return call.aggregator;
  const folding = foldingOf(call);
  const fold = asStateFold(folding.fold);
  const reducer: Reducer = {
    zero: () => fold.zero(),
    reduce(state, input) {
      const args = (call.kind === "userAggregate" ? [input] : input) as never[];
      return folding.seesNulls || !args.includes(null as never) ? fold.add(state, ...args) : state;
    },
    merge: (state, later) => fold.merge(state, later),
    finish: (state) => fold.finish(state),
  };
  return new UserCode(reducer, HELPER_ROLE);
}

export function helperFunction(spec: HelperSpec, partition: number, objects: ObjectFormat): UserCode {
  if (spec.kind === "keyText") return new UserCode((key: unknown) => keyText(key, spec.type), HELPER_ROLE);
  const { value: reducer, role } = reducerOf(spec.call);
  const codec = spec.call.kind === "userAggregate" && !spec.call.distinct ? spec.call.buffer : undefined;
  if (spec.kind === "partial") {
    const store = codec ? encoderFor(codec, "buffer") : same;
    const partial: Reducer = {
      zero: () => reducer.zero(),
      reduce: (buffer, input) => reducer.reduce(buffer, input),
      merge: (buffer, later) => reducer.merge(buffer, later),
      finish: (buffer) => objects.write([partition, store(buffer)]),
    };
    return new UserCode(partial, role);
  }
  const load = codec ? decoderFor(codec, "buffer") : same;
  // Buffers arrive in any order, and are merged in that of their partitions.
  const merge = (stored: readonly Uint8Array[]): unknown[] => {
    const parts = stored.map((bytes) => objects.read(bytes) as [number, Value]).sort(([a], [b]) => a - b);
    const buffers = parts.map(([, buffer]) => load(buffer));
    return [
      reducer.finish(buffers.length > 0 ? buffers.reduce((all, later) => reducer.merge(all, later)) : reducer.zero()),
    ];
  };
  return new UserCode(merge, role);
}
