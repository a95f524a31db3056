// gRPC's framing and statuses, over one HTTP/2 stream.
import { type ClientHttp2Stream, constants, type IncomingHttpHeaders } from "node:http2";
import { messageOf } from "../../types/errors.js";

export const STATUS = {
  ok: 0,
  unknown: 2,
  permissionDenied: 7,
  tooLarge: 8,
  internal: 13,
  unavailable: 14,
  unauthenticated: 16,
};
/** For an answer that comes from a proxy, and not from gRPC. */
const BY_HTTP_STATUS: Readonly<Partial<Record<string, number>>> = {
  401: STATUS.unauthenticated,
  403: STATUS.permissionDenied,
  ...Object.fromEntries([429, 502, 503, 504].map((code) => [code, STATUS.unavailable])),
};
const PREFIX_BYTES = 5;

export class CallError extends Error {
  constructor(
    readonly code: number,
    message: string,
    /** An encoded `Status` message. */
    readonly details?: Uint8Array,
  ) {
    super(message);
  }
}

export function writeMessage(stream: ClientHttp2Stream, message: Uint8Array): void {
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeUInt32BE(message.length, 1);
  stream.write(prefix);
  stream.write(message);
}

function failureIn(headers: IncomingHttpHeaders): CallError | undefined {
  const [code, message = "", details] = ["grpc-status", "grpc-message", "grpc-status-details-bin"].map(
    (name) => headers[name] as string | undefined,
  );
  if (code === undefined) {
    const http = headers[":status"];
    if (http === undefined || Number(http) === 200)
      return new CallError(STATUS.unavailable, "the connection was closed");
    return new CallError(BY_HTTP_STATUS[String(http)] ?? STATUS.unknown, `HTTP status ${String(http)}`);
  }
  if (Number(code) === STATUS.ok) return undefined;
  const text = message.replace(/(%[\da-f]{2})+/gi, (escapes) =>
    Buffer.from(escapes.replaceAll("%", ""), "hex").toString(),
  );
  return new CallError(Number(code), text, details === undefined ? details : Buffer.from(details, "base64"));
}

/** The stream's messages, read no faster than they are asked for. It throws unless the server says that all went well. */
export async function* readMessages(stream: ClientHttp2Stream, maxBytes: number): AsyncGenerator<Buffer> {
  const headers: IncomingHttpHeaders = {};
  const keep = (more: IncomingHttpHeaders): void => void Object.assign(headers, more);
  stream.on("response", keep).on("trailers", keep);
  let chunks: Buffer[] = [];
  let [held, wanted] = [0, PREFIX_BYTES];
  try {
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      if (!headers["content-type"]?.startsWith("application/grpc")) break;
      chunks.push(chunk);
      for (held += chunk.length; held >= wanted;) {
        const bytes = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
        const size = bytes.readUInt32BE(1);
        if (size > maxBytes)
          throw new CallError(STATUS.tooLarge, `a message of ${size} bytes is over grpc_max_message_size`);
        [chunks, wanted] = [[bytes], PREFIX_BYTES + size];
        if (held < wanted) break;
        const message = bytes.subarray(PREFIX_BYTES, wanted);
        [chunks, held, wanted] = [[bytes.subarray(wanted)], held - wanted, PREFIX_BYTES];
        yield message;
      }
    }
  } catch (error) {
    if (error instanceof CallError) throw error;
    if (!headers["grpc-status"])
      throw new CallError(
        STATUS.unavailable,
        messageOf((error as Error).cause ?? error).trim() || "the connection failed",
      );
  } finally {
    stream.close(constants.NGHTTP2_CANCEL);
  }
  const failure = failureIn(headers);
  if (failure) throw failure;
}
