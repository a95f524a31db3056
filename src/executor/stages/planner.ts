import type { Attribute } from "../../plan/expression.js";
import type { Limit, Plan } from "../../plan/plan.js";
import { exprsOf, idsOf } from "../../plan/walk.js";
import { refsTo } from "../compile/projector.js";
import { limit } from "../operators/limit.js";
import { type Demand, type PlanInput, reading } from "./demand.js";
import { filtersThrough, type KeyFilter, pastWork, scanFiltersOf, withKeyFilters } from "./key-filters.js";
import {
  fromBatches,
  fromPartitions,
  inPartitions,
  labelled,
  partCount,
  type Pipeline,
  withFewParts,
  withOperator,
  withSteps,
} from "./pipeline.js";
import { groupingSetsOf } from "./grouping-sets.js";
import { planAggregate, planGroupingSets } from "./plan-aggregate.js";
import { planJoin } from "./plan-join.js";
import { planRange, planScan, planValues } from "./plan-leaves.js";
import { planRepartition } from "./plan-repartition.js";
import { planRecursive, planShared } from "./plan-shared.js";
import { planSort } from "./plan-sort.js";
import { planWindow } from "./plan-window.js";
import type { Query } from "./query.js";
import { stream } from "./scheduler.js";
import { bucketsByKeys, fromBuckets } from "./shuffle.js";

/** A writer of many folders may hold all of its rows, a little for each file. */
const MAX_PARTS_PER_WRITER = 8;

/**
 * Turns a plan into a pipeline, from the leaves up. Where a node needs all of its input, that input is run on the spot,
 * so each later choice is made from real sizes.
 */
export class Planner {
  constructor(private readonly query: Query) {}

  /** A pipeline of exactly the node's columns, in order. */
  readonly whole = async (node: Plan): Promise<Pipeline> =>
    withSteps(await this.plan(node, { columns: idsOf(node.output), filters: [] }), [], node.output);

  private readonly plan: PlanInput = async (node, demand) => {
    // Starts afresh on an empty stack, since a plan may be thousands of nodes deep.
    await undefined;
    const [pipeline, unapplied] = await this.planNode(node, demand);
    return withKeyFilters(this.query.report ? labelled(pipeline, node) : pipeline, unapplied);
  };

  /** Also gives the key filters that could not be passed further down. */
  private async planNode(node: Plan, demand: Demand): Promise<[Pipeline, readonly KeyFilter[]]> {
    const { filters, columns } = demand;
    const wanted = (attributes: readonly Attribute[]): Attribute[] => attributes.filter(({ id }) => columns.has(id));
    const stuck = (passed: readonly KeyFilter[]): KeyFilter[] =>
      filters.filter(({ blocks }) => !passed.some((own) => own.blocks === blocks));
    switch (node.kind) {
      case "project": {
        const passed = filtersThrough(filters, node.output, node.exprs);
        const input = await this.plan(node.inputs[0], reading(node.exprs, [], passed));
        return [withSteps(input, [{ attributes: node.output, exprs: node.exprs }], wanted(node.output)), stuck(passed)];
      }
      case "filter": {
        // Key filters come after a filter on a source, which is cheaper than a look-up.
        const isOnSource = node.inputs[0].kind === "scan";
        const passed = isOnSource ? filters.map((filter) => ({ ...filter, isAtJoin: true })) : filters;
        const input = await this.plan(node.inputs[0], reading([node.condition], columns, passed));
        return [withSteps(input, [{ condition: node.condition }], wanted(input.output)), isOnSource ? filters : []];
      }
      case "aggregate": {
        const sets = groupingSetsOf(node);
        if (sets) {
          const input = await this.plan(sets.input, reading([...sets.finest, ...sets.carried.exprs], []));
          return [await planGroupingSets(this.query, node, sets, input), filters];
        }
        const passed = pastWork(filtersThrough(filters, node.output, node.keys));
        const input = await this.plan(node.inputs[0], { ...reading(exprsOf(node), [], passed), isGrouped: true });
        return [await planAggregate(this.query, node, input), stuck(passed)];
      }
      case "join":
        return [await planJoin(this.query, node, demand, this.plan), []];
      case "scan":
        return [await planScan(this.query, node, scanFiltersOf(filters, node)), filters];
      default:
        return [await this.planWithoutFilters(node, demand), filters];
    }
  }

