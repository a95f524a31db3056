import { copyBytes, takeEntries, viewOf } from "../../batch/take.js";
import {
  type BytesVector,
  type DictionaryVector,
  type ValueVector,
  type Vector,
  vectorLength,
} from "../../batch/vector.js";
import type { SqlType } from "../../types/sql-type.js";
import { asKeyBytes, hashBytes, mix, spread } from "./hash.js";
import { ABSENT, slotsFor, withRoom } from "./slots.js";

/** With more keys than this, a `Map` of JavaScript strings costs more than hashing their bytes. */
const MAX_REMEMBERED = 1 << 14;

/** V8 makes a string this long by pointing into others, and a `Map` hashes such a string slowly. */
const LEAST_CUT_LENGTH = 13;
const looksCut = ({ data }: ValueVector): boolean =>
  [data[0], data.at(-1)].every((value) => typeof value === "string" && value.length >= LEAST_CUT_LENGTH);

/*
 * A slot is four words. The first is (id + 1) * 16 + the key's length, or 0 if the slot is free, and the others are
 * the key, so that a look-up waits for memory only once. A longer key has the length LONG, and its words are its hash,
 * its real length, and where its bytes are stored.
 */
const INLINE_BYTES = 12;
const LONG = 13;

/** The bits of a word that are a key's, if so many of its bytes are left. */
const bitsOf = (bytes: number): number => (bytes >= 4 ? -1 : bytes <= 0 ? 0 : (1 << (bytes << 3)) - 1);
const hashInline = (a: number, b: number, c: number): number => spread(mix(mix(mix(0, a), b), c));

/** For the last keys of a buffer, past whose end whole words cannot be read. */
function lastWord(bytes: DataView, from: number, to: number): number {
  let word = 0;
  for (let at = Math.min(to, from + 4) - 1; at >= from; at--) word = (word << 8) | bytes.getUint8(at);
  return word;
}

const wordOf = (bytes: DataView, from: number, to: number, isNearEnd: boolean): number =>
  isNearEnd ? lastWord(bytes, from, to) : bytes.getInt32(from, true) & bitsOf(to - from);

function hashKeys(bytes: DataView, offsets: Int32Array, rows: Int32Array | null, length: number): Int32Array {
  const hashes = new Int32Array(length);
  const lastWhole = bytes.byteLength - INLINE_BYTES;
  for (let i = 0; i < length; i++) {
    const row = rows === null ? i : rows[i];
    const from = offsets[row];
    const to = offsets[row + 1];
    const isNearEnd = from > lastWhole;
    hashes[i] =
      to - from > INLINE_BYTES
        ? hashBytes(bytes, from, to)
        : hashInline(
            wordOf(bytes, from, to, isNearEnd),
            wordOf(bytes, from + 4, to, isNearEnd),
            wordOf(bytes, from + 8, to, isNearEnd),
          );
  }
  return hashes;
}

/** In a larger table, look-ups wait for memory. */
const CACHED_BYTES = 1 << 20;

/**
 * Reads each key's slot in a loop with no branches, so that the processor fetches many at once. The look-ups that follow
 * take 0.6 of the time. The result means nothing, and keeps the reads from being left out.
 */
function warm(slots: Int32Array, hashes: Int32Array): number {
  const mask = slots.length - 4;
  let sum = 0;
  for (let i = 0; i < hashes.length; i++) sum |= slots[(hashes[i] << 2) & mask];
  return sum;
}

function grown(old: Int32Array, keys: number): Int32Array {
  if (slotsFor(keys) * 4 <= old.length) return old;
  const slots = new Int32Array(slotsFor(keys) * 4);
  const mask = slots.length - 4;
  for (let from = 0; from < old.length; from += 4) {
    const head = old[from];
    if (head === 0) continue;
    const a = old[from + 1];
    let at = (((head & 15) === LONG ? a : hashInline(a, old[from + 2], old[from + 3])) << 2) & mask;
    while (slots[at] !== 0) at = (at + 4) & mask;
    slots[at] = head;
    slots[at + 1] = a;
    slots[at + 2] = old[from + 2];
    slots[at + 3] = old[from + 3];
  }
  return slots;
}

function sameBytes(a: DataView, from: number, to: number, b: DataView, at: number): boolean {
  for (; from + 4 <= to; from += 4, at += 4) if (a.getInt32(from, true) !== b.getInt32(at, true)) return false;
  for (; from < to; from++, at++) if (a.getUint8(from) !== b.getUint8(at)) return false;
  return true;
}

