// Installs the packed package beside Zod alone, and compiles a library against it with each supported TypeScript.
// Declarations are emitted, and flintset's own are checked too. Needs the built package and the npm registry.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const VERSIONS = ["5.9", "6.0", "7.0"];
const compilerOptions = {
  strict: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  skipLibCheck: false,
  declaration: true,
  module: "nodenext",
  target: "es2022",
  types: [],
  outDir: "out",
};

const folder = mkdtempSync(join(tmpdir(), "flintset-consumer-"));
const npm = (cwd, ...args) =>
  execFileSync("npm", [...args, "--ignore-scripts", "--loglevel=error"], { cwd, encoding: "utf8" });
try {
  const tarball = npm(".", "pack", "--pack-destination", folder).trim().split("\n").at(-1);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module", private: true }));
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["library.ts"] }));
  cpSync(new URL("consumer/library.ts", import.meta.url), join(folder, "library.ts"));
  const compilers = VERSIONS.map((version) => `ts-${version}@npm:typescript@${version}`);
  npm(folder, "install", "--no-audit", "--no-fund", "--no-bin-links", `./${tarball}`, "zod@4", ...compilers);

  for (const version of VERSIONS) {
    const { status } = spawnSync(process.execPath, [`node_modules/ts-${version}/bin/tsc`], {
      cwd: folder,
      stdio: "inherit",
    });
    console.log(`TypeScript ${version}: ${status === 0 ? "compiles" : "fails"}`);
    if (status !== 0) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
