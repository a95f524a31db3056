import { pack, type PackResult } from "../../closures/index.js";
import type { UserCode } from "../../closures/user-code.js";
import type { Plan } from "../../plan/plan.js";
import { transformPlan } from "../../plan/walk.js";
import { codesIn } from "./code-boxes.js";
import { workerScript } from "./worker-pool.js";

/** The users' code that a plan node holds itself. */
export function codesOfNode(node: Plan): UserCode[] {
  if (node.kind === "values" || node.kind === "scan" || node.kind === "shared") return [];
  return codesIn({ ...node, inputs: undefined });
}

/** Decides, for one action, which users' code can move to workers. */
export class CodePacker {
  private all: UserCode[] | undefined;

  constructor(private readonly plan: () => Plan) {}

  pack(codes: readonly UserCode[]): PackResult {
    // A variable that any of the action's functions changes keeps those that read it at home.
    this.all ??= this.codesBelow(this.plan());
    return pack(
      codes,
      this.all.filter((code) => !codes.includes(code)),
    );
  }

  /** Why a node's stage stays on the calling thread, if it must. */
  whyStays(node: Plan): string | undefined {
    if (node.kind === "mapAsync") return "mapAsync() always does";
    const codes = codesOfNode(node);
    if (codes.length === 0) return undefined;
    if (workerScript() === null) return "flintset was bundled without its workers' script (mark it as external)";
    const result = this.pack(codes);
    return result.ok ? undefined : result.reason;
  }

  private codesBelow(root: Plan): UserCode[] {
    const codes: UserCode[] = [];
    transformPlan(
      root,
      (node) => (codes.push(...(node.kind === "shared" ? this.codesBelow(node.plan) : codesOfNode(node))), node),
    );
    return codes;
  }
}
