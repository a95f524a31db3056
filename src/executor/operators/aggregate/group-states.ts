import { vectorOf } from "../../../batch/build.js";
import { valuesOf } from "../../../batch/read.js";
import { roughListSize } from "../../../batch/size.js";
import type { Batch, NumberVector, Vector } from "../../../batch/vector.js";
import { CodeWriter } from "../../../codegen/code-writer.js";
import { columnRef, type Convert, newAttribute } from "../../../plan/expression.js";
import type { StateFold } from "../../../plan/function-definition.js";
import { DOUBLE, type Field, OBJECT, type SqlType } from "../../../types/sql-type.js";
import type { Value } from "../../../types/value.js";
import { compileProjector } from "../../compile/projector.js";
import { withRoom } from "../../keys/slots.js";
import { type Folding, hasSlots } from "./folds.js";

/** Where each aggregate's state lies: the slots of all are one row of doubles, and each other state is in a list. */
export class StateLayout {
  readonly width: number = 0;
  /** For each aggregate, its offset in the row of slots, or the index of its list. */
  readonly places: number[] = [];
  readonly listed: Folding[] = [];

  constructor(readonly foldings: readonly Folding[]) {
    for (const folding of foldings) {
      this.places.push(hasSlots(folding.fold) ? this.width : this.listed.push(folding) - 1);
      if (hasSlots(folding.fold)) this.width += folding.fold.width;
    }
  }

  /** The columns in which partial states pass between stages. */
  get fields(): Field[] {
    const slots = Array.from({ length: this.width }, () => ({ name: "slot", type: DOUBLE, nullable: false }));
    return [
      ...slots,
      ...this.listed.map(({ user }) => ({ name: "state", type: user?.buffer?.type ?? OBJECT, nullable: true })),
    ];
  }
}

/** Encodes or decodes a column of a user's buffers, which passes any other states on as they are. */
function bufferConverter(
  { user }: Folding,
  direction: "encode" | "decode",
): (vector: Vector, length: number) => Vector {
  const codec = user?.buffer;
  if (!codec) return (vector) => vector;
  const [from, to] = direction === "encode" ? [OBJECT, codec.type] : [codec.type, OBJECT];
  const input = newAttribute({ name: "buffer", type: from, nullable: direction === "decode" });
  const nullable = direction === "encode" && codec.nullable;
  const convert: Convert = {
    kind: "convert",
    direction,
    codec,
    type: to,
    nullable,
    args: [columnRef(input)],
    path: "buffer",
  };
  const project = compileProjector([input], [convert], { partition: 0, isPure: () => false });
  return (vector, length) => project({ length, columns: [vector] }).columns[0];
}

type SlotMerger = (columns: readonly Float64Array[], ids: Int32Array, slots: Float64Array, row: Float64Array) => void;

function compileSlotMerger({ foldings, places, width }: StateLayout): SlotMerger {
  const writer = new CodeWriter();
  const columns = Array.from({ length: width }, (_, slot) => writer.variable(`columns[${slot}]`));
  writer.block("for (let row = 0; row < ids.length; row++)", () => {
    columns.forEach((column, slot) => writer.line(`other[${slot}] = ${column}[row];`));
    for (const [index, { fold }] of foldings.entries()) {
      if (!hasSlots(fold)) continue;
      writer.line(
        `${writer.method(fold, "merge")}(slots, ids[row] * ${width} + ${places[index]}, other, ${places[index]});`,
      );
    }
  });
  return writer.compile(["columns", "ids", "slots", "other"]);
}

/** The states of every aggregate for every group. */
export class GroupStates {
  size = 0;
  slots = new Float64Array(0);
  lists: unknown[][];
  private mergeSlots: SlotMerger | undefined;
  private readonly encoders;
  private readonly decoders;

  constructor(private readonly layout: StateLayout) {
    this.lists = layout.listed.map(() => []);
    this.encoders = layout.listed.map((folding) => bufferConverter(folding, "encode"));
    this.decoders = layout.listed.map((folding) => bufferConverter(folding, "decode"));
  }

  get memory(): number {
    return this.lists.reduce((sum, list) => sum + roughListSize(list), this.slots.byteLength);
  }

  /** Gives new groups their zero states. */
  growTo(size: number): void {
    this.growSlots(size);
    for (const [index, list] of this.lists.entries()) {
      const fold = this.layout.listed[index].fold as StateFold;
      while (list.length < size) list.push(fold.zero());
    }
  }

  clear(): void {
    this.slots.fill(0, 0, this.size * this.layout.width);
    this.lists = this.lists.map(() => []);
    this.size = 0;
  }

  /** Merges partial states, in the columns of the layout, into the groups `ids`, of which there are now `size`. */
  merge({ length, columns }: Batch, ids: Int32Array, size: number): void {
    const { width, listed } = this.layout;
    this.growSlots(size);
    if (width > 0) {
      const slots = columns.slice(0, width).map((vector) => (vector as NumberVector).data as Float64Array);
      (this.mergeSlots ??= compileSlotMerger(this.layout))(slots, ids, this.slots, new Float64Array(width));
    }
    for (const [index, list] of this.lists.entries()) {
      const fold = listed[index].fold as StateFold;
      const states = valuesOf(this.decoders[index](columns[width + index], length), OBJECT);
      for (let row = 0; row < length; row++)
        list[ids[row]] = ids[row] === list.length ? states[row] : fold.merge(list[ids[row]], states[row]);
    }
  }

  partialColumns(from: number, to: number): Vector[] {
    const { slots } = this;
    const { width } = this.layout;
    const columns = Array.from({ length: width }, (_, slot): Vector => {
      const data = new Float64Array(to - from);
      for (let row = 0, at = from * width + slot; row < data.length; row++, at += width) data[row] = slots[at];
      return { kind: "numbers", data, nulls: null };
    });
    const states = this.lists.map((list, index) =>
      this.encoders[index]({ kind: "values", data: list.slice(from, to) as Value[] }, to - from),
    );
    return [...columns, ...states];
  }

  finishedColumns(from: number, to: number, types: readonly SqlType[]): Vector[] {
    const { foldings, places, width } = this.layout;
    return foldings.map(({ fold }, index) => {
      const [values, place] = [new Array<Value>(to - from), places[index]];
      if (hasSlots(fold))
        for (let group = from; group < to; group++)
          values[group - from] = fold.finish(this.slots, group * width + place);
      else for (let group = from; group < to; group++) values[group - from] = fold.finish(this.lists[place][group]);
      return vectorOf(values, types[index]);
    });
  }

  private growSlots(size: number): void {
    this.size = size;
    this.slots = withRoom(this.slots, size * this.layout.width);
  }
}
