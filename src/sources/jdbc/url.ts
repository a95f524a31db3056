import { unescape } from "node:querystring";
import { SparkError } from "../../types/errors.js";
import type { Options } from "../../values/options.js";

export type Vendor = "mysql" | "mariadb" | "postgresql";

export interface Host {
  readonly host: string;
  readonly port: number;
}

/** Where a database is and how to log in. Its properties hold the password, so it is never printed. */
export interface Address {
  readonly vendor: Vendor;
  /** They are tried in order. */
  readonly hosts: readonly Host[];
  readonly database?: string;
  /** The URL's parameters and the options, by names in lower case with no `-` or `_`. */
  readonly properties: Options;
}

const JDBC_URL = /^(?:jdbc:)?(mysql|mariadb|postgres(?:ql)?):(?:\/\/(?:([^/?]*)@)?([^/?]*)\/?)?([^?]*)(?:\?(.*))?$/is;
const HOST = /^(?:\[([\da-f:.]+)\]|([\w.-]*))(?::(\d{1,5}))?$/i;

/** The URL is not quoted, since a malformed one may hold a password anywhere. */
function badUrl(reason: string): SparkError {
  const forms = "jdbc:mysql://, jdbc:mariadb:// or jdbc:postgresql://, and then host:port/database?name=value&…";
  return new SparkError("INVALID_OPTIONS", `The option url ${reason}. Give ${forms}.`);
}

function parseHost(text: string, vendor: Vendor): Host {
  const match = HOST.exec(text);
  const port = Number(match?.[3] ?? (vendor === "postgresql" ? 5432 : 3306));
  if (!match || port > 65535) throw badUrl("has a malformed host or port, or a password that needs percent-encoding");
  return { host: match[1] ?? (match[2] || "localhost"), port };
}

function splitAt(text: string, mark: string): [string, string | undefined] {
  const at = text.indexOf(mark);
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)];
}

function urlProperties(login: string | undefined, query: string): [string, string][] {
  const [user, password] = login === undefined ? [] : splitAt(login, ":");
  // A URL that was copied from an XML file has `&amp;`.
  const parameters = query.split(/&(?:amp;)?/).flatMap((pair) => (pair ? [splitAt(pair, "=")] : []));
  return [["user", user], ["password", password], ...parameters.map(([name, value]) => [name, value ?? ""])].flatMap(
    ([name, value]): [string, string][] => (value === undefined ? [] : [[unescape(name!), unescape(value)]]),
  );
}

export function parseAddress(options: Options): Address {
  const { url, ...given } = options;
  if (url === undefined) throw badUrl("is missing");
  const match = JDBC_URL.exec(url.trim());
  if (!match) throw badUrl("names no database that flintset can reach");
  const [, scheme, login, hosts = "", database, query = ""] = match;
  if (/[;&=@:/]/.test(database)) throw badUrl("has more than a database's name before its ?");
  const vendor = /^postgres/i.test(scheme) ? "postgresql" : (scheme.toLowerCase() as Vendor);
  const [inUrl, inOptions] = [urlProperties(login, query), Object.entries(given)];
  // Where both give a property, each Java driver has its own winner.
  const properties = vendor === "mysql" ? [...inUrl, ...inOptions] : [...inOptions, ...inUrl];
  return {
    vendor,
    hosts: hosts.split(",").map((host) => parseHost(host, vendor)),
    database: unescape(database) || undefined,
    properties: Object.fromEntries(properties.map(([name, value]) => [name.toLowerCase().replace(/[-_]/g, ""), value])),
  };
}

/** The address as errors and plans show it. */
export function addressText({ vendor, hosts, database = "" }: Address): string {
  const places = hosts.map(({ host, port }) => `${host.includes(":") ? `[${host}]` : host}:${port}`);
  return `jdbc:${vendor}://${places.join(",")}/${database}`;
}
