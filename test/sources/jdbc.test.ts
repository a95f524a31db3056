// What needs no server. The rest is in test/integration.
import { describe, expect, test } from "vitest";
import { driverError } from "../../src/sources/jdbc/dialect.js";
import { edgesBetween } from "../../src/sources/jdbc/partitions.js";
import { postgres } from "../../src/sources/jdbc/postgres/dialect.js";
import { tlsOf } from "../../src/sources/jdbc/security.js";
import { parseTableName } from "../../src/sources/jdbc/table-name.js";
import { addressText, parseAddress } from "../../src/sources/jdbc/url.js";

describe("URLs", () => {
  test.each([
    ["jdbc:mysql://127.0.0.1:3307/shop?serverTimezone=CTT&useUnicode=true", "jdbc:mysql://127.0.0.1:3307/shop"],
    ["jdbc:mariadb://a,[::1]:1/", "jdbc:mariadb://a:3306,[::1]:1/"],
    ["jdbc:postgresql:shop", "jdbc:postgresql://localhost:5432/shop"],
    ["postgres://ann:hu@sh@db/my%20shop", "jdbc:postgresql://db:5432/my shop"],
    ["jdbc:mysql://db?password=hu@sh", "jdbc:mysql://db:3306/"],
  ])("%s", (url, shown) => expect(addressText(parseAddress({ url }))).toBe(shown));

  test("properties come from the URL and the options", () => {
    const url = "jdbc:mysql://ann:a%2Fb@db/shop?serverTimezone=GMT%2B8&amp;ssl-mode=REQUIRED&x=a+b=%";
    expect(parseAddress({ url, user: "bo" }).properties).toEqual({
      user: "bo",
      password: "a/b",
      servertimezone: "GMT+8",
      sslmode: "REQUIRED",
      x: "a+b=%",
    });
  });

  test.each([
    "jdbc:oracle:thin:ann/hush@db",
    "jdbc:mysql://db/shop;password=hush",
    "jdbc:mysql://db/shop&password=hush",
    "mysql://ann:hush/x@db/shop",
    "mysql://ann:1/hush@db/shop",
    "mysql://ann:hush?@db/shop",
    "jdbc:mysql:loadbalance://db/shop?password=hush",
    "jdbc:mysql://address=(host=db)(password=hush)/shop",
  ])("%s is refused without being shown", (url) =>
    expect(() => parseAddress({ url })).toThrow(/^\[INVALID_OPTIONS\](?!.*hush)/),
  );
});

describe("security settings", () => {
  const modeOf = (vendor: string, query: string) =>
    tlsOf(parseAddress({ url: `jdbc:${vendor}://db/shop?${query}` })).mode;

  test.each([
    ["mysql", "useServerPrepStmts=true&rewriteBatchedStatements=true&socketTimeout=9&useCursorFetch=true", "prefer"],
    ["mysql", "useSSL=false&allowPublicKeyRetrieval=true", "disable"],
    ["mysql", "useSSL=true", "require"],
    ["mysql", "requireSSL=true&verifyServerCertificate=true", "verify-ca"],
    ["mysql", "sslMode=VERIFY_IDENTITY&useSSL=false", "verify-full"],
    ["mysql", "allowPublicKeyRetrieval=false", "require"],
    ["mariadb", "useSsl=true", "verify-full"],
    ["mariadb", "useSsl=true&trustServerCertificate=true", "require"],
    ["postgresql", "ssl=true", "verify-full"],
    ["postgresql", "ssl", "verify-full"],
    ["postgresql", "ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory", "require"],
    ["postgresql", "sslmode=require&sslrootcert=-----BEGIN", "verify-ca"],
    ["postgresql", "sslrootcert=system&reWriteBatchedInserts=true", "verify-full"],
  ])("%s with %s is %s", (vendor, query, mode) => expect(modeOf(vendor, query)).toBe(mode));

  test.each([
    "trustCertificateKeyStoreUrl=file:store.jks",
    "channel_binding=require",
    "gssEncMode=require",
    "sslfactory=com.example.Pinned",
    "sslMode=sometimes",
    "enabledTLSProtocols=TLSv1",
    "sslMode=disable&allowPublicKeyRetrieval=false",
    "sslRootCert=absent.pem",
  ])("%s is refused", (query) => expect(() => modeOf("mysql", query)).toThrow(/UNSUPPORTED_FEATURE|INVALID_OPTIONS/));
});

test.each([
  ['Shop."Order ""Items"""', ["shop", 'Order "Items"']],
  ["`a.b`", ["a.b"]],
  ["a JOIN b", undefined],
  ["a.", undefined],
])("the table name %s", (text, parts) => expect(parseTableName(text, postgres)).toEqual(parts));

test("partitions have equal strides, with the rest shared between the ends", () => {
  expect(edgesBetween(0n, 100n, 4)).toEqual([25, 50, 75]);
  expect(edgesBetween(0n, 14n, 4)).toEqual([4, 7, 10]);
  expect([edgesBetween(1n, 3n, 9), edgesBetween(5n, 5n, 9)]).toEqual([[2], []]);
  expect(edgesBetween(-(2n ** 63n), 2n ** 63n - 2n, 2)).toEqual([-1]);
});

test("a missing driver's error says what to install", async () => {
  const name = "no-such-driver";
  const cause = await import(name).catch((error) => error);
  expect(driverError("pg", cause)).toMatchObject({ message: expect.stringContaining("npm install pg") });
});
