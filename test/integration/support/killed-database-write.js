// Overwrites a table, and is killed when most of its rows have been sent.
import { SparkSession } from "../../../dist/index.js";

const [url, table, options] = process.argv.slice(2);
const spark = SparkSession.builder().master("local[1]").create();
function* rows() {
  for (let id = 0; id < 30_000; id++) yield { id };
  process.kill(process.pid, "SIGKILL");
}
await spark.createDataFrame(rows, "id INT").write.jdbc(url, table, JSON.parse(options));
