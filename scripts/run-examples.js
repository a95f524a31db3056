// Compiles and runs the examples in the given files and folders, or in all that have any. It needs a build.
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { compileExamples } from "./examples/compile.js";
import { findExamples } from "./examples/find.js";
import { runExample } from "./examples/run.js";

const FOLDER = ".examples";
const given = process.argv.slice(2);
const paths = given.length > 0 ? given : ["README.md", "docs", "src"].filter(existsSync);

rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER);
const examples = compileExamples(findExamples(paths), FOLDER);

let failed = 0;
for (const example of examples) {
  const faults = example.faults.length === 0 && example.runs ? await runExample(example) : example.faults;
  for (const { line, message } of faults) console.error(`${example.file}:${line}: ${message}\n`);
  if (faults.length > 0) failed++;
}
rmSync(FOLDER, { recursive: true });

const compiledOnly = examples.filter(({ runs }) => !runs).length;
console.log(`${examples.length} examples, of which ${compiledOnly} are only compiled: ${failed} failed`);
// An example that did not end would keep the process alive.
process.exit(failed > 0 ? 1 : 0);
