import { once } from "node:events";
import {
  createSecureServer,
  createServer,
  type Http2Session,
  type IncomingHttpHeaders,
  type ServerHttp2Stream,
} from "node:http2";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { decode, encode } from "../../src/connect/client/messages.js";

export interface Call {
  readonly method: string;
  readonly headers: IncomingHttpHeaders;
  readonly request: Record<string, unknown>;
  /** Sends one response of a stream. */
  send(type: string, message: Record<string, unknown>): Promise<void>;
  end(status?: number, message?: string, details?: Uint8Array): void;
  /** Drops the whole connection. */
  cut(): void;
}

/** A gRPC server on loopback, for one test, that answers as the handler says. */
export async function mockServer(handle: (call: Call) => unknown, tls?: { key: Buffer; cert: Buffer }) {
  const server = tls ? createSecureServer(tls) : createServer();
  const [calls, sessions]: [Call[], Http2Session[]] = [[], []];
  server.on("session", (session: Http2Session) => sessions.push(session.on("error", () => undefined)));
  server.on("stream", async (stream: ServerHttp2Stream, headers: IncomingHttpHeaders) => {
    const chunks: Buffer[] = [];
    stream.on("error", () => undefined).on("data", (chunk: Buffer) => chunks.push(chunk));
    await new Promise((ended) => stream.on("end", ended));
    if (stream.destroyed) return;
    const method = headers[":path"]!.split("/").at(-1)!;
    stream.respond({ ":status": 200, "content-type": "application/grpc" }, { waitForTrailers: true });
    const call: Call = {
      method,
      headers,
      request: decode(`${method}Request`, Buffer.concat(chunks).subarray(5)),
      send(type, message) {
        const [prefix, bytes] = [Buffer.alloc(5), encode(type, message)];
        prefix.writeUInt32BE(bytes.length, 1);
        return new Promise((sent) => stream.write(Buffer.concat([prefix, bytes]), () => sent()));
      },
      end(status = 0, message = "", details) {
        const extra = details && { "grpc-status-details-bin": Buffer.from(details).toString("base64") };
        stream.once("wantTrailers", () =>
          stream.sendTrailers({ "grpc-status": status, "grpc-message": encodeURIComponent(message), ...extra }),
        );
        stream.end();
      },
      cut: () => stream.session!.destroy(),
    };
    calls.push(call);
    await handle(call);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => (
    sessions.forEach((session) => session.destroy()),
    new Promise<void>((closed) => server.close(() => closed()))
  );
  onTestFinished(close);
  return { url: `sc://127.0.0.1:${(server.address() as AddressInfo).port}`, calls, close };
}

export async function answer(call: Call): Promise<void> {
  await (call.method === "Config" ? call.send("ConfigResponse", { serverSessionId: "s" }) : call.send("Empty", {}));
  call.end();
}
