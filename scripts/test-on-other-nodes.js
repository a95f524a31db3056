// Runs the tests on the other releases of Node.js that are supported, which the npm package `node` supplies.
// Arguments go to Vitest. It needs a build and the npm registry.
import { spawnSync } from "node:child_process";

for (const release of ["22", "latest"]) {
  const node = (...args) =>
    spawnSync("npm", ["exec", "--yes", `--package=node@${release}`, "--", "node", ...args], { stdio: "inherit" });
  node("--version");
  const { status } = node("node_modules/vitest/vitest.mjs", "run", ...process.argv.slice(2));
  if (status !== 0) process.exitCode = 1;
}
