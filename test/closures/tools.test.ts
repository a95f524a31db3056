import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import ts from "typescript";
import { afterAll, beforeAll, expect, test } from "vitest";
import * as closures from "../../src/closures/index.js";
import { faultsOf } from "./run-cases.js";

// Inside the project, so that the built module finds its dependencies.
mkdirSync("coverage", { recursive: true });
const scratch = mkdtempSync(resolve("coverage/closures-"));
const library = pathToFileURL(join(scratch, "closures.mjs")).href;
const FILES = ["main", "run-cases", "cases", "imported"];
const MAIN = "test/closures/main.js";

const bundle = (entry: string, name: string, options: object = {}) =>
  build({
    entryPoints: [entry],
    outfile: join(scratch, name),
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
    ...options,
  });

const faults = (args: string[], env: object = {}): unknown =>
  JSON.parse(execFileSync(process.execPath, [...args, library], { encoding: "utf8", env: { ...process.env, ...env } }));

function copyCases(folder: string, extension: string, type: string, change: (text: string) => string): string {
  mkdirSync(join(scratch, folder));
  writeFileSync(join(scratch, folder, "package.json"), JSON.stringify({ type }));
  for (const name of FILES)
    writeFileSync(join(scratch, folder, name + extension), change(readFileSync(`test/closures/${name}.js`, "utf8")));
  return join(scratch, folder, `main${extension}`);
}

beforeAll(() => bundle("src/closures/index.ts", "closures.mjs"));
afterAll(() => rmSync(scratch, { recursive: true }));

test("under Vitest", async () => expect(await faultsOf(closures, library)).toEqual([]));

test("under plain Node.js", () => expect(faults([MAIN])).toEqual([]));

test("under V8 coverage", () => expect(faults([MAIN], { NODE_V8_COVERAGE: join(scratch, "v8") })).toEqual([]));

test.each(["module", "commonjs"])("under tsx, as %s", (type) => {
  expect(faults(["--import", "tsx", copyCases(type, ".ts", type, (text) => text)])).toEqual([]);
});

test("as TypeScript's CommonJS output", () => {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
  const main = copyCases("tsc", ".js", "commonjs", (text) =>
    text.includes("process.argv")
      ? text.replace(/import (\{.*\}) from (".*");/, "const $1 = require($2);")
      : ts.transpileModule(text, { compilerOptions }).outputText,
  );
  expect(faults([main])).toEqual([]);
});

test("as an esbuild bundle", async () => {
  await bundle(MAIN, "bundle.cjs", { format: "cjs", keepNames: true, minifySyntax: true });
  expect(faults([join(scratch, "bundle.cjs")])).toEqual([]);
});
