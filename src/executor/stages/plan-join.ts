import { nullsOf } from "../../batch/nulls.js";
import { estimateRows } from "../../plan/estimate.js";
import { type Attribute, columnRef, type Expr, literal, newAttribute } from "../../plan/expression.js";
import type { Join } from "../../plan/plan.js";
import { conjunctsOf } from "../../plan/walk.js";
import { BOOLEAN } from "../../types/sql-type.js";
import { type Block, kept, loadBlock, rowsIn, workingSize } from "../blocks/block.js";
import { compileProjector, typesOf } from "../compile/projector.js";
import type { JoinKey } from "../operators/join/build-table.js";
import type { JoinSpec } from "../operators/join/join.js";
import { type Demand, type PlanInput, reading } from "./demand.js";
import { asJoinKey } from "./join-keys.js";
import { type KeyFilter, pastWork } from "./key-filters.js";
import {
  blockInputs,
  fromPartitions,
  inPartitions,
  type Pipeline,
  pipelineOf,
  withBroadcast,
  withOperator,
  withSteps,
} from "./pipeline.js";
import type { Query } from "./query.js";
import { materialize } from "./scheduler.js";
import { bucketsByKeys, fromBuckets } from "./shuffle.js";

/** A table of this many rows is built in a few milliseconds, so it matters little how many threads build it. */
const SMALL_TABLE_ROWS = 100_000;
/** How many times smaller the streamed side must look to be computed first, so that its keys can thin the other. */
const THINNING_RATIO = 3;

/** What a row costs in a large table that every thread builds, beside one that is shuffled to a table that fits the cache. */
const COPY_COST = 2;

interface Side {
  readonly blocks: readonly Block[];
  readonly output: readonly Attribute[];
}

/** Whether the left input is the one to hold in memory. */
function buildsLeft({ type, broadcast, inputs: [left, right] }: Join): boolean {
  if (type !== "inner" && type !== "full") return type === "right";
  if (broadcast) return broadcast === "left";
  // Between two small sides there is nothing to gain, and streaming the left keeps its order.
  return estimateRows(left) < estimateRows(right) && estimateRows(right) > SMALL_TABLE_ROWS / 10;
}

/** What one side's keys say of the other side's rows. */
function keyFilters(
  query: Query,
  { blocks, output }: Side,
  pairs: readonly (readonly [own: Expr, other: Expr])[],
  isAtJoin: boolean,
): KeyFilter[] {
  if (workingSize(blocks) > query.limits.workMemory / 4 || rowsIn(blocks) > 10 * SMALL_TABLE_ROWS) return [];
  return pairs.flatMap(([own, other]) => {
    const key = output.find(({ id }) => own.kind === "column" && id === own.id);
    return key && other.kind === "column" ? [{ column: other.id, key, blocks: kept(blocks), output, isAtJoin }] : [];
  });
}

/** IN's three values from whether an equal row was found, for a subquery that is the same for every row. */
function membershipOf(query: Query, found: Expr, key: JoinKey, { blocks, output }: Side): Expr {
  if (rowsIn(blocks) === 0) return found;
  const { call } = query.bindContext;
  const keysOf = compileProjector(output, [key.build], { partition: 0, isPure: () => false });
  const hasNull =
    key.build.nullable && blocks.some((block) => nullsOf(keysOf(loadBlock(block)).columns[0])?.includes(1));
  const unknown = literal(null, BOOLEAN);
  return call("or", found, hasNull ? unknown : call("and", call("isnull", key.probe), unknown));
}

async function joinSides(
  query: Query,
  node: Join,
  spec: JoinSpec,
  probe: Pipeline,
  build: Side,
  probeRows: number,
): Promise<Pipeline> {
  const { limits } = query;
  const [types, rows] = [typesOf(build.output), rowsIn(build.blocks)];
  const isWorthCopying =
    rows <= SMALL_TABLE_ROWS ||
    COPY_COST * rows * (limits.threads - 1) <= probeRows ||
    node.broadcast !== undefined ||
    spec.keys.length === 0;
  if (spec.type !== "full" && isWorthCopying && workingSize(build.blocks) <= limits.workMemory) {
    return withBroadcast(
      probe,
      { blocks: kept(build.blocks), types },
      (broadcast) => ({ kind: "join", ...spec, broadcast }),
      spec.output,
    );
  }
  let parted: Pipeline;
  if (spec.keys.length === 0 && spec.type !== "full") {
    const [blocks, sides] = [await materialize(query, probe, node), [{ blocks: kept(build.blocks), types }]];
    const parts = inPartitions(blocks, limits).map((own) => ({
      inputs: blockInputs({ blocks: own, types: typesOf(probe.output) }),
      sides,
    }));
    parted = pipelineOf(parts, rowsIn(blocks) * rows, probe.output);
  } else {
    const buildSide = {
      pipeline: fromPartitions(inPartitions(build.blocks, limits), build.output),
      keys: spec.keys.map((key) => key.build),
    };
    const buckets = await bucketsByKeys(
      query,
      [{ pipeline: probe, keys: spec.keys.map((key) => key.probe) }, buildSide],
      node,
      (bucket) => bucket.slice(1),
    );
    parted = fromBuckets(query, buckets, [probe.output, build.output]);
  }
  return withOperator(parted, { kind: "join", ...spec }, spec.output);
}

