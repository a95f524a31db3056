// Arrow's metadata is in FlatBuffers. The library handles schemas. It takes a stream only whole and trusts the sizes in
// it, so the framing is done here, where every read is checked.
import { viewOf } from "../../batch/take.js";
import { ByteOutput } from "../columnar/byte-output.js";
import { setLong, TWO_32 } from "../columnar/vectors.js";

export const damagedMetadata = (): Error => new Error("its metadata is damaged.");

/** Members go by their place in the table's definition, and a number that is left out is 0. */
export class FlatTable {
  private readonly view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    readonly at: number,
  ) {
    this.view = viewOf(bytes);
  }

  static root(bytes: Uint8Array): FlatTable {
    return new FlatTable(bytes, new FlatTable(bytes, 0).follow(0));
  }

  /** A little-endian integer. Those of 4 and 8 bytes are signed. */
  numberAt(at: number, width: 1 | 2 | 4 | 8): number {
    if (!(at >= 0 && at + width <= this.bytes.length)) throw damagedMetadata();
    if (width === 8) return this.view.getInt32(at + 4, true) * TWO_32 + this.view.getUint32(at, true);
    if (width === 4) return this.view.getInt32(at, true);
    return width === 2 ? this.view.getUint16(at, true) : this.bytes[at];
  }

  private follow(at: number): number {
    return at + this.numberAt(at, 4);
  }

  private find(member: number): number | undefined {
    const layout = this.at - this.numberAt(this.at, 4);
    const entry = 4 + 2 * member;
    const offset = entry < this.numberAt(layout, 2) ? this.numberAt(layout + entry, 2) : 0;
    return offset === 0 ? undefined : this.at + offset;
  }

  number(member: number, width: 1 | 2 | 4 | 8): number {
    const at = this.find(member);
    return at === undefined ? 0 : this.numberAt(at, width);
  }

  table(member: number): FlatTable | undefined {
    const at = this.find(member);
    return at === undefined ? undefined : new FlatTable(this.bytes, this.follow(at));
  }

  /** Where each item of a vector lies. */
  items(member: number, itemBytes: number): number[] {
    const at = this.find(member);
    if (at === undefined) return [];
    const start = this.follow(at) + 4;
    const length = this.numberAt(start - 4, 4);
    if (length < 0 || start + length * itemBytes > this.bytes.length) throw damagedMetadata();
    return Array.from({ length }, (_, i) => start + i * itemBytes);
  }

  tables(member: number): FlatTable[] {
    return this.items(member, 4).map((at) => new FlatTable(this.bytes, this.follow(at)));
  }
}

/** A number, a table to write, a table that is written already, or a vector of structs of 64-bit numbers. */
export type Member =
  number | undefined | readonly Member[] | FlatTable | { readonly structs: readonly (readonly number[])[] };

function padTo(output: ByteOutput, remainder: number): number {
  output.extend((remainder - output.length) & 7);
  return output.length;
}

function appendLong(output: ByteOutput, value: number): void {
  const at = output.extend(8);
  setLong(output.view, at, value);
}

/** Every member gets 8 bytes, which are right for a little-endian number of any width. */
function appendTable(output: ByteOutput, members: readonly Member[]): number {
  const layout = padTo(output, 0);
  const offsets = members.map((member, i) => (member === undefined ? 0 : 8 + 8 * i));
  output.append(new Uint8Array(Uint16Array.of(4 + 2 * members.length, 8 + 8 * members.length, ...offsets).buffer));
  const start = padTo(output, 0);
  appendLong(output, start - layout);
  for (const member of members) appendLong(output, typeof member === "number" ? member : 0);
  members.forEach((member, i) => {
    if (typeof member !== "object") return;
    const target = appendReferenced(output, member);
    output.view.setInt32(start + offsets[i], target - start - offsets[i], true);
  });
  return start;
}

function appendReferenced(output: ByteOutput, member: Extract<Member, object>): number {
  if (member instanceof FlatTable) {
    const start = padTo(output, 0);
    output.append(member.bytes);
    return start + member.at;
  }
  if (!("structs" in member)) return appendTable(output, member);
  const start = padTo(output, 4);
  output.uint32(member.structs.length);
  for (const value of member.structs.flat()) appendLong(output, value);
  return start;
}

/** The length of the result is a multiple of 8. */
export function writeFlatBuffer(root: readonly Member[]): Uint8Array {
  const output = new ByteOutput();
  output.extend(4);
  const start = appendTable(output, root);
  output.view.setInt32(0, start, true);
  padTo(output, 0);
  return output.written();
}
