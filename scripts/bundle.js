// Bundles each file at the top of src/ as an entry point. A few large files load several times faster than
// hundreds of small ones, and what is imported with import() stays in a chunk that loads on first use.
import { readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist/chunks", { recursive: true, force: true });
await build({
  entryPoints: readdirSync("src")
    .filter((name) => name.endsWith(".ts"))
    .map((name) => `src/${name}`),
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  packages: "external",
  external: ["#flintset-parsers"],
  logLevel: "warning",
});
