// npm run bench -- [JOB…] [--targets-only] [--each]
import { fork } from "node:child_process";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { makeData } from "./data.js";
import { JOBS } from "./jobs/index.js";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { "targets-only": { type: "boolean" }, each: { type: "boolean" } },
});

function measure(job, engine) {
  const child = fork(new URL("measure.js", import.meta.url), [job, engine], {
    stdio: ["ignore", "inherit", "pipe", "ipc"],
  });
  let errors = "";
  child.stderr.on("data", (text) => (errors += text));
  return new Promise((resolve) => {
    child.on("message", resolve);
    child.on("close", () => resolve({ failure: /^\w*Error.*/m.exec(errors)?.[0] ?? errors }));
  });
}

/** Sums of doubles depend on their order, and Spark rounds a decimal quotient to six places. */
const sameValue = (a, b) =>
  a === b || (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= 1e-6 + 1e-9 * Math.abs(a));

function sameRows(a, b) {
  const keyOf = (row) => row.filter((value) => typeof value === "string" || Number.isInteger(value)).join();
  const [left, right] = [a, b].map((rows) => rows.toSorted((x, y) => keyOf(x).localeCompare(keyOf(y))));
  return (
    a.length === b.length &&
    left.every((row, index) => row.every((value, column) => sameValue(value, right[index][column])))
  );
}

const geometricMean = ({ results }) =>
  Math.exp(results.reduce((sum, { milliseconds }) => sum + Math.log(milliseconds), 0) / results.length);

console.log(
  `${cpus()[0].model}, Node.js ${process.version}. Warm, best of three; for several queries, the geometric mean.\n`,
);
console.log(
  "| Job | Engine | Time | Peak memory | flintset's time, as a multiple | Target |\n| --- | --- | --- | --- | --- | --- |",
);
for (const name of positionals.length > 0 ? positionals : Object.keys(JOBS)) {
  const { title, data, engines, targets, hasNoMemory } = JOBS[name];
  for (const file of data) await makeData(file);
  let own;
  for (const engine of Object.keys(engines)) {
    if (options["targets-only"] && own && !(engine in targets)) continue;
    const report = await measure(name, engine);
    if (report.failure !== undefined) {
      if (!own || engine in targets) throw new Error(`${engine} failed on ${name}: ${report.failure}`);
      console.log(`| | ${engine} | not run: ${report.failure} | | | |`);
      continue;
    }
    own ??= report;
    const wrong = report.results.findIndex(({ rows }, index) => !sameRows(rows, own.results[index].rows));
    if (wrong >= 0) throw new Error(`flintset and ${engine} differ on query ${wrong + 1} of ${name}`);
    const ratio = geometricMean(own) / geometricMean(report);
    const memory = hasNoMemory || engine === "Spark" ? "" : `${report.peakMegabytes.toFixed(0)} MB`;
    const target =
      engine in targets ? `${targets[engine].toFixed(2)}, ${ratio <= targets[engine] ? "met" : "missed"}` : "";
    const each = options.each
      ? ` (${report.results.map(({ milliseconds }) => milliseconds.toFixed(0)).join(" ")})`
      : "";
    const cells = [
      report === own ? title : "",
      engine,
      `${geometricMean(report).toFixed(0)} ms${each}`,
      memory,
      report === own ? "" : ratio.toFixed(2),
      target,
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
}