/** Computes the build side first, and chooses from its real size whether to copy it to every task or to shuffle both. */
export async function planJoin(query: Query, node: Join, demand: Demand, planInput: PlanInput): Promise<Pipeline> {
  const [probeNode, buildNode] = buildsLeft(node) ? node.inputs.toReversed() : node.inputs;
  const type = node.type === "right" ? "left" : node.type;
  const keyOf = (expr: Expr): JoinKey | undefined => asJoinKey(expr, probeNode.output, buildNode.output);
  const isTwoValued = node.membership?.nullable === false;
  const memberKey = node.membership && !node.condition && !isTwoValued ? keyOf(node.membership) : undefined;
  const conjuncts = [...conjunctsOf(node.condition), ...(isTwoValued || memberKey ? conjunctsOf(node.membership) : [])];
  const keys = conjuncts.flatMap((conjunct) => keyOf(conjunct) ?? []);
  const rest = conjuncts.filter((conjunct) => !keyOf(conjunct));
  const membership = isTwoValued || memberKey ? undefined : node.membership;
  const strict = keys.filter(({ nullsMatch }) => !nullsMatch);

  const { columns } = reading([...conjuncts, ...(membership ? [membership] : [])], demand.columns);
  const planSide = async (side: typeof probeNode, filters: readonly KeyFilter[]): Promise<Pipeline> => {
    const own = filters.filter(({ column }) => side.output.some(({ id }) => id === column));
    return withSteps(
      await planInput(side, { columns, filters: own }),
      [],
      side.output.filter(({ id }) => columns.has(id)),
    );
  };
  const computeSide = async (pipeline: Pipeline): Promise<Side> => ({
    blocks: await materialize(query, pipeline, node),
    output: pipeline.output,
  });
  const inherited = type === "full" ? [] : pastWork(demand.filters);

  const thinsBuild =
    type !== "inner" &&
    type !== "full" &&
    !memberKey &&
    strict.length > 0 &&
    estimateRows(buildNode) > Math.max(SMALL_TABLE_ROWS, THINNING_RATIO * estimateRows(probeNode));
  const early = thinsBuild ? await computeSide(await planSide(probeNode, inherited)) : undefined;
  const forBuild = [
    ...(type === "inner" ? inherited : []),
    // What is known of a streamed key holds for the key that must equal it.
    ...(memberKey ? [] : inherited).flatMap((filter) =>
      strict.flatMap(({ probe, build }) =>
        probe.kind === "column" && probe.id === filter.column && build.kind === "column"
          ? [{ ...filter, column: build.id }]
          : [],
      ),
    ),
    ...(early
      ? keyFilters(
          query,
          early,
          strict.map(({ probe, build }) => [probe, build]),
          false,
        )
      : []),
  ];
  const build = await computeSide(await planSide(buildNode, forBuild));

  const dropsUnmatched = type === "inner" || type === "semi";
  const wanted = node.output.filter(
    ({ id }, index) => demand.columns.has(id) && !(type === "mark" && index === node.output.length - 1),
  );
  if (dropsUnmatched && rowsIn(build.blocks) === 0) return pipelineOf([], 0, wanted);
  const learnt =
    dropsUnmatched && !early
      ? keyFilters(
          query,
          build,
          strict.map(({ probe, build }) => [build, probe]),
          true,
        )
      : [];
  // A filter reads the blocks while the streamed side is computed, so nothing may take them away before then.
  const held = learnt.length > 0 ? { ...build, blocks: kept(build.blocks) } : build;
  const probe = early
    ? fromPartitions(inPartitions(kept(early.blocks), query.limits), early.output)
    : await planSide(probeNode, [...inherited, ...learnt]);

  const mark = node.output.at(-1)!;
  const found = memberKey ? newAttribute({ name: "found", type: BOOLEAN, nullable: false }) : mark;
  const output = type === "mark" ? [...(memberKey ? probe.output : wanted), found] : wanted;
  const condition = rest.length > 1 ? query.bindContext.call("and", ...rest) : rest[0];
  const marks = memberKey && membershipOf(query, columnRef(found), memberKey, build);
  const spec = { type, input: probe.output, buildInput: build.output, keys, condition, membership, output };
  const joined = await joinSides(
    query,
    node,
    spec,
    probe,
    held,
    early ? rowsIn(early.blocks) : estimateRows(probeNode),
  );
  return marks ? withSteps(joined, [{ attributes: [mark], exprs: [marks] }], [...wanted, mark]) : joined;
}
