import { copyBytes, takeEntries, viewOf } from "../../batch/take.js";
import {
  type BytesVector,
  type DictionaryVector,
  type ValueVector,
  type Vector,
  vectorLength,
} from "../../batch/vector.js";
import type { SqlType } from "../../types/sql-type.js";
import { asKeyBytes, hashBytes } from "./hash.js";
import { ABSENT, grownSlots, withRoom } from "./slots.js";

/** With more keys than this, a `Map` of JavaScript strings costs more than hashing their bytes. */
const MAX_REMEMBERED = 1 << 14;

function sameBytes(a: DataView, from: number, to: number, b: DataView, at: number): boolean {
  for (; from + 4 <= to; from += 4, at += 4) if (a.getInt32(from, true) !== b.getInt32(at, true)) return false;
  for (; from < to; from++, at++) if (a.getUint8(from) !== b.getUint8(at)) return false;
  return true;
}

/** Numbers the distinct values of one column that is not numeric, in the order in which they first come. */
export class ByteKeys {
  size = 0;
  private slots: Int32Array = new Int32Array(0);
  private bytes = new Uint8Array(0);
  private ends = new Int32Array(1);
  private nullId = ABSENT;
  private readonly remembered = new Map<unknown, number>();
  /** For each dictionary entry, its id + 2, or 0 until a row has it. */
  private readonly entryIds = new WeakMap<Vector, Int32Array>();

  constructor(private readonly type: SqlType) {}

  get memory(): number {
    return this.slots.byteLength + this.bytes.length + this.ends.byteLength;
  }

  /** The id of each row. Once it has been called without `insert`, nothing more may be inserted. */
  ids(vector: Vector, insert: boolean): Int32Array {
    if (vector.kind === "dictionary") return this.idsOfCodes(vector, insert);
    if (vector.kind === "values" && this.size < MAX_REMEMBERED) return this.idsOfValues(vector, insert);
    return this.idsOfBytes(asKeyBytes(vector as BytesVector | ValueVector, this.type), insert);
  }

  private idsOfCodes({ codes, entries }: DictionaryVector, insert: boolean): Int32Array {
    let known = this.entryIds.get(entries);
    if (!known) this.entryIds.set(entries, (known = new Int32Array(vectorLength(entries))));
    const ids = new Int32Array(codes.length);
    let missed = 0;
    for (let i = 0; i < codes.length; i++) {
      const id = known[codes[i]];
      if (id === 0) missed++;
      ids[i] = id - 2;
    }
    if (missed === 0) return ids;

    const fresh = new Int32Array(missed);
    let count = 0;
    for (let i = 0; i < codes.length; i++) {
      if (known[codes[i]] !== 0) continue;
      known[codes[i]] = 1;
      fresh[count++] = codes[i];
    }
    const rows = fresh.subarray(0, count);
    const found =
      entries.kind === "bytes" ? this.idsOfBytes(entries, insert, rows) : this.ids(takeEntries(entries, rows), insert);
    for (let i = 0; i < count; i++) known[fresh[i]] = found[i] + 2;
    for (let i = 0; i < codes.length; i++) ids[i] = known[codes[i]] - 2;
    return ids;
  }

  private idsOfValues({ data }: ValueVector, insert: boolean): Int32Array {
    const { remembered } = this;
    const ids = new Int32Array(data.length);
    const missed: number[] = [];
    for (let i = 0; i < data.length; i++) {
      const id = remembered.get(data[i]);
      if (id === undefined) missed.push(i);
      else ids[i] = id;
    }
    if (missed.length === 0) return ids;
    const values = missed.map((row) => data[row]);
    const found = this.idsOfBytes(asKeyBytes({ kind: "values", data: values }, this.type), insert);
    for (let i = 0; i < missed.length; i++) {
      ids[missed[i]] = found[i];
      if ((typeof values[i] !== "object" || values[i] === null) && remembered.size < MAX_REMEMBERED)
        remembered.set(values[i], found[i]);
    }
    return ids;
  }

  private idsOfBytes(
    { bytes, offsets, nulls }: BytesVector,
    insert: boolean,
    rows: Int32Array | null = null,
  ): Int32Array {
    const length = rows ? rows.length : offsets.length - 1;
    const slots = (this.slots = grownSlots(this.slots, this.size + (insert ? length : 0) + 1));
    const ends = insert ? (this.ends = withRoom(this.ends, this.size + length + 1)) : this.ends;
    const [source, mask, ids] = [viewOf(bytes), slots.length - 2, new Int32Array(length)];
    let stored = viewOf(this.bytes);
    for (let i = 0; i < length; i++) {
      const row = rows === null ? i : rows[i];
      if (nulls !== null && nulls[row] !== 0) {
        if (this.nullId === ABSENT && insert) ends[(this.nullId = this.size++) + 1] = ends[this.nullId];
        ids[i] = this.nullId;
        continue;
      }
      const from = offsets[row];
      const to = offsets[row + 1];
      const hash = hashBytes(source, from, to);
      let slot = (hash << 1) & mask;
      let id: number;
      for (; (id = slots[slot] - 1) !== ABSENT; slot = (slot + 2) & mask) {
        if (
          slots[slot + 1] === hash &&
          ends[id + 1] - ends[id] === to - from &&
          sameBytes(source, from, to, stored, ends[id])
        )
          break;
      }
      if (id === ABSENT && insert) {
        id = this.size++;
        slots[slot] = id + 1;
        slots[slot + 1] = hash;
        ends[id + 1] = ends[id] + to - from;
        if (ends[id + 1] > this.bytes.length) stored = viewOf((this.bytes = withRoom(this.bytes, ends[id + 1] + 256)));
        copyBytes(source, from, to, stored, ends[id]);
      }
      ids[i] = id;
    }
    return ids;
  }
}
