import protobuf from "protobufjs";
import { type Message, PROTOCOL } from "./protocol.js";

const { root } = protobuf.parse(PROTOCOL, { keepCase: true });

export const encode = (type: string, message: Message): Uint8Array => root.lookupType(type).encode(message).finish();

/** A message that the protocol here leaves out, since nothing in it is read, gives an empty object. */
export function decode<T>(type: string, bytes: Uint8Array): T {
  const kind = root.lookupType(root.lookup(type) ? type : "Empty");
  return kind.toObject(kind.decode(bytes), { longs: Number }) as T;
}
