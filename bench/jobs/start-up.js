// Whole processes, from start to exit.
import { execFileSync } from "node:child_process";
import { dataPath } from "../data.js";

const PROGRAM = `
  import { SparkSession } from ${JSON.stringify(new URL("../../dist/index.js", import.meta.url))};
  const spark = SparkSession.builder().getOrCreate();
  spark.read.json(${JSON.stringify(dataPath("four.json"))}).createOrReplaceTempView("people");
  console.log((await spark.sql("SELECT avg(age) FROM people").first()).get(0));
  await spark.stop();`;

const run = (program) =>
  execFileSync(process.execPath, ["--input-type=module", "--eval", program], { encoding: "utf8" });

export const startUpJobs = {
  "start-up": {
    title: "A whole process that averages a four-row JSON file",
    data: ["four.json"],
    engines: {
      flintset: () => [() => [[Number(run(PROGRAM))]]],
      "empty Node.js": () => [() => (run(""), [[(20 + 21 + 22 + 23) / 4]])],
    },
    targets: { "empty Node.js": 5 },
    hasNoMemory: true,
  },
};
