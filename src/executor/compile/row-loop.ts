import type { Batch } from "../../batch/vector.js";
import type { Attribute } from "../../plan/expression.js";
import { formOf } from "./column-access.js";
import { type CompileScope, RowEmitter } from "./row-emitter.js";

/** Gives the compiled form of some code for a batch, building it for each new mix of vector forms. */
export function specialize<F>(
  input: readonly Attribute[],
  scope: CompileScope,
  build: (emitter: RowEmitter) => F,
): (batch: Batch) => F {
  const compiled = new Map<string, F>();
  return (batch) => {
    const forms = batch.columns.map(formOf);
    const signature = forms.join();
    let code = compiled.get(signature);
    if (code === undefined) compiled.set(signature, (code = build(new RowEmitter(input, forms, scope))));
    return code;
  };
}

export const ROW_LOOP = "rows: for (let row = 0; row < length; row++)";
