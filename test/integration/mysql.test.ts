import { describe, expect, test } from "vitest";
import { failure, login, testAnyDatabase, texts, useServer } from "./support/database-suite.js";
import { startMysql, USER } from "./support/databases.js";

// The same tests run on MySQL itself where this names its server.
const db = useServer(() => startMysql(process.env.FLINTSET_TEST_MYSQLD));

describe("MySQL's own", () => {
  test("types", async () => {
    const columns = [
      ["TINYINT(1)", "2", "boolean", "true"],
      ["BIT(1)", "0", "boolean", "false"],
      ["BIT(16)", "0x4142", "binary", "AB"],
      ["TINYINT", "-128", "tinyint", "-128"],
      ["TINYINT UNSIGNED", "255", "smallint", "255"],
      ["SMALLINT UNSIGNED", "65535", "int", "65535"],
      ["MEDIUMINT", "-8388608", "int", "-8388608"],
      ["INT UNSIGNED", "4294967295", "bigint", "4294967295"],
      ["BIGINT UNSIGNED", "18446744073709551615", "decimal(20,0)", "18446744073709551615"],
      ["BIGINT", "-9223372036854775808", "bigint", "-9223372036854775808"],
      ["DECIMAL(5,2) UNSIGNED", "999.99", "decimal(5,2)", "999.99"],
      ["DECIMAL(2,2)", "-0.99", "decimal(2,2)", "-0.99"],
      ["DECIMAL(40,0)", "7", "decimal(38,0)", "7"],
      ["YEAR", "2024", "date", "2024-01-01"],
      ["TIME(3)", "'25:00:01.5'", "timestamp", "1970-01-02 01:00:01.5"],
      ["DATETIME", "'2024-02-29 12:00:00'", "timestamp", "2024-02-29 12:00:00"],
      // The server's zone is -03:00.
      ["TIMESTAMP(2) NULL", "'2024-02-29 12:00:00.25'", "timestamp", "2024-02-29 15:00:00.25"],
      ["JSON", "'[9007199254740993]'", "string", "[9007199254740993]"],
      ["ENUM('x', 'y')", "'y'", "string", "y"],
      ["SET('x', 'y')", "'x,y'", "string", "x,y"],
      ["VARCHAR(3) CHARACTER SET gbk", "'中文'", "string", "中文"],
      ["TEXT CHARACTER SET latin1 COLLATE latin1_bin", "'€'", "string", "€"],
      ["VARBINARY(3)", "'abc'", "binary", "abc"],
    ];
    await db.server.run(
      `CREATE TABLE kinds (${columns.map(([type], at) => `c${at} ${type}`).join()})`,
      `INSERT INTO kinds VALUES (${columns.map(([, value]) => value).join()})`,
    );
    expect((await db.read("kinds").schema()).simpleString()).toBe(
      `struct<${columns.map(([, , type], at) => `c${at}:${type}`).join()}>`,
    );
    expect(await db.rows("shop.kinds")).toEqual([columns.map((column) => column[3])]);
    expect(
      await db.read("kinds").where("c0 = true AND c18 = 'y' AND c20 = '中文' AND c8 > 18446744073709551614").count(),
    ).toBe(1);
    expect(await db.read("kinds").where("c21 IN ('€', '😀')").count()).toBe(1);
    expect((await db.rows("kinds", { tinyInt1isBit: false }))[0][0]).toBe("2");
  });

  test("serverTimezone is the zone of DATETIME, and moves no TIMESTAMP", async () => {
    const url = `${db.server.url}?serverTimezone=CTT&useUnicode=true&characterEncoding=UTF8`;
    await db.server.run("CREATE TABLE zoned (clock DATETIME, at TIMESTAMP NULL)");
    await db.spark
      .sql("SELECT TIMESTAMP'2024-01-01 00:00:00' AS clock, TIMESTAMP'2024-01-01 00:00:00' AS at")
      .write.mode("append")
      .jdbc(url, "zoned", login);
    expect(await db.server.run("SELECT clock, UNIX_TIMESTAMP(at) FROM zoned")).toEqual([
      ["2024-01-01 08:00:00", String(Date.UTC(2024, 0) / 1000)],
    ]);
    const found = db.spark.read.jdbc(url, "zoned", login).where("clock = '2024-01-01' AND at = '2024-01-01'");
    expect(await texts(found)).toEqual([["2024-01-01 00:00:00", "2024-01-01 00:00:00"]]);
  });

  test("a zero date is an error or a null, as the URL says", async () => {
    await db.server.run(
      "CREATE TABLE zeros (day DATE, at TIMESTAMP NULL)",
      "INSERT INTO zeros VALUES ('0000-00-00', '0000-00-00')",
    );
    for (const name of ["day", "at"]) {
      expect((await failure(db.read("zeros").select(name).collect())).message).toMatch(
        /0000-00-00.*zeroDateTimeBehavior/,
      );
    }
    expect(
      await texts(db.read("zeros", { zeroDateTimeBehavior: "convertToNull" }).where("day IS NULL AND at IS NULL")),
    ).toEqual([[null, null]]);
  });

  test("a client certificate is sent", async () => {
    await db.server.run("CREATE USER badge IDENTIFIED BY 'x' REQUIRE X509", "GRANT SELECT ON shop.* TO badge");
    const [badge, { stranger }] = [{ user: "badge", password: "x" }, db.server];
    expect((await failure(db.read("few", badge).count())).message).toMatch(/Access denied/);
    expect(await db.read("few", { ...badge, sslCert: stranger, sslKey: stranger.replace(/crt$/, "key") }).count()).toBe(
      3,
    );
  });

  test("what it cannot hold is refused", async () => {
    expect((await failure(db.write("SELECT double('NaN') AS x", "unfit"))).message).toMatch(/`x` cannot hold NaN/);
    const early = "SELECT TIMESTAMP'1960-01-01 00:00:00' AS x";
    expect((await failure(db.write(early, "unfit"))).message).toMatch(/createTableColumnTypes/);
    await db.write(early, "unfit", { createTableColumnTypes: "x TIMESTAMP_NTZ" });
    expect(await db.rows("unfit")).toEqual([["1960-01-01 00:00:00"]]);
  });

  test("a table that cannot roll back is truncated by renaming, and appended to only on request", async () => {
    await db.server.run("CREATE TABLE plain (id INT PRIMARY KEY) ENGINE = MyISAM", "INSERT INTO plain VALUES (1)");
    const truncating = { mode: "overwrite", truncate: true };
    await failure(db.write("SELECT 5 AS id FROM range(2)", "plain", truncating));
    expect((await failure(db.write("SELECT 2 AS id", "plain", { mode: "append" }))).message).toMatch(/isolationLevel/);
    expect(await db.rows("plain")).toEqual([["1"]]);
    await db.write("SELECT 3 AS id", "plain", truncating);
    await db.write("SELECT 4 AS id", "plain", { mode: "append", isolationLevel: "NONE" });
    expect(await db.rows("plain")).toEqual([["3"], ["4"]]);
  });
});

testAnyDatabase(db, {
  tables: "SHOW TABLES",
  connections: `SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE USER = '${USER}'`,
  hasTls: `(SELECT VARIABLE_VALUE <> '' AS tls FROM ${process.env.FLINTSET_TEST_MYSQLD ? "performance_schema.session_status" : "information_schema.SESSION_STATUS"} WHERE VARIABLE_NAME = 'Ssl_cipher') t`,
  sleep: "(SELECT SLEEP(id) AS slept FROM few) t",
  async disconnect() {
    const ids = await db.server.run(`SELECT ID FROM information_schema.PROCESSLIST WHERE USER = '${USER}'`);
    await db.server.run(...ids.map(([id]) => `KILL ${id}`));
  },
  failsAtThree: "9223372036854775805 + id",
});
