import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { fileURLToPath } from "node:url";
import { SparkSession } from "../../dist/index.js";

/**
 * Writes the ids 10 to 13 to a path, or runs `sql` in the warehouse there. It dies or meets a full disk at the file
 * system's call number `at`, and otherwise says what came of it.
 */
export async function interruptedWrite({ path, sql, mode, singleFile = false, fault, at }) {
  const spark = SparkSession.builder().master("local[1]").config("spark.sql.warehouse.dir", path).create();
  const rows = spark.range(10, 14).selectExpr("id", "id % 2 AS k");
  const writer = singleFile ? rows.write.option("singleFile", true) : rows.write.partitionBy("k");
  const names = ["writeFileSync", "renameSync", fault === "kill" ? "rmSync" : "mkdirSync"];
  const real = Object.fromEntries(names.map((name) => [name, fs[name]]));
  let calls = 0;
  for (const name of names) {
    fs[name] = (...args) => {
      if (++calls !== at) return real[name](...args);
      if (fault === "kill") process.kill(process.pid, "SIGKILL");
      throw Object.assign(new Error("no space left on device"), { code: "ENOSPC", syscall: name });
    };
  }
  syncBuiltinESMExports();
  try {
    await (sql ? spark.execute(sql) : writer.mode(mode).json(path));
    return calls < at ? "untouched" : "written";
  } catch (error) {
    return error.message;
  } finally {
    Object.assign(fs, real);
    syncBuiltinESMExports();
    await spark.stop();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.log(await interruptedWrite(JSON.parse(process.argv[2])));