  private async planWithoutFilters(
    node: Exclude<Plan, { kind: "project" | "filter" | "aggregate" | "join" | "scan" }>,
    { columns, isGrouped }: Demand,
  ): Promise<Pipeline> {
    const { query } = this;
    const inputOf = async (index = 0): Promise<Pipeline> => {
      const demand = reading(exprsOf(node), columns);
      const input = await this.plan(node.inputs[index], demand);
      return withSteps(
        input,
        [],
        input.output.filter(({ id }) => demand.columns.has(id)),
      );
    };
    const streamed = async (
      spec: (input: readonly Attribute[]) => Parameters<typeof withOperator>[1],
    ): Promise<Pipeline> => {
      const input = await inputOf();
      return withOperator(input, spec(input.output), node.output);
    };
    switch (node.kind) {
      case "values":
        return planValues(query, node);
      case "range":
        return planRange(query, node);
      case "shared":
        return planShared(query, node, this.whole);
      case "recursive":
        return planRecursive(query, node, this.whole);
      case "recursiveRef":
        return fromPartitions(inPartitions(query.loops.get(node.loop)!, query.limits), node.output);
      case "sort":
        return planSort(query, node, await inputOf());
      case "repartition":
        return planRepartition(query, node, await inputOf());
      case "limit":
        return this.planLimit(node, await inputOf());
      case "union": {
        const inputs: Pipeline[] = [];
        for (const input of node.inputs)
          inputs.push(
            withSteps(await this.whole(input), [{ attributes: node.output, exprs: refsTo(input.output) }], node.output),
          );
        return {
          branches: inputs.flatMap(({ branches }) => branches),
          output: node.output,
          isFixed: inputs.some(({ isFixed }) => isFixed),
        };
      }
      case "expand":
        return streamed((input) => ({ kind: "expand", input, projections: node.projections, isOrdered: !isGrouped }));
      case "mapPartitions":
        return streamed((input) => ({ kind: "mapPartitions", input, row: node.row, code: node.code }));
      case "mapAsync":
        return streamed((input) => ({
          kind: "mapAsync",
          input,
          row: node.row,
          code: node.code,
          concurrency: node.concurrency,
        }));
      case "generate": {
        const input = await inputOf();
        const { generator, generated, outer } = node;
        const passed = input.output.filter(({ id }) => columns.has(id));
        return withOperator(input, { kind: "generate", input: input.output, generator, generated, outer, passed }, [
          ...passed,
          ...generated,
        ]);
      }
      case "window":
        return planWindow(query, node, await inputOf());
      case "mapGroups": {
        const sides = [];
        for (const [index, { keys }] of node.sides.entries()) sides.push({ pipeline: await inputOf(index), keys });
        const inputs = sides.map(({ pipeline }) => pipeline.output);
        return withOperator(
          fromBuckets(query, await bucketsByKeys(query, sides, node), inputs, true),
          { kind: "mapGroups", inputs, sides: node.sides, code: node.code, flat: node.flat },
          node.output,
        );
      }
      case "write": {
        const input = await this.whole(node.inputs[0]);
        const isOneTask = partCount(input) === 0 || (node.job.singleTask && partCount(input) > 1);
        const parts = node.job.isPartitioned ? withFewParts(input, query.limits, MAX_PARTS_PER_WRITER) : input;
        return withOperator(
          isOneTask ? fromBatches(() => stream(query, input), input.output) : parts,
          { kind: "write", job: node.job },
          node.output,
        );
      }
    }
  }

  private planLimit(node: Limit, input: Pipeline): Pipeline {
    const bounds = { limit: node.limit, offset: node.offset };
    if (partCount(input) <= 1) return withOperator(input, { kind: "limit", ...bounds });
    const trimmed = withOperator(input, { kind: "limit", limit: node.limit + node.offset, offset: 0 });
    return fromBatches(
      () =>
        limit(
          bounds,
          stream(this.query, trimmed, { owner: node, mayStopEarly: node.limit < this.query.limits.minParallelRows }),
        ),
      input.output,
    );
  }
}
