// ORC's metadata is in Protocol Buffers. Members go by their numbers in orc_proto.proto.
import { viewOf } from "../../batch/take.js";
import type { Whole } from "../../types/value.js";
import { ByteInput, fromZigzag } from "../columnar/byte-input.js";
import { ByteOutput } from "../columnar/byte-output.js";
import { utf8 } from "../columnar/open-file.js";

const Wire = { varint: 0, fixed64: 1, bytes: 2, fixed32: 5 } as const;

export const damagedMetadata = (): Error => new Error("its metadata is damaged.");

/** Messages inside it are decoded when they are asked for. */
export class Message {
  private readonly members = new Map<number, (Whole | Uint8Array)[]>();

  constructor(bytes: Uint8Array) {
    for (const input = new ByteInput(bytes); input.remaining > 0;) {
      const key = input.varint();
      const [id, wire] = [key >>> 3, key & 7];
      if (wire > Wire.bytes && wire !== Wire.fixed32) throw damagedMetadata();
      const value =
        wire === Wire.varint
          ? input.wideVarint()
          : input.take(wire === Wire.bytes ? input.varint() : wire === Wire.fixed64 ? 8 : 4);
      (this.members.get(id) ?? this.members.set(id, []).get(id)!).push(value);
    }
  }

  private whole(id: number): Whole | undefined {
    const value = this.members.get(id)?.at(-1);
    if (typeof value === "object") throw damagedMetadata();
    return value;
  }

  number(id: number): number | undefined {
    const value = this.whole(id);
    return value === undefined ? undefined : Number(value);
  }

  signed(id: number): Whole | undefined {
    const value = this.whole(id);
    return value === undefined ? undefined : fromZigzag(value);
  }

  /** Packed or not. */
  numbers(id: number): number[] {
    return (this.members.get(id) ?? []).flatMap((value) => {
      if (typeof value !== "object") return Number(value);
      const numbers: number[] = [];
      for (const input = new ByteInput(value); input.remaining > 0;) numbers.push(input.varint());
      return numbers;
    });
  }

  allBytes(id: number): Uint8Array[] {
    const values = this.members.get(id) ?? [];
    if (!values.every((value) => typeof value === "object")) throw damagedMetadata();
    return values;
  }

  bytes(id: number): Uint8Array | undefined {
    return this.allBytes(id).at(-1);
  }

  double(id: number): number | undefined {
    const bytes = this.bytes(id);
    return bytes?.length === 8 ? viewOf(bytes).getFloat64(0, true) : undefined;
  }

  text(id: number): string | undefined {
    const bytes = this.bytes(id);
    return bytes && utf8(bytes);
  }

  message(id: number): Message | undefined {
    const bytes = this.bytes(id);
    return bytes && new Message(bytes);
  }

  messages(id: number): Message[] {
    return this.allBytes(id).map((bytes) => new Message(bytes));
  }
}

/** A number is an unsigned integer, and a `Float64Array` holds one double. */
type Member = Whole | string | Uint8Array | Float64Array | Members;
export interface Members {
  readonly [id: number]: Member | readonly Member[] | undefined;
}

function appendMember(output: ByteOutput, id: number, value: Member): void {
  if (typeof value === "number" || typeof value === "bigint") {
    output.varint(8 * id + Wire.varint);
    output.varint(value);
  } else if (value instanceof Float64Array) {
    output.varint(8 * id + Wire.fixed64);
    output.append(new Uint8Array(value.buffer));
  } else {
    const bytes =
      typeof value === "string" ? Buffer.from(value) : value instanceof Uint8Array ? value : writeMessage(value);
    output.varint(8 * id + Wire.bytes);
    output.varint(bytes.length);
    output.append(bytes);
  }
}

export function writeMessage(members: Members): Uint8Array {
  const output = new ByteOutput();
  for (const id of Object.keys(members).map(Number)) {
    for (const value of [members[id] ?? []].flat()) appendMember(output, id, value);
  }
  return output.written();
}
