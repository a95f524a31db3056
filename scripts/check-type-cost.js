// Holds the compiler's work on long and wide queries to a budget of instantiations, and reports the time.
// Needs the built declarations.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const PRELUDE = `import { avg, coalesce, count, lit, SparkSession, sum, upper } from "flintset";
import { z } from "zod";
`;
const SESSION = "const spark = SparkSession.builder().getOrCreate();\n";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** 100 columns through 100 steps, in one expression. The last line fails unless the types came through. */
function longChain() {
  const kinds = ["z.int()", "z.string()", "z.number().nullable()", "z.string().optional()"];
  const steps = [
    (i) => `.withColumn("added${i}", (c) => c.c0.plus(${i}))`,
    (i) => `.where((c) => c.added${i - 1}.gt(0).and(c.c1.isNotNull()))`,
    () => `.withColumn("c2", (c) => coalesce(c.c2, lit(0)))`,
    (i) => `.withColumnRenamed("c${i + 1}", "renamed${i}")`,
    () => ".filter((row) => row.c0 > 0)",
    (i) => `.drop("c${i}")`,
    () => ".orderBy((c) => [c.c0.desc(), c.c1])",
    (i) => `.withColumns((c) => ({ c1: upper(c.c1), flag${i}: c.c0.lt(9) }))`,
    (i) => `.na.drop(["c${i}"])`,
    (i) => `.join(spark.emptyDataset(z.object({ c0: z.int(), other${i}: z.string() })), "c0", "left")`,
  ];
  return `${SESSION}const Wide = z.object({ ${times(100, (i) => `c${i}: ${kinds[i % kinds.length]}`).join(", ")} });
const last = spark.emptyDataset(Wide)
${times(100, (i) => steps[i % steps.length](i)).join("\n")};
const row = await last.groupBy("other99").agg((c) => ({ n: count(), total: sum(c.added90), mean: avg(c.c2) })).first();
row satisfies { other99: string | null; n: number; total: number; mean: number };
`;
}

function tenWayJoin() {
  const table = (t) =>
    `spark.emptyDataset(z.object({ id: z.int(), ${times(10, (i) => `t${t}c${i}: z.string()`).join(", ")} }))`;
  return `${SESSION}const row = await ${table(0)}
${times(9, (t) => `.join(${table(t + 1)}, "id", "${["inner", "left", "full"][t % 3]}")`).join("\n")}.first();
row satisfies { id: number; t0c0: string | null; t9c9: string | null };
`;
}

/** A report with CTEs, a join, CASE and a window, over the wide table. */
const typedSql =
  () => `${SESSION}const wide = spark.emptyDataset(z.object({ ${times(100, (i) => `c${i}: z.int()`).join(", ")} }));
const row = await spark.withViews({ wide }).sql(\`
  WITH totals AS (
    SELECT c0, ${times(20, (i) => `sum(CASE WHEN c1 > ${i} THEN c${i + 2} ELSE 0 END) AS total${i}`).join(",\n")}
    FROM wide GROUP BY c0)
  SELECT w.c99, t.*, rank() OVER (ORDER BY total0 DESC) AS place
  FROM wide w LEFT JOIN totals t ON t.c0 = w.c1\`).first();
row satisfies { c99: number; total19: number | null; place: number };
`;

const TSC = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const FLAGS =
  "--ignoreConfig --noEmit --strict --noUncheckedIndexedAccess --exactOptionalPropertyTypes --skipLibCheck --module nodenext --target esnext --types node --extendedDiagnostics".split(
    " ",
  );
/** Processor time, so that other work on the machine does not count. */
const REPORT_TIME = `data:text/javascript,process.on("exit", () => console.log("Processor:", process.cpuUsage().user))`;

/** In a process of its own, as a user's compiler would be. */
function measure(file) {
  const { stdout } = spawnSync(process.execPath, ["--import", REPORT_TIME, TSC, ...FLAGS, file], { encoding: "utf8" });
  const figure = (name) => Number(new RegExp(`^${name}: +(\\d+)`, "m").exec(stdout)[1]);
  return {
    errors: stdout.match(/error TS.*/g) ?? [],
    instantiations: figure("Instantiations"),
    ms: Math.round(figure("Processor") / 1000),
  };
}

const CASES = [
  { name: "imports alone", source: "", budget: 1000 },
  { name: "100 columns, 100 steps", source: longChain(), budget: 550_000 },
  { name: "ten-way join", source: tenWayJoin(), budget: 70_000 },
  { name: "typed SQL", source: typedSql(), budget: 200_000 },
];

// Inside the package, so that "flintset" resolves to it.
const folder = mkdtempSync("type-cost-");
try {
  let baseline;
  for (const { name, source, budget } of CASES) {
    const file = join(folder, "query.ts");
    writeFileSync(file, PRELUDE + source);
    const { errors, instantiations, ms } = measure(file);
    baseline ??= ms;
    console.log(
      `${name}: ${instantiations} instantiations of ${budget}, ${ms} ms (${(ms / baseline).toFixed(1)} times the imports)`,
    );
    if (instantiations > budget) errors.push("That is over its budget.");
    for (const error of errors) console.error(`  ${error}`);
    if (errors.length > 0) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
