// The Java drivers' security properties. Each is honoured or refused, and none is ignored.
import { readFileSync } from "node:fs";
import type { SecureVersion } from "node:tls";
import { SparkError } from "../../types/errors.js";
import { badOption, booleanOption, type Options, textOption } from "../../values/options.js";
import { errorCode } from "../files/errors.js";
import type { Address } from "./url.js";

export type TlsMode = "disable" | "prefer" | "require" | "verify-ca" | "verify-full";

export interface Tls {
  readonly mode: TlsMode;
  /** As `tls.connect` takes them. */
  readonly options: {
    readonly rejectUnauthorized: boolean;
    readonly ca?: string;
    readonly cert?: string;
    readonly key?: string;
    readonly passphrase?: string;
    readonly minVersion?: SecureVersion;
    readonly maxVersion?: SecureVersion;
  };
}

// prettier-ignore
const MODES = new Map<string, TlsMode>(Object.entries({
  disable: "disable", disabled: "disable", allow: "prefer", prefer: "prefer", preferred: "prefer",
  require: "require", required: "require", trust: "require",
  "verify-ca": "verify-ca", "verify-full": "verify-full", "verify-identity": "verify-full",
} as const));

const ABOUT_SECURITY =
  /ssl|tls|cert|trust|keystore|cipher|security|auth|gss|krb|kerberos|jaas|sspi|keytab|principal|channelbinding|socket(?!timeout)|socks|rsa(?!t)|credential|password\d|targetservertype/;

// prettier-ignore
const HONOURED = new Set([
  "sslmode", "ssl", "usessl", "requiressl", "verifyservercertificate", "trustservercertificate",
  "disablesslhostnameverification", "sslrootcert", "serversslcert", "sslca", "sslcert", "sslkey", "sslpassword",
  "tlsversions", "enabledtlsprotocols", "enabledsslprotocolsuites",
]);

/** Values that ask for nothing, or for what is done anyway. */
const HARMLESS = new Map([
  ["channelbinding", /^(disable|prefer)$/i],
  ["gssencmode", /^(disable|allow|prefer)$/i],
  ["targetservertype", /^any$/i],
  ["sslfactory", /^org\.postgresql\.ssl\.(NonValidatingFactory|DefaultJavaSSLFactory|LibPQFactory)$/],
]);

function refusal(what: string, advice: string): SparkError {
  return new SparkError("UNSUPPORTED_FEATURE", `${what} cannot be honoured, so no connection was made. ${advice}`);
}

function refuseUnknown(properties: Options): void {
  for (const [name, value] of Object.entries(properties)) {
    if (!ABOUT_SECURITY.test(name) || HONOURED.has(name) || HARMLESS.get(name)?.test(value)) continue;
    const advice = "Leave it out. TLS is set with sslMode, and PEM files in sslRootCert, sslCert and sslKey.";
    throw refusal(`The connection property ${JSON.stringify(name)}`, advice);
  }
}

/** What the properties from before `sslMode` ask for. */
function olderMode({ vendor, properties }: Address): TlsMode {
  // A name with no value, as in `?ssl`, is true.
  const flag = (name: string): boolean | undefined =>
    textOption(properties, name) === "" || booleanOption(properties, name);
  const uses = flag("useSSL") ?? flag("ssl");
  const verifies = flag("verifyServerCertificate");
  if (!uses && !flag("requireSSL") && (uses === false || !verifies)) return uses === false ? "disable" : "prefer";
  if (verifies) return "verify-ca";
  const trustsAny = flag("trustServerCertificate") || properties.sslfactory?.endsWith("NonValidatingFactory");
  if (trustsAny || verifies === false || (vendor === "mysql" && !flag("ssl"))) return "require";
  return flag("disableSslHostnameVerification") ? "verify-ca" : "verify-full";
}

function modeOf(address: Address, hasAuthority: boolean): TlsMode {
  const named = address.properties.sslmode;
  const mode = named === undefined ? olderMode(address) : MODES.get(named.toLowerCase().replace("_", "-"));
  if (!mode) throw badOption("sslMode", named, "one of disable, prefer, require, verify-ca, verify-full");
  if (hasAuthority && (mode === "prefer" || mode === "require")) return "verify-ca";
  // Without TLS, older releases of mysql2 fetch the server's key to encrypt the password, whatever they are told.
  if (booleanOption(address.properties, "allowPublicKeyRetrieval") !== false) return mode;
  if (mode === "disable") throw refusal("allowPublicKeyRetrieval=false without TLS", "Turn TLS on, or leave it out.");
  return mode === "prefer" ? "require" : mode;
}

/** A property that holds PEM text, or the path of some. */
function pem(properties: Options, ...names: string[]): string | undefined {
  const given = textOption(properties, ...names);
  if (given === undefined || given.includes("-----BEGIN")) return given;
  let reason = "is not in PEM form";
  try {
    const text = readFileSync(given, "utf8");
    if (text.includes("-----BEGIN")) return text;
  } catch (error) {
    reason = `cannot be read (${errorCode(error)})`;
  }
  throw new SparkError("INVALID_OPTIONS", `The file that the option ${names[0]} names ${reason}.`);
}

function versions(properties: Options): Pick<Tls["options"], "minVersion" | "maxVersion"> {
  const given = textOption(properties, "tlsVersions", "enabledTLSProtocols", "enabledSslProtocolSuites");
  if (given === undefined) return {};
  const allowed = (["TLSv1.2", "TLSv1.3"] as const).filter((version) => given.split(/[,;\s]+/).includes(version));
  if (allowed.length === 0) throw badOption("tlsVersions", given, "a list that has TLSv1.2 or TLSv1.3");
  return { minVersion: allowed[0], maxVersion: allowed.at(-1) };
}

export function tlsOf(address: Address): Tls {
  const { properties } = address;
  refuseUnknown(properties);
  const usesSystem = properties.sslrootcert === "system";
  const ca = usesSystem ? undefined : pem(properties, "sslRootCert", "serverSslCert", "sslCa");
  // Anyone can get a certificate from a public authority, so only the name in it proves something.
  const mode = usesSystem ? "verify-full" : modeOf(address, ca !== undefined);
  const options = {
    rejectUnauthorized: mode.startsWith("verify"),
    ca,
    cert: pem(properties, "sslCert"),
    key: pem(properties, "sslKey"),
    passphrase: properties.sslpassword,
    ...versions(properties),
  };
  return { mode, options };
}
