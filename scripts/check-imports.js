// Fails if a folder of src/ imports one that stands after it in this list.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";

const LAYERS = [
  "types",
  "values",
  "batch",
  "codegen",
  "closures",
  "encoders",
  "plan",
  "sql",
  "columns",
  "functions",
  "aggregators",
  "sources",
  "executor",
  "progress",
  "catalog",
  "connect",
  "dataset",
  "integrations",
  "cli",
];

/** Files at the top of src/ are entry points: they may import anything, and no folder may import them. */
function layerOf(path) {
  const [folder, ...rest] = relative("src", path).split(sep);
  if (rest.length === 0) return LAYERS.length;
  if (!LAYERS.includes(folder)) throw new Error(`src/${folder} has no place in scripts/check-imports.js`);
  return LAYERS.indexOf(folder);
}

const files = readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"));
const faults = files.flatMap((name) => {
  const path = join("src", name);
  return ts
    .preProcessFile(readFileSync(path, "utf8"))
    .importedFiles.filter(
      ({ fileName }) => fileName.startsWith(".") && layerOf(join(dirname(path), fileName)) > layerOf(path),
    )
    .map(({ fileName }) => `${path} imports ${fileName}, which is above it`);
});
console.log(faults.length > 0 ? faults.join("\n") : `imports run one way in ${files.length} files`);
process.exitCode = faults.length > 0 ? 1 : 0;
