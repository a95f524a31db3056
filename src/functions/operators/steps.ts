import type { Code } from "../../codegen/code-writer.js";
import type { Expr } from "../../plan/expression.js";
import type { Emitter } from "../../plan/function-definition.js";

/** Past this many, each step gets a block, so that their variables do not all take room on the stack at once. */
const MAX_SHARING_STEPS = 32;

/**
 * Evaluates expressions in turn, in flat code however many they are. `step` writes what follows each, and may use
 * the statement `stop` to skip the rest.
 */
export function emitSteps(
  exprs: readonly Expr[],
  emitter: Emitter,
  step: (code: Code, stop: string, index: number) => void,
): void {
  // The first is always evaluated, so later code can reuse it.
  const first = emitter.emit(exprs[0]);
  const label = emitter.writer.name();
  emitter.branch(`${label}:`, () => {
    for (const [index, expr] of exprs.entries()) {
      const write = (): void => step(index === 0 ? first : emitter.emit(expr), `break ${label};`, index);
      if (exprs.length > MAX_SHARING_STEPS) emitter.branch("", write);
      else write();
    }
  });
}
