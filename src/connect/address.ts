// Spark Connect's connection strings: sc://host:port/;name=value;name=value
import { SparkError } from "../types/errors.js";

const DEFAULT_PORT = 15002;
const FORM = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?\/?(;.*)?$/i;
const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/i;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const OWN_PARAMETER = /^(token|use_ssl|user_id|user_agent|session_id|grpc_\w+)$/;
const MAX_MESSAGE_BYTES = 128 * 2 ** 20;

export interface Address {
  /** `host:port`, which is safe to print. */
  readonly endpoint: string;
  readonly isLoopback: boolean;
  readonly usesTls: boolean;
  readonly userId?: string;
  readonly userAgent: string;
  readonly sessionId?: string;
  readonly maxMessageBytes: number;
  readonly keepAlive?: { readonly everyMs: number; readonly timeoutMs: number };
  /** The token is among them. A function, so that printing a session does not show them. */
  headers(): readonly (readonly [string, string])[];
}

/** No part of the text is quoted, since any part of a mistyped one could be the token. */
const invalid = (problem: string): SparkError =>
  new SparkError("INVALID_CONNECT_URL", `${problem} The form is sc://host:15002/;name=value;name=value.`);

function parametersOf(text: string): Map<string, string> {
  const pairs = text.split(";").filter(Boolean);
  return new Map(
    pairs.map((pair, index) => {
      const [, name, value] = /^([\w.-]+)=(.+)$/.exec(pair) ?? [];
      if (name === undefined) throw invalid(`Parameter ${index + 1} of the connection string is not name=value.`);
      try {
        return [name.toLowerCase(), decodeURIComponent(value)];
      } catch {
        throw invalid(`Parameter ${index + 1} of the connection string has a % that starts no escape.`);
      }
    }),
  );
}

export function parseAddress(text: string, environment: NodeJS.ProcessEnv = process.env): Address {
  const [, host, port = DEFAULT_PORT, rest = ""] = FORM.exec(text.trim()) ?? [];
  if (host === undefined || Number(port) < 1 || Number(port) > 65535)
    throw invalid("The connection string needs sc://, a host, and at most a port and parameters.");
  const parameters = parametersOf(rest);
  const flag = (name: string): boolean | undefined => {
    const value = parameters.get(name)?.toLowerCase();
    if (value !== undefined && value !== "true" && value !== "false") throw invalid(`${name} must be true or false.`);
    return value === undefined ? undefined : value === "true";
  };
  const count = (name: string, fallback: number): number => {
    const value = parameters.get(name) ?? String(fallback);
    if (!/^[1-9]\d{0,9}$/.test(value)) throw invalid(`${name} must be a whole number above 0.`);
    return Number(value);
  };
  const token = parameters.get("token") ?? (environment.SPARK_CONNECT_AUTHENTICATE_TOKEN || undefined);
  const isLoopback = LOOPBACK.test(host);
  const needsTls = token !== undefined && !isLoopback;
  if (needsTls && flag("use_ssl") === false) throw invalid("A token goes to another host only with use_ssl=true.");
  const sessionId = parameters.get("session_id");
  if (sessionId !== undefined && !UUID.test(sessionId)) throw invalid("session_id must be a UUID.");
  const headers = [...parameters].filter(([name]) => !OWN_PARAMETER.test(name));
  if (token !== undefined) headers.push(["authorization", `Bearer ${token}`]);
  if (headers.some(([name, value]) => name.endsWith("-bin") || !/^[ -~]*$/.test(value)))
    throw invalid("The token and other headers must be printable ASCII text.");
  const keepAlive = {
    everyMs: count("grpc_keepalive_time_ms", 60_000),
    timeoutMs: count("grpc_keepalive_timeout_ms", 20_000),
  };
  return {
    endpoint: `${host}:${Number(port)}`,
    isLoopback,
    usesTls: flag("use_ssl") ?? needsTls,
    userId: parameters.get("user_id"),
    userAgent: parameters.get("user_agent") ?? "flintset",
    sessionId,
    maxMessageBytes: count("grpc_max_message_size", MAX_MESSAGE_BYTES),
    keepAlive: flag("grpc_keepalive_enabled") === false ? undefined : keepAlive,
    headers: () => headers,
  };
}
