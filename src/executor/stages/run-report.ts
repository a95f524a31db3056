import type { Plan } from "../../plan/plan.js";
import type { TaskResult } from "../tasks/task.js";
import type { Branch } from "./pipeline.js";

interface Figures {
  rows?: number;
  milliseconds: number;
  workerTasks: number;
  localTasks: number;
  spilledBytes: number;
}

/** What each node of a plan did, for `explain("analyze")`. */
export class RunReport {
  private readonly figures = new Map<Plan, Figures>();

  constructor(private readonly threads: number) {}

  /** An operator that stands for no node, such as a partial aggregate, counts towards `owner`. */
  add({ nodes }: Branch, { measures, blocks }: TaskResult, isOnWorker: boolean, owner: Plan | undefined): void {
    for (const [index, { rows, milliseconds }] of measures.entries()) {
      const own = nodes[index].at(-1);
      const node = own ?? nodes.slice(index).flat()[0] ?? owner;
      if (!node) continue;
      const figures = this.of(node);
      if (own) figures.rows = (figures.rows ?? 0) + rows;
      figures.milliseconds += milliseconds - (measures[index - 1]?.milliseconds ?? 0);
      figures[isOnWorker ? "workerTasks" : "localTasks"] += Number(own !== undefined || index === measures.length - 1);
    }
    if (owner) for (const block of blocks.flat()) if (block.spilled) this.of(owner).spilledBytes += block.bytes;
  }

  /** Notes that a worker did some rows for a task on the calling thread. */
  addHelp(nodes: readonly Plan[]): void {
    for (const node of nodes) this.of(node).workerTasks++;
  }

  describe(node: Plan): string | undefined {
    const figures = this.figures.get(node);
    if (figures?.rows === undefined)
      return node.kind === "filter" || node.kind === "project" ? "in one loop with the next step" : undefined;
    const { rows, milliseconds, workerTasks, localTasks, spilledBytes } = figures;
    const threads = Math.min(workerTasks, this.threads) + Math.min(localTasks, 1);
    return `rows=${rows}, time=${milliseconds.toFixed(1)} ms, threads=${threads}, spilled=${spilledBytes} bytes`;
  }

  private of(node: Plan): Figures {
    if (!this.figures.has(node))
      this.figures.set(node, { milliseconds: 0, workerTasks: 0, localTasks: 0, spilledBytes: 0 });
    return this.figures.get(node)!;
  }
}
