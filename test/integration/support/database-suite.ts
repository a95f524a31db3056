// What holds on every database.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { type DataFrame, Encoders, lit, SparkSession } from "flintset";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { PASSWORD, type Server, USER } from "./databases.js";

export const login = { user: USER, password: PASSWORD };

/** Each row as Spark's casts to string spell it. */
export async function texts(frame: DataFrame): Promise<unknown[][]> {
  const names = await frame.columns();
  const rows = await frame
    .selectExpr(...names.map((name) => `CAST(\`${name.replaceAll("`", "``")}\` AS STRING)`))
    .collect();
  return rows.map((row) => names.map((_, index) => row.get(index)));
}

export const failure = (action: Promise<unknown>) =>
  action.then(
    () => expect.unreachable("the action did not fail"),
    (error) => error,
  );

export interface Fixture {
  server: Server;
  spark: SparkSession;
  read(table: string, options?: object): DataFrame;
  /** The rows in order of their first column. */
  rows(table: string, options?: object): Promise<unknown[][]>;
  write(query: string, table: string, options?: object): Promise<void>;
}

export function useServer(start: () => Promise<Server>): Fixture {
  const warehouse = mkdtempSync(join(tmpdir(), "flintset-"));
  const db = {
    spark: SparkSession.builder().master("local[2]").config("spark.sql.warehouse.dir", warehouse).create(),
    read: (table, options) => db.spark.read.jdbc(db.server.url, table, { ...login, ...options }),
    async rows(table, options) {
      const frame = db.read(table, options);
      return texts(frame.orderBy(`\`${(await frame.columns())[0].replaceAll("`", "``")}\``));
    },
    write: (query, table, options) => db.spark.sql(query).write.jdbc(db.server.url, table, { ...login, ...options }),
  } as Fixture;
  beforeAll(async () => void (db.server = await start()));
  afterAll(async () => {
    await db.spark.stop();
    await db.server?.stop();
    rmSync(warehouse, { recursive: true });
  });
  return db;
}

export interface Vendor {
  /** Queries for the names of the tables, and for the number of flintset's connections. */
  readonly tables: string;
  readonly connections: string;
  /** A table expression whose one value is 1 where the connection has TLS, and 0 where it has none. */
  readonly hasTls: string;
  readonly sleep: string;
  /** An expression over `id` that fails where it is 3. */
  readonly failsAtThree: string;
  /** Has the server end flintset's connections. */
  disconnect(): Promise<unknown>;
}

export function testAnyDatabase(db: Fixture, vendor: Vendor): void {
  const { spark } = db;
  const leftovers = async () =>
    (await db.server.run(vendor.tables)).flat().filter((name) => name!.startsWith("flintset"));
  const noConnections = () =>
    vi.waitFor(async () => expect(await db.server.run(vendor.connections)).toEqual([["0"]]), 60_000);

  beforeAll(async () => {
    await db.server.run("CREATE TABLE few (id INT PRIMARY KEY)", "INSERT INTO few VALUES (1), (2), (3)");
    await db.write(
      "SELECT CAST(id AS INT) AS id, IF(id % 10 = 0, NULL, CAST(id AS SMALLINT)) AS n, DATE_ADD(DATE'2020-01-01', CAST(id % 400 AS INT)) AS day, TIMESTAMP_SECONDS(1600000000 + id * 1800) AS at FROM range(20000)",
      "numbers",
    );
  });

  describe("values", () => {
    const query = `SELECT * FROM VALUES
      (1, true, 32767S, 9223372036854775807L, CAST(3.4028235E38 AS FLOAT), 0.30000000000000004D, 12345678901234567890.123456789012345678,
        'é😀 \\'"\\\\ ?$1', X'41005C', DATE'1582-10-10', TIMESTAMP'2021-11-07 06:30:00.000001Z', TIMESTAMP_NTZ'2021-03-14 02:30:00.999999'),
      (2, false, -32768S, -9007199254740993L, CAST(1.2345678 AS FLOAT), 4.9E-324D, -0.000000000000000001,
        '', X'', DATE'9999-12-31', TIMESTAMP'2021-11-07 05:30:00Z', TIMESTAMP_NTZ'1000-01-01 00:00:00'),
      (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)
      AS t(id, flag, small, big, f, d, amount, text, bytes, day, at, clock)`;

    test.each(["UTC", "America/New_York"])("come back exactly, in %s", async (zone) => {
      spark.conf.set("spark.sql.session.timeZone", zone);
      try {
        await db.write(query, "trip", { mode: "overwrite" });
        const [given, read] = [spark.sql(query), db.read("trip", { preferTimestampNTZ: true })];
        expect((await read.schema()).simpleString()).toBe((await given.schema()).simpleString());
        expect(await texts(read.orderBy("id"))).toEqual(await texts(given));
      } finally {
        spark.conf.set("spark.sql.session.timeZone", "UTC");
      }
    });

    test("a filter on any of them finds what it finds in memory", async () => {
      await db.write(query, "filtered");
      const literals = {
        id: "2",
        flag: "true",
        small: "-32768S",
        big: "-9007199254740992L",
        f: "CAST(1.2345678 AS FLOAT)",
        d: "0.30000000000000004D",
        amount: "12345678901234567890.123456789012345677",
        text: "'é'",
        bytes: "X'41005C'",
        day: "DATE'1582-10-10'",
        at: "TIMESTAMP'2021-11-07 06:30:00.000001Z'",
        clock: "TIMESTAMP_NTZ'2021-03-14 02:30:00.999999'",
      };
      const table = db.read("filtered", { preferTimestampNTZ: true, sslMode: "disable" });
      const conditions = Object.entries(literals).flatMap(([name, value], at) =>
        [`= ${value}`, `${at % 2 ? "<" : ">"} ${value}`, `IN (${value}, ${value})`].map((check) => `${name} ${check}`),
      );
      const found = (frame: DataFrame) =>
        conditions
          .concat("day IS NULL", "text IS NULL")
          .map((condition) => frame.where(condition).select(lit(condition).as("test"), "id"))
          .reduce((all, rows) => all.union(rows))
          .orderBy("test", "id");
      expect(await texts(found(table))).toEqual(await texts(found(spark.sql(query))));
    });

    test("a schema checks rows and types them", async () => {
      await db.server.run(
        "CREATE TABLE staff (id BIGINT, name VARCHAR(9))",
        "INSERT INTO staff VALUES (1, 'Ann'), (2, NULL)",
      );
      const read = (name) => spark.read.schema(z.object({ id: z.int(), name })).jdbc(db.server.url, "staff", login);
      expect(
        await read(z.string().nullable())
          .filter((row) => row.id > 1)
          .collect(),
      ).toEqual([{ id: 2, name: null }]);
      expect((await failure(read(z.string()).collect())).place.field).toBe("name");
    });

    test("a decimal is never rounded unless customSchema asks", async () => {
      await db.server.run(
        "CREATE TABLE wide (id INT, v DECIMAL(65, 30))",
        "INSERT INTO wide VALUES (1, 1.5), (2, 0.1234567890123456789)",
      );
      expect(await texts(db.read("wide").where("id = 1"))).toEqual([["1", "1.500000000000000000"]]);
      expect((await failure(db.rows("wide"))).message).toMatch(
        /column v: "0\.12345678901234567890+" does not fit.*customSchema/,
      );
      expect(await db.rows("wide", { customSchema: "ID STRING, v DECIMAL(5, 2)" })).toEqual([
        ["1", "1.50"],
        ["2", "0.12"],
      ]);
    });
  });

  describe("reading", () => {
    test("dbtable takes a subquery, and query takes a query", async () => {
      expect(await db.rows("(SELECT id FROM numbers WHERE id < 2) t")).toEqual([["0"], ["1"]]);
      const options = { ...login, url: db.server.url, query: "SELECT COUNT(*) AS n FROM numbers -- all\n;" };
      expect(await texts(spark.read.format("jdbc").options(options).load())).toEqual([["20000"]]);
    });

    test.each([
      { partitionColumn: "N", lowerBound: -50_000, upperBound: 50_000 },
      { partitionColumn: "day", lowerBound: "2020-02-01", upperBound: "2020-09-01" },
      { partitionColumn: "at", lowerBound: "2020-10-01 00:00:00", upperBound: "2021-06-01" },
    ])("partitions by $partitionColumn hold each row once", async (options) => {
      const frame = db.read("numbers", { ...options, numPartitions: 4 });
      expect(await texts(frame.selectExpr("count(*)", "sum(id)"))).toEqual([["20000", String((19_999 * 20_000) / 2)]]);
      expect(await frame.selectExpr("spark_partition_id()").distinct().count()).toBeGreaterThan(1);
    });

    test("partitions are read on workers too", async () => {
      const parallel = SparkSession.builder().master("local[2]").config("flintset.parallel.minRows", 0).create();
      const options = { ...login, partitionColumn: "id", lowerBound: 0, upperBound: 20_000, numPartitions: 4 };
      const sizes = parallel.read
        .jdbc(db.server.url, "numbers", options)
        .selectExpr("spark_partition_id() AS p")
        .groupBy("p")
        .count();
      expect((await texts(sizes)).map(([, count]) => count)).toEqual(["5000", "5000", "5000", "5000"]);
      await parallel.stop();
    });

    test("columns, filters and limits reach the server", async () => {
      await db.server.run(`CREATE VIEW mined AS SELECT id, ${vendor.failsAtThree} AS v FROM few`);
      expect((await failure(db.rows("mined"))).condition).toBe("FAILED_JDBC.UNCLASSIFIED");
      expect(await db.read("mined").select("id").collect()).toHaveLength(3);
      expect(await db.read("mined").where("id < 3").collect()).toHaveLength(2);
      expect(await db.read("mined").limit(2).collect()).toHaveLength(2);
      await failure(db.read("mined", { pushDownPredicate: false }).where("id < 3").collect());
    });

    test("text is compared as Spark does, whatever the collation", async () => {
      await db.write(
        "SELECT * FROM VALUES ('a'), ('A'), ('a '), ('á'), ('B'), ('a%b'), ('a_'), ('x\\' OR \\'1\\'=\\'1') AS t(w)",
        "words",
      );
      const found = async (condition: string) => (await texts(db.read("words").where(condition).orderBy("w"))).flat();
      expect(await found("w = 'a'")).toEqual(["a"]);
      expect(await found("w < 'a'")).toEqual(["A", "B"]);
      expect(await found("w IN ('A', 'á', '\\0')")).toEqual(["A", "á"]);
      expect(await found("startswith(w, 'a%')")).toEqual(["a%b"]);
      expect(await found("w = 'x\\' OR \\'1\\'=\\'1'")).toEqual(["x' OR '1'='1"]);
    });

    test("rows stream, and a reader that leaves lets its connection go", async () => {
      // Four hundred million rows.
      for await (const row of db.read("(SELECT a.id FROM numbers a, numbers b) t").toLocalIterator()) {
        expect(row.get(0)).toBeTypeOf("number");
        break;
      }
      await noConnections();
    });

    test("a signal or queryTimeout stops a wait for the server", async () => {
      const signal = AbortSignal.timeout(300);
      expect(await failure(db.read(vendor.sleep).collect({ signal }))).toBe(signal.reason);
      expect((await failure(db.read(vendor.sleep, { queryTimeout: 1 }).collect())).message).toMatch(
        /did not answer within 1 s/,
      );
    });

    test("a read changes nothing", async () => {
      await failure(db.rows("numbers; DROP TABLE numbers; SELECT * FROM few"));
      expect(await db.read("numbers").count()).toBe(20_000);
      expect((await failure(db.rows("absent"))).condition).toBe("TABLE_OR_VIEW_NOT_FOUND");
    });
  });

  describe("writing", () => {
    test("each mode does what it says", async () => {
      await db.write("SELECT 1 AS a, 'x' AS b", "modes");
      expect((await failure(db.write("SELECT 9 AS a", "modes"))).condition).toBe("TABLE_OR_VIEW_ALREADY_EXISTS");
      await db.write("SELECT 9 AS a", "modes", { mode: "ignore" });
      await db.write("SELECT 'y' AS B, 2 AS A", "modes", { mode: "append" });
      expect((await failure(db.write("SELECT 3 AS c", "modes", { mode: "append" }))).condition).toBe(
        "COLUMN_NOT_DEFINED_IN_TABLE",
      );
      expect(await db.server.run("SELECT * FROM modes ORDER BY a")).toEqual([
        ["1", "x"],
        ["2", "y"],
      ]);
      await db.write("SELECT 5 AS c", "modes", { mode: "overwrite", tableComment: "it's a \\" });
      expect(await db.server.run("SELECT c FROM modes")).toEqual([["5"]]);
    });

    test("truncate keeps the table's definition", async () => {
      await db.server.run(
        "CREATE TABLE kept (id INT PRIMARY KEY, note VARCHAR(5) DEFAULT 'none')",
        "INSERT INTO kept VALUES (1, 'a')",
      );
      await db.write("SELECT 1 AS id", "kept", { mode: "overwrite", truncate: true });
      expect(await db.server.run("SELECT * FROM kept")).toEqual([["1", "none"]]);
    });

    const WAYS = [{ mode: "append" }, { mode: "overwrite" }, { mode: "overwrite", truncate: true }];
    const oldTable = (name: string) =>
      db.server.run(`DROP TABLE IF EXISTS ${name}`, `CREATE TABLE ${name} (id INT)`, `INSERT INTO ${name} VALUES (-1)`);

    test.each(WAYS)("a query can read the table that it writes: %j", async (options) => {
      await oldTable("own");
      await db
        .read("own")
        .selectExpr("id - 1 AS id")
        .write.jdbc(db.server.url, "own", { ...login, ...options });
      expect((await db.rows("own")).flat()).toEqual(options.mode === "append" ? ["-2", "-1"] : ["-2"]);
    });

    test.each(WAYS)("a throw, an abort or SIGKILL leaves the old rows: %j", async (options) => {
      await oldTable("safe");
      const write = (atEnd: () => void, signal?: AbortSignal) => {
        function* rows() {
          for (let id = 0; id < 20_000; id++) yield { id };
          atEnd();
        }
        return failure(
          spark.createDataFrame(rows, "id INT").write.jdbc(db.server.url, "safe", { ...login, ...options, signal }),
        );
      };
      expect(inspect(await write(() => expect.unreachable("boom")))).toContain("boom");
      const controller = new AbortController();
      expect(await write(() => controller.abort(), controller.signal)).toBe(controller.signal.reason);
      expect(await leftovers()).toEqual([]);

      const script = fileURLToPath(new URL("killed-database-write.js", import.meta.url));
      const child = spawnSync(process.execPath, [
        script,
        db.server.url,
        "safe",
        JSON.stringify({ ...login, ...options }),
      ]);
      expect(child.signal).toBe("SIGKILL");
      await noConnections();
      expect(await db.server.run("SELECT * FROM safe")).toEqual([["-1"]]);
      // The server frees a dead connection's locks a moment after it stops listing it.
      await vi.waitFor(async () => {
        await db.write("SELECT 1 AS id", "safe", options);
        expect(await leftovers()).toEqual([]);
      }, 60_000);
    });

    test("a value that does not fit is refused, and no table appears", async () => {
      const options = { createTableColumnTypes: "w VARCHAR(3)", batchsize: 1 };
      expect(
        (await failure(db.write("SELECT * FROM VALUES ('abc'), ('abcd') AS t(w)", "narrow", options))).message,
      ).toMatch(/too long/);
      expect((await db.server.run(vendor.tables)).flat()).not.toContain("narrow");
      expect((await failure(db.write("SELECT map(1, 2) AS m", "narrow"))).condition).toBe(
        "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
      );
    });

    test.each(WAYS.slice(1))("a table that another refers to is not emptied: %j", async (options) => {
      await db.server.run(
        "DROP TABLE IF EXISTS child, parent",
        "CREATE TABLE parent (id INT PRIMARY KEY)",
        "CREATE TABLE child (id INT, FOREIGN KEY (id) REFERENCES parent (id) ON DELETE CASCADE)",
        "INSERT INTO parent VALUES (1)",
        "INSERT INTO child VALUES (1)",
      );
      await failure(db.write("SELECT 2 AS id", "parent", options));
      expect(await db.server.run("SELECT * FROM parent, child")).toEqual([["1", "1"]]);
    });

    test.each(["order", "odd name", 'x"`; DROP TABLE modes; --', "größe"])("%s is only a name", async (table) => {
      await db.write('SELECT 1 AS `select`, 2 AS `a"b``c ?`', table);
      expect((await db.server.run(vendor.tables)).flat()).toContain(table);
      expect(await texts(db.read(table).where('`a"b``c ?` = 2'))).toEqual([["1", "2"]]);
    });

    test("wide rows and long values are split into statements that the server takes", async () => {
      await db.write(
        `SELECT ${Array.from({ length: 100 }, (_, at) => `id AS c${at}`).join()} FROM range(1000)`,
        "broad",
      );
      await db.write("SELECT repeat('x', 500000) AS s FROM range(40)", "tall");
      expect(await db.server.run("SELECT SUM(c99) FROM broad")).toEqual([["499500"]]);
      expect(await texts(db.read("tall").selectExpr("sum(length(s))"))).toEqual([["20000000"]]);
    });

    test("a typed Dataset is written by its columns", async () => {
      await spark
        .createDataset(["a"], Encoders.string)
        .write.format("jdbc")
        .options({ ...login, url: db.server.url, dbtable: "typed" })
        .save();
      expect(await db.server.run("SELECT value FROM typed")).toEqual([["a"]]);
    });

    test.each(["TEMPORARY VIEW", "TABLE"])("SQL reads and writes through a %s", async (kind) => {
      await db.server.run("DROP TABLE IF EXISTS linked", "CREATE TABLE linked (id INT PRIMARY KEY)");
      await spark.execute(`CREATE ${kind} link USING org.apache.spark.sql.jdbc
        OPTIONS (url '${db.server.url}', dbtable 'linked', user '${USER}', password '${PASSWORD}');
        INSERT INTO link VALUES (1); INSERT OVERWRITE link SELECT id + 1 FROM link; INSERT INTO link VALUES (3)`);
      expect(await texts(spark.sql("SELECT * FROM link ORDER BY id"))).toEqual([["2"], ["3"]]);
      expect(inspect(await failure(spark.execute("INSERT INTO link VALUES (3)")))).toMatch(/duplicate/i);
      for (const command of ["DESCRIBE EXTENDED link", "EXPLAIN SELECT * FROM link"]) {
        expect(JSON.stringify(await texts(spark.sql(command)))).not.toContain("s3cret");
      }
      await spark.execute(`DROP ${kind.split(" ").at(-1)} link`);
      expect(await db.server.run("SELECT COUNT(*) FROM linked")).toEqual([["2"]]);
    });
  });

  describe("connecting", () => {
    const tls = async (parameters: string, url = db.server.url) =>
      (await texts(spark.read.jdbc(`${url}?${parameters}`, vendor.hasTls, login)))[0][0];

    test("the login can be in the URL, and no password is ever shown", async () => {
      const url = `${db.server.url}?user=${USER}&password=${encodeURIComponent(PASSWORD)}`;
      expect(await spark.read.jdbc(url, "few").count()).toBe(3);
      expect(await spark.read.jdbc(url, "few").explainString()).not.toContain("s3cret");
      const error = await failure(spark.read.jdbc(`${url}x`, "few").count());
      expect(error.condition).toBe("FAILED_JDBC.CONNECTION");
      expect(inspect(error, { depth: 9 })).not.toContain("s3cret");
    });

    test("certificates are checked as far as the URL asks", async () => {
      const { certificate, stranger, url } = db.server;
      const byName = url.replace("127.0.0.1", "localhost");
      expect([await tls(""), await tls("sslMode=require"), await tls("sslMode=disable")]).toEqual(["1", "1", "0"]);
      expect(await tls(`sslMode=verify-full&sslRootCert=${certificate}`)).toBe("1");
      expect(await tls(`sslMode=verify-ca&sslRootCert=${certificate}`, byName)).toBe("1");
      expect((await failure(tls(`sslMode=verify-full&sslRootCert=${certificate}`, byName))).message).toMatch(
        /does not match/,
      );
      expect((await failure(tls(`sslMode=verify-ca&sslRootCert=${stranger}`))).message).toMatch(/self.signed/);
      expect((await failure(tls("sslMode=verify-full"))).message).toMatch(/self.signed/);
    });

    test("a lost connection is an error, and TLS that is required is never given up", async () => {
      const rows = db.read("(SELECT a.id FROM numbers a, numbers b) t").toLocalIterator()[Symbol.asyncIterator]();
      await rows.next();
      const drain = async () => {
        while (!(await rows.next()).done);
      };
      const [error] = await Promise.all([failure(drain()), vendor.disconnect()]);
      expect(error.condition).toBe("FAILED_JDBC.UNCLASSIFIED");
      await db.server.restart(false);
      expect(await tls("allowPublicKeyRetrieval=true")).toBe("0");
      for (const asked of ["sslMode=require", "useSSL=true", "ssl=true"]) {
        expect((await failure(tls(asked))).condition).toBe("FAILED_JDBC.CONNECTION");
      }
    });
  });
}
