import type { Batch, Vector } from "../../../batch/vector.js";
import { anyNull, orNull } from "../../../codegen/code-writer.js";
import type { Attribute } from "../../../plan/expression.js";
import type { CompileScope, RowEmitter } from "../../compile/row-emitter.js";
import { ROW_LOOP, specialize } from "../../compile/row-loop.js";
import { emitUserCall } from "../../compile/user-call.js";
import { type Folding, hasSlots } from "./folds.js";
import type { GroupStates, StateLayout } from "./group-states.js";

type UpdateLoop = (
  columns: readonly Vector[],
  length: number,
  ids: Int32Array | null,
  slots: Float64Array,
  lists: unknown[][],
) => void;

function emitAdd(emitter: RowEmitter, { fold, args, seesNulls, user }: Folding, place: number): void {
  const { writer } = emitter;
  const codes = args.map((arg) => emitter.emit(arg));
  const values = codes.map((code) => (seesNulls ? orNull(code) : code.value));
  const call = (method: string, ...first: string[]): string => `${method}(${[...first, ...values].join(", ")})`;
  writer.block(seesNulls ? "" : `if (!(${anyNull(codes)}))`, () => {
    if (hasSlots(fold)) return writer.line(`${call(writer.method(fold, "add"), "slots", `at + ${place}`)};`);
    const list = writer.name();
    emitter.hoist(`const ${list} = lists[${place}];`);
    const state = writer.variable(`${list}[group]`);
    const next = user
      ? emitUserCall(writer, user.code.role, call(writer.method(user.code.value, "reduce"), state))
      : writer.variable(call(writer.method(fold, "add"), state));
    // Most folds give back the state that they got, and storing an object costs a write barrier.
    writer.line(`if (${next} !== ${state} || typeof ${next} !== "object") ${list}[group] = ${next};`);
  });
}

/** One loop that computes every aggregate's arguments and adds them to the row's group. Without `ids` there is one group. */
export function compileUpdate(
  input: readonly Attribute[],
  layout: StateLayout,
  isGrouped: boolean,
  scope: CompileScope,
): (batch: Batch, ids: Int32Array | null, states: GroupStates) => void {
  const loopFor = specialize(input, scope, (emitter) => {
    emitter.branch(ROW_LOOP, () => {
      emitter.writer.line(`const group = ${isGrouped ? "ids[row]" : "0"}, at = group * ${layout.width};`);
      for (const [index, folding] of layout.foldings.entries()) {
        const add = (): void => emitAdd(emitter, folding, layout.places[index]);
        const passes = folding.filter && emitter.emit(folding.filter);
        if (passes) emitter.branch(`if (!${passes.isNull} && ${passes.value})`, add);
        else add();
      }
    });
    return emitter.writer.compile<UpdateLoop>(["columns", "length", "ids", "slots", "lists"]);
  });
  return (batch, ids, states) => loopFor(batch)(batch.columns, batch.length, ids, states.slots, states.lists);
}
