import { describe, expect, test } from "vitest";
import { failure, login, testAnyDatabase, texts, useServer } from "./support/database-suite.js";
import { startPostgres, USER } from "./support/databases.js";

const db = useServer(startPostgres);

describe("PostgreSQL's own", () => {
  test("types", async () => {
    const columns = [
      ["bit(1)", "1", "boolean", "true"],
      ["bit(3)", "101", "string", "101"],
      ["numeric", "1.5", "decimal(38,18)", "1.500000000000000000"],
      ["numeric(2,-3)", "12000", "decimal(5,0)", "12000"],
      ["float8", "-Infinity", "double", "-Infinity"],
      ["float4", "NaN", "float", "NaN"],
      ["char(3)", "a", "string", "a  "],
      ["date", "0044-03-15 BC", "date", "-0043-03-15"],
      ["date", "infinity", "date", "9999-12-31"],
      ["timestamptz", "1800-01-01 00:00:00+00", "timestamp", "1800-01-01 00:00:00"],
      ["timestamp", "12345-01-01 00:00:00", "timestamp", "+12345-01-01 00:00:00"],
      ["time", "12:30:00.5", "timestamp", "1970-01-01 12:30:00.5"],
      ["interval", "1 day", "string", "1 day"],
      ["uuid", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", "string", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"],
      ["jsonb", "[9007199254740993]", "string", "[9007199254740993]"],
      ["mood", "glad", "string", "glad"],
      ["positive", "7", "int", "7"],
      ["int8[]", "[0:1]={9007199254740993,NULL}", "array<bigint>", "[9007199254740993, null]"],
      ["text[]", '{"a,\\"}","NULL",""}', "array<string>", '[a,"}, NULL, ]'],
      ["int4[][]", "{{1,2},{3,4}}", "array<array<int>>", "[[1, 2], [3, 4]]"],
      ["numeric(3,1)[]", "{1.5}", "array<decimal(3,1)>", "[1.5]"],
      ["mood[]", "{}", "array<string>", "[]"],
    ];
    await db.server.run(
      "CREATE TYPE mood AS ENUM ('glad')",
      "CREATE DOMAIN positive AS int CHECK (VALUE > 0)",
      `CREATE TABLE kinds (${columns.map(([type], at) => `c${at} ${type}`).join()})`,
      `INSERT INTO kinds VALUES (${columns.map(([, value]) => `'${value}'`).join()})`,
    );
    expect((await db.read("kinds").schema()).simpleString()).toBe(
      `struct<${columns.map(([, , type], at) => `c${at}:${type}`).join()}>`,
    );
    await db.read("kinds").write.mode("append").jdbc(db.server.url, "kinds", login);
    const row = columns.map((column) => column[3]);
    expect(await db.rows("PUBLIC.Kinds")).toEqual([row, row]);
    expect(await db.read("kinds").where("c5 > 1 AND c6 = 'a  ' AND c8 = '9999-12-31' AND c15 = 'glad'").count()).toBe(
      2,
    );
    expect(await db.read("kinds").where("c13 = 'no uuid' AND c15 = 'sad'").count()).toBe(0);
  });

  test("arrays of any value are written", async () => {
    const query = `SELECT array('a"\\\\', NULL, 'NULL') AS s, array(X'415C') AS b, array(array(1), array(2)) AS n,
      array(TIMESTAMP'2024-01-01 00:00:00.000001') AS t, array(true) AS f, array(-0.0D) AS d`;
    await db.write(query, "lists");
    expect(await texts(db.read("lists"))).toEqual(await texts(db.spark.sql(query)));
  });

  test("a computed numeric is rounded to 18 places, and NaN is refused", async () => {
    expect(await db.rows("(SELECT 2 / 3.0 AS x) t")).toEqual([["0.666666666666666667"]]);
    expect((await failure(db.rows("(SELECT 'NaN'::numeric AS x) t"))).message).toMatch(/column x: "NaN" does not fit/);
  });

  test("a filter that the database's encoding cannot hold is tested here", async () => {
    await db.server.run("CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0");
    const url = db.server.url.replace("/shop", "/latin");
    await db.spark.sql("SELECT 'é' AS w").write.jdbc(url, "words", login);
    expect(await texts(db.spark.read.jdbc(url, "words", login).where("w IN ('é', '😀')"))).toEqual([["é"]]);
  });

  test("currentSchema places a table, and an overwrite keeps it where it is", async () => {
    await db.server.run("CREATE SCHEMA sales");
    await db.write("SELECT 1 AS id", '"Totals"', { currentSchema: "sales" });
    await db.write("SELECT 2 AS id", '"Totals"', { currentSchema: "public,sales", mode: "overwrite" });
    expect(await db.server.run('SELECT * FROM sales."Totals"')).toEqual([["2"]]);
  });

  test("a client certificate is sent, over the version of TLS that is asked for", async () => {
    const { stranger } = db.server;
    const options = { sslCert: stranger, sslKey: stranger.replace(/crt$/, "key"), tlsVersions: "TLSv1.2" };
    const own = "(SELECT client_dn, version FROM pg_stat_ssl WHERE pid = pg_backend_pid()) t";
    expect(await db.rows(own, options)).toEqual([["/CN=stranger", "TLSv1.2"]]);
  });

  test("a name that the server would cut is refused", async () => {
    expect((await failure(db.write("SELECT 1 AS id", "n".repeat(64)))).message).toMatch(/63 bytes/);
  });
});

testAnyDatabase(db, {
  tables: "SELECT tablename FROM pg_tables",
  connections: `SELECT COUNT(*) FROM pg_stat_activity WHERE usename = '${USER}'`,
  hasTls: "(SELECT ssl::int FROM pg_stat_ssl WHERE pid = pg_backend_pid()) t",
  sleep: "(SELECT pg_sleep(id)::text AS slept FROM few) t",
  disconnect: () => db.server.run(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = '${USER}'`),
  failsAtThree: "1 / (id - 3)",
});