/** The result is negative if any entry is not yet known. */
function lookUp(known: Int32Array, codes: Int32Array, ids: Int32Array): number {
  let signs = 0;
  for (let i = 0; i < codes.length; i++) {
    const entry = known[codes[i]];
    signs |= entry - 1;
    ids[i] = entry - 2;
  }
  return signs;
}

/** Numbers the distinct values of one column that is not numeric, in the order in which they first come. */
export class ByteKeys {
  size = 0;
  private slots: Int32Array = new Int32Array(0);
  private bytes = new Uint8Array(0);
  private stored = viewOf(this.bytes);
  private byteCount = 0;
  private nullId = ABSENT;
  private readonly remembered = new Map<unknown, number>();
  /** For each dictionary entry, its id + 2, or 0 until a row has it. */
  private readonly entryIds = new WeakMap<Vector, Int32Array>();

  constructor(private readonly type: SqlType) {}

  get memory(): number {
    return this.slots.byteLength + this.bytes.length;
  }

  /** The id of each row. Once it has been called without `insert`, nothing more may be inserted. */
  ids(vector: Vector, insert: boolean): Int32Array {
    if (vector.kind === "dictionary") return this.idsOfCodes(vector, insert);
    if (vector.kind === "values" && this.size < MAX_REMEMBERED && !looksCut(vector))
      return this.idsOfValues(vector, insert);
    return this.idsOfBytes(asKeyBytes(vector as BytesVector | ValueVector, this.type), insert);
  }

  private idsOfCodes({ codes, entries }: DictionaryVector, insert: boolean): Int32Array {
    let known = this.entryIds.get(entries);
    if (!known) this.entryIds.set(entries, (known = new Int32Array(vectorLength(entries))));
    const ids = new Int32Array(codes.length);
    if (lookUp(known, codes, ids) >= 0) return ids;

    const fresh = new Int32Array(codes.length);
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
    lookUp(known, codes, ids);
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
    const slots = (this.slots = grown(this.slots, this.size + (insert ? length : 0)));
    const source = viewOf(bytes);
    const lastWhole = bytes.length - INLINE_BYTES;
    const mask = slots.length - 4;
    // Each row's hash, until its id takes the place.
    const ids = hashKeys(source, offsets, rows, length);
    if (slots.byteLength > CACHED_BYTES) warm(slots, ids);
    for (let i = 0; i < length; i++) {
      const row = rows === null ? i : rows[i];
      if (nulls !== null && nulls[row] !== 0) {
        ids[i] = this.nullId === ABSENT && insert ? (this.nullId = this.size++) : this.nullId;
        continue;
      }
      const from = offsets[row];
      const to = offsets[row + 1];
      const size = to - from;
      if (size > INLINE_BYTES) {
        ids[i] = this.idOfLong(source, from, to, ids[i], insert);
        continue;
      }
      const a = wordOf(source, from, to, from > lastWhole);
      const b = wordOf(source, from + 4, to, from > lastWhole);
      const c = wordOf(source, from + 8, to, from > lastWhole);
      let at = (ids[i] << 2) & mask;
      let head: number;
      while ((head = slots[at]) !== 0) {
        if (slots[at + 3] === c && slots[at + 2] === b && slots[at + 1] === a && (head & 15) === size) break;
        at = (at + 4) & mask;
      }
      ids[i] = head !== 0 ? (head >> 4) - 1 : insert ? this.fill(at, size, a, b, c) : ABSENT;
    }
    return ids;
  }

  private idOfLong(source: DataView, from: number, to: number, hash: number, insert: boolean): number {
    const { slots } = this;
    const mask = slots.length - 4;
    let at = (hash << 2) & mask;
    for (let head: number; (head = slots[at]) !== 0; at = (at + 4) & mask) {
      if (slots[at + 1] !== hash || (head & 15) !== LONG || slots[at + 2] !== to - from) continue;
      if (sameBytes(source, from, to, this.stored, slots[at + 3])) return (head >> 4) - 1;
    }
    if (!insert) return ABSENT;
    const place = this.byteCount;
    this.byteCount += to - from;
    if (this.byteCount > this.bytes.length) this.stored = viewOf((this.bytes = withRoom(this.bytes, this.byteCount)));
    copyBytes(source, from, to, this.stored, place);
    return this.fill(at, LONG, hash, to - from, place);
  }

  private fill(at: number, size: number, a: number, b: number, c: number): number {
    const { slots } = this;
    slots[at] = (++this.size << 4) | size;
    slots[at + 1] = a;
    slots[at + 2] = b;
    slots[at + 3] = c;
    return this.size - 1;
  }
}
