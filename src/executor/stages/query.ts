import { setMaxListeners } from "node:events";
import { isPure } from "../../closures/index.js";
import type { UserCode } from "../../closures/user-code.js";
import type { RunOptions } from "../../plan/backend.js";
import type { BindContext } from "../../plan/function-definition.js";
import type { SharedRows } from "../../plan/plan.js";
import type { Block } from "../blocks/block.js";
import { BlockStore, type MemoryAccount } from "../blocks/block-store.js";
import { type Limits, limitsOf } from "../limits.js";
import { bindContextOf } from "../optimize.js";
import type { CodePacker } from "../threads/code-packer.js";
import type { RunReport } from "./run-report.js";

/** Rows that were computed once, by partition. */
export interface StoredRows {
  readonly partitions: readonly (readonly Block[])[];
  readonly isFixed: boolean;
}

/** What outlives a query. */
export interface Engine {
  readonly memory: MemoryAccount;
  readonly caches: Map<SharedRows, { readonly store: BlockStore; readonly rows: Promise<StoredRows> }>;
}

/** The state of one action. */
export class Query {
  readonly limits: Limits;
  readonly store: BlockStore;
  readonly bindContext: BindContext;
  readonly signal: AbortSignal;
  readonly shared = new Map<SharedRows, Promise<StoredRows>>();
  /** The last round's rows of each recursive CTE that is running. */
  readonly loops = new Map<number, readonly Block[]>();
  readonly progress = { rows: 0, bytes: 0, completedTasks: 0, totalTasks: 0, fraction: 0 };
  private readonly controller = new AbortController();
  private readonly purity = new Map<unknown, boolean>();

  constructor(
    readonly engine: Engine,
    readonly options: RunOptions,
    readonly packer: CodePacker,
    readonly report?: RunReport,
  ) {
    this.limits = limitsOf(options.settings);
    this.store = new BlockStore(engine.memory, this.limits.spillFolder);
    this.bindContext = bindContextOf(options.settings);
    this.signal = this.controller.signal;
    setMaxListeners(0, this.signal);
  }

  isPure(code: UserCode): boolean {
    if (!this.purity.has(code.value)) this.purity.set(code.value, code.staysBecause === undefined && isPure(code));
    return this.purity.get(code.value)!;
  }

  stop(reason: unknown): void {
    this.controller.abort(reason);
  }
}
