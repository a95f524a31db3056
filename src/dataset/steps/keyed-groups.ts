// The plans behind groupByKey. Keys stay JavaScript values, so they need no schema until the result does.
import { UserCode } from "../../closures/user-code.js";
import { type Codec, nullableCodec, scalarCodec, spreadsToColumns, tupleCodec } from "../../encoders/codec.js";
import { codecOf, type EncoderLike } from "../../encoders/encoder.js";
import { type Attribute, columnRef, type Expr, newAttribute, type SortKey } from "../../plan/expression.js";
import type { GroupedSide, MapGroups, Plan } from "../../plan/plan.js";
import type { UnresolvedExpr, UnresolvedSortKey } from "../../plan/unresolved-expression.js";
import type { ResolvedInput, UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { OBJECT } from "../../types/sql-type.js";
import { prepared, readsColumns, settle, stepWith } from "../column-arguments.js";
import { columnCodecs } from "../decoding/column-codecs.js";
import { codecOfRows } from "../decoding/row-codec.js";
import { after, aggregate, project, refNode, resolved, resolvedNode, select, STAR } from "../plans.js";
import type { Query } from "../query.js";
import { objectsQuery, overRows, rowOf } from "./objects.js";
import { invoke, objectColumn, reduction, type RowFunction, userFunction } from "./row-functions.js";

export interface KeyedGroups {
  readonly query: Query;
  readonly key: UserCode<RowFunction>;
  readonly keyCodec: Codec;
  /** The functions of `mapValues`, in turn. */
  readonly changes: readonly UserCode<RowFunction>[];
}

const TO_BE_INFERRED = nullableCodec(scalarCodec(OBJECT));
const TUPLE = new UserCode((...items: unknown[]) => items, "the pairing of keys and results");
const REDUCED_PAIR = new UserCode((key: unknown, held: unknown[]) => [key, held[0]], "the pairing of keys and results");

export function groupsByKey(query: Query, key: RowFunction, encoder: EncoderLike | undefined): KeyedGroups {
  return {
    query,
    key: userFunction(key, "groupByKey"),
    keyCodec: encoder === undefined ? TO_BE_INFERRED : codecOf(encoder),
    changes: [],
  };
}

const valueOf = ({ changes }: KeyedGroups, row: Expr): Expr =>
  changes.reduce((value, change) => invoke(change, [value]), row);

/** The groups over columns, which expressions need, even where the rows came as JavaScript values. */
const overColumns = (groups: KeyedGroups): KeyedGroups => ({
  ...groups,
  query: { ...groups.query, objects: undefined },
});

/** The plan with one more column, so that the function of the key is called once for each row. */
function withKey(groups: KeyedGroups, plan: Plan, row: Expr): [Plan, Attribute] {
  const key = newAttribute({ name: "key of the group", type: OBJECT, nullable: true });
  const exprs = [...plan.output.map(columnRef), invoke(groups.key, [row])];
  return [{ kind: "project", inputs: [plan], exprs, output: [...plan.output, key] }, key];
}

function decodedColumn(plan: Plan, index: number, codec: Codec): Expr {
  const column = plan.output[index];
  const decoding = spreadsToColumns(codec) ? nullableCodec(codec) : codec;
  return {
    kind: "convert",
    direction: "decode",
    codec: decoding,
    args: [columnRef(column)],
    type: OBJECT,
    nullable: codec.nullable,
    path: column.name,
  };
}

/** Gives `[key, ...aggregates]` for each group. */
export function aggregateByKey(given: KeyedGroups, aggregates: readonly UnresolvedExpr[]): Query {
  const groups = aggregates.some(readsColumns) ? overColumns(given) : given;
  const ready = prepared(true, aggregates);
  const grouped = overRows(groups.query, (row, input) => {
    const [keyed, key] = withKey(groups, input.plan, row);
    const items = ready.map((node) =>
      settle(
        node,
        () => input,
        () => resolvedNode(valueOf(groups, row)),
      ),
    );
    return aggregate(resolved(keyed), [refNode(key)], [refNode(key), ...items]);
  });
  let results: ReturnType<typeof columnCodecs> = [];
  const tuples = after(grouped, ({ plan }) => {
    results = columnCodecs(plan).slice(1);
    const items = results.map(({ codec }, index) => decodedColumn(plan, index + 1, codec));
    return resolved(project(plan, [["value", invoke(TUPLE, [columnRef(plan.output[0]), ...items])]]));
  });
  return objectsQuery(groups.query.engine, tuples, () => ({
    hint: tupleCodec([groups.keyCodec, ...results.map(({ codec }) => codec)]),
    names: ["key", ...results.map(({ name }) => name)],
  }));
}

export function reduceByKey(groups: KeyedGroups, combine: RowFunction): Query {
  const { query } = groups;
  const reduce = reduction(combine, "reduceGroups");
  let valueCodec: Codec = TO_BE_INFERRED;
  const pairs = overRows(query, (row, { plan }) => {
    if (!query.objects && groups.changes.length === 0) valueCodec = codecOfRows(query, plan);
    const output = [...objectColumn(), ...objectColumn()];
    const reduced: Plan = {
      kind: "aggregate",
      inputs: [plan],
      keys: [invoke(groups.key, [row])],
      aggregates: [reduce(valueOf(groups, row))],
      output,
    };
    return resolved(project(reduced, [["value", invoke(REDUCED_PAIR, output.map(columnRef))]]));
  });
  return objectsQuery(query.engine, pairs, () => ({
    hint: tupleCodec([groups.keyCodec, valueCodec]),
    names: ["key", "value"],
  }));
}

export function distinctKeys({ query, key, keyCodec }: KeyedGroups): Query {
  const keys = overRows(query, (row, { plan }) =>
    resolved({ kind: "aggregate", inputs: [plan], keys: [invoke(key, [row])], aggregates: [], output: objectColumn() }),
  );
  return objectsQuery(query.engine, keys, () => (keyCodec === TO_BE_INFERRED ? {} : { hint: keyCodec }));
}

export interface SortedGroups {
  readonly groups: KeyedGroups;
  readonly order: readonly UnresolvedSortKey[];
}

/** The input has the rows' own columns, and then one for each sort key. */
function groupedSide({ groups: given, order }: SortedGroups, { plan }: ResolvedInput): [Plan, GroupedSide] {
  const groups = order.length > 0 ? overColumns(given) : given;
  const own = plan.output.slice(0, plan.output.length - order.length);
  const row = rowOf(
    groups.query,
    order.length > 0 ? { kind: "project", inputs: [plan], exprs: own.map(columnRef), output: own } : plan,
  );
  const [keyed, key] = withKey(groups, plan, row);
  const orderBy = order.map(({ descending, nullsFirst }, index): SortKey => ({
    descending,
    nullsFirst,
    expr: columnRef(plan.output[own.length + index]),
  }));
  return [keyed, { keys: [columnRef(key)], key: columnRef(key), row: valueOf(groups, row), orderBy }];
}

export function mapGroups(
  sides: readonly SortedGroups[],
  fn: RowFunction,
  method: string,
  flat: boolean,
): UnresolvedPlan {
  const code = userFunction(fn, method) as MapGroups["code"];
  const inputs = sides.map(({ groups: { query }, order }) =>
    order.length === 0
      ? (query.objects ?? query.plan)
      : stepWith(
          query,
          order.map(({ expr }) => expr),
          (input, keys) => select(input, [STAR, ...keys]),
        ),
  );
  const build = (known: readonly ResolvedInput[]): UnresolvedPlan => {
    const built = sides.map((side, index) => groupedSide(side, known[index]));
    return resolved({
      kind: "mapGroups",
      inputs: built.map(([plan]) => plan),
      sides: built.map(([, side]) => side),
      code,
      flat,
      output: objectColumn(),
    });
  };
  return { kind: "deferred", inputs, build };
}
