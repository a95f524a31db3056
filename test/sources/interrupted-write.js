// Writes ids 10 to 13 in a process of its own, whose file system fails at a chosen call. It prints what came of it.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { SparkSession } from "../../dist/index.js";

const { path, mode, singleFile = false, fault, at } = JSON.parse(process.argv[2]);
let calls = 0;

function interrupt(name) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (++calls === at && fault === "kill") process.kill(process.pid, "SIGKILL");
    if (calls === at) throw Object.assign(new Error("no space left on device"), { code: "ENOSPC", syscall: name });
    return real(...args);
  };
}

const spark = SparkSession.builder().master("local[1]").create();
const rows = spark.range(10, 14).selectExpr("id", "id % 2 AS k");
const writer = singleFile ? rows.write.option("singleFile", true) : rows.write.partitionBy("k");
["writeFileSync", "renameSync", ...(fault === "kill" ? ["linkSync", "rmSync"] : ["mkdirSync"])].forEach(interrupt);
syncBuiltinESMExports();
const error = await writer
  .mode(mode)
  .json(path)
  .catch((error) => error);
console.log(error ? error.message : calls < at ? "untouched" : "written");
