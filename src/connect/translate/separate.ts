// Rewrites a plan so that each node is wholly Spark's or wholly JavaScript's. A JavaScript node sees one partition
// at a time, so Spark first brings together the rows that it needs.
import { conformIsTrivial } from "../../encoders/compile.js";
import {
  type AggregateCall,
  columnRef,
  type Expr,
  literal,
  type SortKey,
  type UserAggregate,
} from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import type { Aggregate, Filter, Join, MapGroups, Plan, Project, Window } from "../../plan/plan.js";
import { conjunctsOf, exprsOf, mapExprs, transformExpr, transformPlan } from "../../plan/walk.js";
import { SparkError } from "../../types/errors.js";
import { BINARY, BYTE, field, INT, sameType, type SqlType, STRING, structType } from "../../types/sql-type.js";
import { helperCode, type HelperSpec } from "../code/helper.js";
import { attributeOf, Hoist, only, projectOf } from "./hoist.js";
import { isFoldedInNode, Placement } from "./placement.js";
import { isOpaque } from "./sql-text.js";

const KEEPS_COLUMNS: readonly Plan["kind"][] = ["filter", "sort", "repartition", "window"];

const invoke = (helper: HelperSpec, arg: Expr, type: SqlType): Expr => ({
  kind: "invoke",
  code: helperCode(helper),
  args: [arg],
  type,
  nullable: false,
});

const ascending = (expr: Expr): SortKey => ({ expr, descending: false, nullsFirst: true });

/** Text that is the same for equal keys, where their bytes need not be. */
const comparable = (key: Expr): Expr =>
  isOpaque(key.type) ? invoke({ kind: "keyText", type: key.type }, key, STRING) : key;

const filterOf = (input: Plan, condition: Expr): Filter => ({
  kind: "filter",
  inputs: [input],
  output: input.output,
  condition,
});

const inseparable = (what: string): SparkError =>
  new SparkError(
    "UNSUPPORTED_FEATURE.JAVASCRIPT_ON_CLUSTER",
    `On a cluster, ${what}. Compute it in a step of its own.`,
  );

export class Separation {
  readonly #placement: Placement;

  constructor(private readonly context: BindContext) {
    this.#placement = new Placement(context.settings.ansi);
  }

  of(root: Plan): Plan {
    return transformPlan(root, (plan) => this.#separate(mapExprs(plan, (expr) => this.#withoutPlainChecks(expr))));
  }

  /** Of a node that `of` gave. */
  runsInNode(plan: Plan): boolean {
    return plan.kind === "mapPartitions" || plan.kind === "mapGroups" || exprsOf(plan).some(this.#placement.needsNode);
  }

  /** A check that no value can fail needs no JavaScript. */
  #withoutPlainChecks(top: Expr): Expr {
    return transformExpr(top, (expr) => {
      if (expr.kind !== "convert" || expr.direction !== "conform") return expr;
      const [value] = expr.args;
      if (!conformIsTrivial(expr.codec, value.type) || (value.nullable && !expr.codec.nullable)) return expr;
      return sameType(value.type, expr.type) ? value : this.context.cast(value, expr.type);
    });
  }

  #separate(plan: Plan): Plan {
    switch (plan.kind) {
      case "project":
        return this.#project(plan);
      case "filter":
        return this.#filter(plan);
      case "aggregate":
        return this.#aggregate(plan);
      case "join":
        return this.#join(plan);
      case "window":
        return this.#window(plan);
      case "mapGroups":
        return this.#mapGroups(plan);
      case "generate":
        return this.#placement.needsNode(plan.generator) ? this.#forNode(plan) : plan;
      case "mapPartitions":
      case "mapAsync":
        return this.#forNode(plan);
      case "sort":
      case "expand":
        return this.#forSpark(plan);
      case "repartition":
        return this.#forSpark(plan.method === "hash" ? mapExprs(plan, comparable) : plan);
      default:
        return plan;
    }
  }

