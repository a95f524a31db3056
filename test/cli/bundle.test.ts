import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { ROOT, scratchFolder } from "./support.js";

const APP = `
import { SparkSession } from "flintset";

async function main() {
  const spark = SparkSession.builder().master("local[2]").config("flintset.parallel.minRows", 0).create();
  const step = 3;
  const multiples = spark.range(3000).filter((n) => n % step === 0);
  const outcome = async (act) => { try { return await act(); } catch (error) { return error.message; } };
  const roundTrip = (compression) => outcome(async () => {
    await multiples.write.mode("overwrite").parquet(compression, { compression });
    return spark.read.parquet(compression).count();
  });
  console.log(JSON.stringify({
    count: await multiples.count(),
    plan: await multiples.explainString("analyze"),
    legacyText: (await spark.read.csv("legacy.csv", { encoding: "windows-1252" }).first()).get(0),
    misuse: await outcome(() => multiples.toDF().where((c) => c.id.gt(1) && c.id.lt(5)).count()),
    snappy: await roundTrip("snappy"),
    zstd: await roundTrip("zstd"),
  }));
}
main();`;

const project = scratchFolder();
mkdirSync(join(project, "node_modules"));
symlinkSync(ROOT, join(project, "node_modules/flintset"), "junction");
writeFileSync(join(project, "app.js"), APP);
const elsewhere = scratchFolder();

function bundleAndRun(format, folder, external) {
  const outfile = join(folder, format === "esm" ? "bundle.mjs" : "bundle.cjs");
  const entryPoints = [join(project, "app.js")];
  buildSync({ entryPoints, outfile, format, external, bundle: true, platform: "node", logLevel: "error" });
  writeFileSync(join(folder, "legacy.csv"), Buffer.from([0x80, 0xe9, 10]));
  return JSON.parse(execFileSync(process.execPath, [outfile], { cwd: folder, encoding: "utf8" }));
}

describe.each(["esm", "cjs"])("an application bundled as %s", (format) => {
  const always = { count: 1000, legacyText: "€é", misuse: expect.stringContaining("a.and(b)"), snappy: 1000 };

  test("runs with no node_modules, and says why it uses one thread", () => {
    expect(bundleAndRun(format, elsewhere, [])).toEqual({
      ...always,
      plan: expect.stringMatching(/threads=1.*bundled without its workers' script/),
      zstd: expect.stringContaining("mark @bokuweb/zstd-wasm as external"),
    });
  });

  test("runs on threads where flintset is external", () => {
    const plan = expect.stringContaining("threads=2");
    expect(bundleAndRun(format, project, ["flintset"])).toEqual({ ...always, plan, zstd: 1000 });
  });
});

test("importing flintset starts nothing, loads no library and changes no global", () => {
  const script = `
    import { createHook } from "node:async_hooks";
    import { createRequire } from "node:module";
    const state = () => JSON.stringify([Reflect.ownKeys(globalThis).map(String), process.eventNames().map(String)]);
    const [before, started] = [state(), new Set()];
    process.stderr; // Newer releases of Node.js open it themselves when node:util is imported.
    createHook({ init: (_, type) => started.add(type) }).enable();
    await import("flintset");
    const running = [...started].filter((type) => /WORKER|Timeout|PROCESS|TCP|PIPE|SIGNAL|INSPECTOR/.test(type));
    const libraries = Object.keys(createRequire(import.meta.url).cache);
    console.log(JSON.stringify({ running, libraries, isSame: state() === before }));`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: project,
    encoding: "utf8",
  });
  expect(JSON.parse(printed)).toEqual({ running: [], libraries: [], isSame: true });
});
