import type { Batch } from "../../batch/vector.js";
import type { Attribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { type Block, inRuns, rowsIn } from "../blocks/block.js";
import { type Step, typesOf } from "../compile/projector.js";
import type { Limits } from "../limits.js";
import type { OperatorSpec } from "../operators/index.js";
import type { BlockList, Input, Part } from "../tasks/task.js";

/** An array of parts, or a list too long to be one, as for `range(1e12)`. */
export interface Parts {
  readonly length: number;
  at(index: number): Part | undefined;
}

/** Partitions that all go through the same operators. */
export interface Branch {
  readonly parts: Parts;
  /** About how many rows its inputs have. */
  readonly rows: number;
  readonly operators: readonly OperatorSpec[];
  readonly broadcasts: readonly BlockList[];
  /** The plan nodes that the input, then each operator, stands for. */
  readonly nodes: readonly (readonly Plan[])[];
}

/** Work that has been planned and not yet run. It may be run once. A union has a branch for each input. */
export interface Pipeline {
  readonly branches: readonly Branch[];
  readonly output: readonly Attribute[];
  /** Whether a user chose the partitions, so that they must not be joined. */
  readonly isFixed: boolean;
}

export function pipelineOf(parts: Parts, rows: number, output: readonly Attribute[], isFixed = false): Pipeline {
  return { branches: [{ parts, rows, operators: [], broadcasts: [], nodes: [[]] }], output, isFixed };
}

/** Rows that the calling thread makes as they are asked for. */
export function fromBatches(
  read: (signal: AbortSignal) => AsyncIterable<Batch> | Iterable<Batch>,
  output: readonly Attribute[],
): Pipeline {
  const part: Part = { inputs: [{ kind: "split", split: { rows: 0, bytes: 0, read } }] };
  return pipelineOf([part], 0, output);
}

export function blockInputs({ blocks, types }: BlockList, columns?: readonly number[]): Input[] {
  return blocks.map((block) => ({ kind: "block", block, types, columns }));
}

/** One partition for each list of blocks. */
export function fromPartitions(
  partitions: readonly (readonly Block[])[],
  output: readonly Attribute[],
  isFixed = false,
): Pipeline {
  const types = typesOf(output);
  return pipelineOf(
    partitions.map((blocks) => ({ inputs: blockInputs({ blocks, types }) })),
    rowsIn(partitions.flat()),
    output,
    isFixed,
  );
}

const MAX_PART_ROWS = 1 << 18;

/** Enough parts to keep every thread busy to the end, and none so small that starting it is most of its cost. */
export function rowsPerPart(rows: number, { threads, minParallelRows }: Limits): number {
  return Math.min(MAX_PART_ROWS, Math.max(1, Math.ceil(minParallelRows / 2), Math.ceil(rows / (threads * 4))));
}

/** Blocks in order, as partitions of a good size. */
export function inPartitions(blocks: readonly Block[], limits: Limits): Block[][] {
  return inRuns(blocks, rowsPerPart(rowsIn(blocks), limits), (block) => block.rows);
}

export function mapBranches(pipeline: Pipeline, change: (branch: Branch) => Branch): Pipeline {
  return { ...pipeline, branches: pipeline.branches.map(change) };
}

export function withOperator(pipeline: Pipeline, operator: OperatorSpec, output = pipeline.output): Pipeline {
  return mapBranches({ ...pipeline, output }, (branch) => ({
    ...branch,
    operators: [...branch.operators, operator],
    nodes: [...branch.nodes, []],
  }));
}

/** Adds an operator that needs the same blocks in every task. */
export function withBroadcast(
  pipeline: Pipeline,
  list: BlockList,
  operator: (broadcast: number) => OperatorSpec,
  output = pipeline.output,
): Pipeline {
  return mapBranches({ ...pipeline, output }, (branch) => ({
    ...branch,
    operators: [...branch.operators, operator(branch.broadcasts.length)],
    broadcasts: [...branch.broadcasts, list],
    nodes: [...branch.nodes, []],
  }));
}

/** V8 does not optimize a function past a certain size, so a long run of steps becomes several loops. */
const MAX_FUSED_STEPS = 24;

/** Adds filters and projections, to the loop that ends the pipeline if there is one. */
export function withSteps(pipeline: Pipeline, steps: readonly Step[], output: readonly Attribute[]): Pipeline {
  const { output: input } = pipeline;
  if (steps.length === 0 && input.length === output.length && input.every(({ id }, index) => id === output[index].id))
    return pipeline;
  return mapBranches({ ...pipeline, output }, (branch) => {
    const last = branch.operators.at(-1);
    if (last?.kind !== "steps" || last.steps.length >= MAX_FUSED_STEPS) {
      return {
        ...branch,
        operators: [...branch.operators, { kind: "steps", input, steps, output }],
        nodes: [...branch.nodes, []],
      };
    }
    return { ...branch, operators: branch.operators.with(-1, { ...last, steps: [...last.steps, ...steps], output }) };
  });
}

/** Notes that the pipeline's last operator gives the node's rows. */
export function labelled(pipeline: Pipeline, node: Plan): Pipeline {
  return mapBranches(pipeline, (branch) => ({
    ...branch,
    nodes: branch.nodes.with(-1, [...branch.nodes.at(-1)!, node]),
  }));
}

export const partCount = (pipeline: Pipeline): number =>
  pipeline.branches.reduce((sum, { parts }) => sum + parts.length, 0);

const MAX_JOINED_PARTS = 64;

/** Joins neighbouring parts into one for each thread, for an operator whose result shrinks as its input grows. */
export function withFewParts(
  pipeline: Pipeline,
  { threads, minParallelRows }: Limits,
  most = MAX_JOINED_PARTS,
): Pipeline {
  if (pipeline.isFixed) return pipeline;
  return mapBranches(pipeline, (branch) => {
    const { parts, rows } = branch;
    if (parts.length <= threads || rows < minParallelRows || parts.at(0)!.sides) return branch;
    const length = Math.ceil(parts.length / most / threads) * threads;
    const edge = (index: number): number => Math.round((index * parts.length) / length);
    const at = (index: number): Part => ({
      inputs: Array.from(
        { length: edge(index + 1) - edge(index) },
        (_, own) => parts.at(edge(index) + own)!.inputs,
      ).flat(),
    });
    return isOpen(branch) ? { ...branch, parts: { length, at } } : branch;
  });
}

/** Whether every operator treats each batch alone, so that the edges of partitions mean nothing to it. */
function isOpen({ operators }: Branch): boolean {
  return operators.every(({ kind }) => kind === "steps" || kind === "join" || kind === "expand" || kind === "generate");
}