  #below({ projection, input }: Hoist): Plan {
    return projection ? this.#project(projection) : input;
  }

  /** Moves the parts that pass the test into a projection under the node. */
  #hoisted(plan: Plan, test: (part: Expr) => boolean): Plan {
    const [input] = plan.inputs;
    const hoist = new Hoist(input);
    const staying =
      plan.kind === "window"
        ? plan.functions.map(({ call }) => call)
        : plan.kind === "generate"
          ? [plan.generator]
          : [];
    const node = mapExprs(plan, (expr) =>
      staying.includes(expr) ? hoist.arguments(expr, test) : hoist.parts(expr, test),
    );
    const below = this.#below(hoist);
    if (below === input) return plan;
    if (!KEEPS_COLUMNS.includes(plan.kind)) return { ...node, inputs: [below] };
    return only(
      { ...node, inputs: [below], output: [...below.output, ...plan.output.slice(input.output.length)] },
      plan.output,
    );
  }

  #forSpark(plan: Plan): Plan {
    return this.#hoisted(plan, this.#placement.needsNode);
  }

  #forNode(plan: Plan): Plan {
    const { needsNode, needsSpark } = this.#placement;
    return this.#hoisted(plan, (part) => needsSpark(part) && !needsNode(part));
  }

  /** Each side's innermost parts go first, until what is left is for one side alone. */
  #project(plan: Project): Plan {
    const { needsNode, needsSpark } = this.#placement;
    if (!plan.exprs.some(needsNode) || !plan.exprs.some(needsSpark)) return plan;
    let split = this.#forNode(plan);
    if (split === plan) split = this.#hoisted(plan, (part) => needsNode(part) && !needsSpark(part));
    if (split === plan)
      throw inseparable("a SQL lambda cannot hold both JavaScript and a function that only Spark has");
    return this.#project(split as Project);
  }

  #allOf(parts: readonly Expr[]): Expr | undefined {
    return parts.length > 1 ? this.context.call("and", ...parts) : parts.at(0);
  }

  /** Conditions that come before any JavaScript stay with Spark, which may push them into the source. */
  #filter(plan: Filter): Plan {
    const { needsNode, needsSpark } = this.#placement;
    const parts = conjunctsOf(plan.condition);
    const first = parts.findIndex(needsNode);
    if (first < 0) return plan;
    const rest = this.#allOf(parts.slice(first))!;
    const filter = filterOf(parts.slice(0, first).reduce(filterOf, plan.inputs[0]), rest);
    return needsSpark(rest) ? this.#hoisted(filter, (part) => part === rest) : filter;
  }

  #join(plan: Join): Plan {
    const { needsNode } = this.#placement;
    if (!exprsOf(plan).some(needsNode)) return plan;
    const hoists = plan.inputs.map((input) => new Hoist(input));
    const node = mapExprs(plan, (expr) => hoists.reduce((rest, hoist) => hoist.parts(rest, needsNode), expr)) as Join;
    const inputs = hoists.map((hoist) => this.#below(hoist));
    // The translation of a join gives only the columns in its output.
    if (!exprsOf(node).some(needsNode)) return { ...node, inputs };
    if (plan.type !== "inner")
      throw inseparable("JavaScript can read both sides of a join's condition only in an inner join");
    const parts = conjunctsOf(node.condition);
    const output = inputs.flatMap((input) => input.output);
    const joined = { ...node, inputs, output, condition: this.#allOf(parts.filter((part) => !needsNode(part))) };
    return only(this.#filter(filterOf(joined, this.#allOf(parts.filter(needsNode))!)), plan.output);
  }

  /** Rows with equal keys come to one partition. */
  #together(input: Plan, keys: readonly Expr[]): Plan {
    const moved = { kind: "repartition", inputs: [input], output: input.output, keys: keys.map(ascending) } as const;
    return this.#separate(
      keys.length > 0 ? { ...moved, method: "hash" } : { ...moved, method: "roundRobin", partitions: 1 },
    );
  }

  #window(plan: Window): Plan {
    if (!plan.functions.some(({ call }) => isFoldedInNode(call)))
      return this.#forSpark({ ...plan, partitionBy: plan.partitionBy.map(comparable) });
    return this.#forNode({ ...plan, inputs: [this.#together(plan.inputs[0], plan.partitionBy)] });
  }

  /**
   * The sides of a cogroup are shuffled as one, each row with its side's number and nulls for the others' columns.
   * Each input then picks its rows from one `shared` node.
   */
  #mapGroups(plan: MapGroups): Plan {
    const { inputs, sides } = plan;
    if (inputs.length === 1) return { ...plan, inputs: [this.#together(inputs[0], sides[0].keys)] };
    const columns = inputs.flatMap(({ output }, side) => output.map((column) => ({ column, side })));
    const firstColumn = 1 + sides[0].keys.length;
    const tagged = inputs.map((input, own) => {
      const values = columns.map(({ column, side }) => (side === own ? columnRef(column) : literal(null, column.type)));
      const exprs = [literal(own, BYTE), ...sides[own].keys.map(comparable), ...values];
      return projectOf(input, exprs, exprs.map(attributeOf));
    });
    const output = tagged[0].output.map(({ type }) => attributeOf({ type, nullable: true }));
    const all = this.#together({ kind: "union", inputs: tagged, output }, output.slice(1, firstColumn).map(columnRef));
    const source = { kind: "shared", rows: { lifetime: "query" }, plan: all, inputs: [] } as const;
    const sideOf = (input: Plan, own: number): Plan => {
      const tag = attributeOf(output[0]);
      const positions = columns.flatMap(({ side }, at) => (side === own ? firstColumn + at : []));
      const shared: Plan = { ...source, columns: [0, ...positions], output: [tag, ...input.output] };
      return only(filterOf(shared, this.context.call("=", columnRef(tag), literal(own, BYTE))), input.output);
    };
    return { ...plan, inputs: inputs.map(sideOf) };
  }

  #aggregate(plan: Aggregate): Plan {
    if (plan.aggregates.some(isFoldedInNode)) return this.#partialThenMerged(plan);
    if (!plan.keys.some(({ type }) => isOpaque(type))) return this.#forSpark(plan);
    // Spark groups by each key's text, and keeps one of its values.
    const hoist = new Hoist(plan.inputs[0]);
    const values = plan.keys.map((key) => (key.kind === "column" ? key : hoist.take(key)));
    const keys = values.map(comparable);
    const kept = values.flatMap((value, at) => (keys[at] === value ? [] : [at]));
    const firsts = kept.map((at) => this.context.call("first", { ...values[at], type: BINARY }) as AggregateCall);
    const output = [
      ...keys.map((key, at) => (kept.includes(at) ? attributeOf(key) : plan.output[at])),
      ...plan.output.slice(keys.length),
      ...kept.map((at) => plan.output[at]),
    ];
    const aggregates = [...plan.aggregates, ...firsts];
    return only(this.#forSpark({ ...plan, inputs: [this.#below(hoist)], keys, aggregates, output }), plan.output);
  }

  /** JavaScript folds each partition, Spark gathers the buffers of each key, and JavaScript merges them. */
  #partialThenMerged(plan: Aggregate): Plan {
    const { context } = this;
    const node = this.#forNode(plan) as Aggregate;
    const { keys, aggregates: calls } = node;
    if (calls.some(this.#placement.needsSpark))
      throw inseparable("an Aggregator cannot stand beside an aggregate that only the cluster has");
    const keyColumns = keys.map(attributeOf);
    const buffers = calls.map(() => attributeOf({ type: BINARY, nullable: false }));
    const aggregates = calls.map((call): UserAggregate => {
      const { filtered } = call;
      const own = filtered ? call.args.slice(0, -1) : call.args;
      const input = call.kind === "userAggregate" ? own[0] : context.call("struct", ...own);
      const args = filtered ? [input, call.args.at(-1)!] : [input];
      const aggregator = helperCode({ kind: "partial", call });
      return { kind: "userAggregate", aggregator, args, distinct: false, filtered, type: BINARY, nullable: false };
    });
    const lists = buffers.map((buffer) => context.call("collect_list", columnRef(buffer)) as AggregateCall);
    const listColumns = lists.map(attributeOf);
    const keyOutput = plan.output.slice(0, keys.length);
    const gathered = this.#aggregate({
      kind: "aggregate",
      inputs: [{ ...node, aggregates, output: [...keyColumns, ...buffers] }],
      keys: keyColumns.map(columnRef),
      aggregates: lists,
      output: [...keyOutput, ...listColumns],
    });
    // A function's own result is never taken for NULL, so it comes inside a struct.
    const results = calls.map((call, at) => {
      const boxed = invoke(
        { kind: "merge", call },
        columnRef(listColumns[at]),
        structType([field("value", call.type)]),
      );
      return context.call("get_field", boxed, literal(0, INT));
    });
    return projectOf(gathered, [...keyOutput.map(columnRef), ...results], plan.output);
  }
}
