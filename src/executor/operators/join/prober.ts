import { constantVector } from "../../../batch/build.js";
import { flatten } from "../../../batch/concat.js";
import { rowNumbers, take, takeInts } from "../../../batch/take.js";
import { type Batch, BATCH_ROWS, type NumberVector, type Vector } from "../../../batch/vector.js";
import { type Attribute, columnRef, type Expr, newAttribute } from "../../../plan/expression.js";
import { columnsOf } from "../../../plan/walk.js";
import { SparkError } from "../../../types/errors.js";
import { BOOLEAN, INT } from "../../../types/sql-type.js";
import { compileProjector, compileSteps } from "../../compile/projector.js";
import { ABSENT } from "../../keys/slots.js";
import type { TaskContext } from "../../tasks/task.js";
import type { BuildTable } from "./build-table.js";
import type { JoinSpec } from "./join.js";
import { MATCH, NO_MATCH, PairCursor, type Pairs, rowsWhere, UNKNOWN, withUnmatched } from "./pairs.js";

const isIdentity = (rows: Int32Array, length: number): boolean => {
  if (rows.length !== length) return false;
  for (let i = 0; i < length; i++) if (rows[i] !== i) return false;
  return true;
};

/** Gathers the wanted columns of both sides for some pairs. */
function pairGatherer(
  { input, buildInput }: JoinSpec,
  wanted: readonly Attribute[],
): (probe: Batch, build: Batch, pairs: Pairs) => Batch {
  const positionIn = (side: readonly Attribute[], { id }: Attribute): number => side.findIndex((own) => own.id === id);
  const places = wanted.map((attribute) => [positionIn(input, attribute), positionIn(buildInput, attribute)]);
  return (probe, build, pairs) => {
    const isWhole = isIdentity(pairs.probe, probe.length);
    const columns = places.map(([left, right]) => {
      if (left < 0) return take(build.columns[right], pairs.build);
      return isWhole ? probe.columns[left] : take(probe.columns[left], pairs.probe);
    });
    return { length: pairs.probe.length, columns };
  };
}

/** Joins batches of the streamed side with a table. */
export class Prober {
  private readonly keysOf;
  private readonly gather;
  /** Gives the pairs that pass the condition, and the membership test's result for each. */
  private readonly test: ((probe: Batch, build: Batch, pairs: Pairs) => [Pairs, NumberVector | undefined]) | undefined;

  constructor(
    private readonly spec: JoinSpec,
    task: TaskContext,
  ) {
    this.keysOf = compileProjector(
      spec.input,
      spec.keys.map(({ probe }) => probe),
      task,
    );
    this.gather = pairGatherer(spec, spec.type === "mark" ? spec.output.slice(0, -1) : spec.output);
    const { condition, membership } = spec;
    const tests = [condition, membership].filter((expr): expr is Expr => expr !== undefined);
    if (tests.length === 0) return;
    const ids = columnsOf(tests);
    const used = [...spec.input, ...spec.buildInput].filter(({ id }) => ids.has(id));
    const place = newAttribute({ name: "pair", type: INT, nullable: false });
    const gather = pairGatherer(spec, used);
    const run = compileSteps(
      [...used, place],
      condition ? [{ condition }] : [],
      [columnRef(place), ...(membership ? [membership] : [])],
      task,
    );
    this.test = (probe, build, pairs) => {
      const { length, columns } = gather(probe, build, pairs);
      const [places, marks] = run({
        length,
        columns: [...columns, { kind: "numbers", data: rowNumbers(length), nulls: null }],
      }).columns;
      const passed = (places as NumberVector).data as Int32Array;
      return [
        { probe: takeInts(pairs.probe, passed), build: takeInts(pairs.build, passed) },
        marks && (flatten(marks, BOOLEAN) as NumberVector),
      ];
    };
  }

