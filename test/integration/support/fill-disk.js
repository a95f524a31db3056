// Writes far more than the given folder has room for, in each way, and prints what came of it.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { SparkSession } from "../../../dist/index.js";

const folder = process.argv[2];
const spark = SparkSession.builder().master("local[2]").config("spark.sql.warehouse.dir", folder).create();
const rows = (count) => spark.range(0, count, 1, 2).selectExpr("sha1(CAST(id AS STRING)) AS text");
const listing = () => readdirSync(folder, { recursive: true });

const outcomes = [];
for (const name of ["csv", "json", "parquet", "singleFile", "table"]) {
  const [path, isTable, singleFile] = [join(folder, name), name === "table", name === "singleFile"];
  const format = isTable || singleFile ? "json" : name;
  const write = (count, mode) => {
    const writer = rows(count).write.format(format).mode(mode);
    return isTable ? writer.saveAsTable("t") : writer.save(path, { singleFile });
  };
  await write(3, "error");
  const before = listing();
  for (const mode of singleFile ? ["overwrite"] : ["overwrite", "append"]) {
    const error = await write(60_000, mode).catch(({ message }) => message);
    const old = isTable ? spark.table("t") : spark.read.format(format).load(path);
    const leftovers = listing().filter((file) => !before.includes(file));
    outcomes.push({ target: `${name} ${mode}`, error, rows: await old.count(), leftovers });
  }
}
await spark.stop();
console.log(JSON.stringify(outcomes));
