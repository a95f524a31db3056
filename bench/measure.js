// Measures one engine on one job, in a process of its own: node measure.js JOB ENGINE [QUERY…]
import { JOBS } from "./jobs/index.js";

const [job, engine, ...chosen] = process.argv.slice(2);
// Three runs of Spark would take longer than all else together.
const RUNS = engine === "Spark" ? 1 : 3;

/** Engines differ in how they hand over numbers and dates. */
function plain(value) {
  const text = String(value);
  return value === null ? null : /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) ? Number(text) : text;
}

const results = [];
for (const [index, query] of (await JOBS[job].engines[engine]()).entries()) {
  if (chosen.length > 0 && !chosen.includes(String(index + 1))) continue;
  const rows = (await query()).map((row) => row.map(plain));
  let milliseconds = Infinity;
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    await query();
    milliseconds = Math.min(milliseconds, performance.now() - start);
  }
  results.push({ milliseconds, rows });
}
const report = { results, peakMegabytes: process.resourceUsage().maxRSS / 1024 };
if (process.send) process.send(report, () => process.exit());
else console.log(results.map(({ milliseconds }) => milliseconds.toFixed(0)).join(" "));