  /**
   * Gives a result, which may be empty, for each batch of pairs tried. `matches` carries what earlier tables showed of
   * the batch's rows, and rows without a match are given only with the last table. `buildMatches` is for a full join.
   */
  *probe(
    batch: Batch,
    table: BuildTable,
    matches: Uint8Array,
    isLastTable: boolean,
    buildMatches?: Uint8Array,
  ): Generator<Batch> {
    const { type } = this.spec;
    const ids = table.find(this.keysOf(batch));
    if (type === "semi" || type === "anti" || type === "mark") {
      yield* this.findMatches(batch, table, ids, matches);
      if (isLastTable) yield this.byMatches(batch, table, matches);
      return;
    }
    for (const cursor = new PairCursor(table, ids); !cursor.isDone;) {
      const from = cursor.row;
      let pairs = cursor.next(null);
      if (this.test) [pairs] = this.test(batch, table.batch, pairs);
      if (type !== "inner") {
        this.noteMatches(pairs, matches, buildMatches);
        if (isLastTable) pairs = withUnmatched(pairs, matches, from, cursor.row, table.size);
      }
      yield this.gather(batch, table.batch, pairs);
    }
  }

  /** A full join's build rows that nothing matched. */
  *unmatchedBuildRows(table: BuildTable, buildMatches: Uint8Array): Generator<Batch> {
    const nulls = { length: 1, columns: this.spec.input.map(({ type }) => constantVector(null, type, 1)) };
    const rows = rowsWhere(buildMatches, NO_MATCH);
    for (let from = 0; from < rows.length; from += BATCH_ROWS) {
      const build = rows.subarray(from, from + BATCH_ROWS);
      yield this.gather(nulls, table.batch, { probe: new Int32Array(build.length), build });
    }
  }

  private noteMatches({ probe, build }: Pairs, matches: Uint8Array, buildMatches: Uint8Array | undefined): void {
    const isSingle = this.spec.type === "single";
    for (let i = 0; i < probe.length; i++) {
      if (isSingle && matches[probe[i]] === MATCH) {
        throw new SparkError(
          "SCALAR_SUBQUERY_TOO_MANY_ROWS",
          "A subquery that is used as a value gave more than one row.",
        );
      }
      matches[probe[i]] = MATCH;
      if (buildMatches) buildMatches[build[i]] = MATCH;
    }
  }

  private *findMatches(batch: Batch, table: BuildTable, ids: Int32Array, matches: Uint8Array): Generator<Batch> {
    if (!this.test) return noteKeyMatches(ids, table.starts, matches);
    for (const cursor = new PairCursor(table, ids); !cursor.isDone;) {
      const [{ probe }, marks] = this.test(batch, table.batch, cursor.next(matches));
      for (let i = 0; i < probe.length; i++) {
        if (marks?.nulls?.[i]) matches[probe[i]] ||= UNKNOWN;
        else if (!marks || marks.data[i]) matches[probe[i]] = MATCH;
      }
      yield { length: 0, columns: [] };
    }
  }

  private byMatches(batch: Batch, table: BuildTable, matches: Uint8Array): Batch {
    const { type } = this.spec;
    const probe = type === "mark" ? rowNumbers(batch.length) : rowsWhere(matches, type === "semi" ? MATCH : NO_MATCH);
    const { length, columns } = this.gather(batch, table.batch, { probe, build: probe });
    if (type !== "mark") return { length, columns };
    const nulls = matches.includes(UNKNOWN) ? matches.map((match) => Number(match === UNKNOWN)) : null;
    const marks: Vector = { kind: "numbers", data: matches.map((match) => Number(match === MATCH)), nulls };
    return { length, columns: [...columns, marks] };
  }
}

function noteKeyMatches(ids: Int32Array, starts: Int32Array, matches: Uint8Array): void {
  for (let row = 0; row < ids.length; row++)
    if (ids[row] !== ABSENT && starts[ids[row] + 1] > starts[ids[row]]) matches[row] = MATCH;
}
