// Installs the package as users do, and runs it from there. It needs a build, git and the npm registry.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";

const MOST_MEGABYTES = 40;
// Enough that the job is worth starting threads for.
const ROUNDS = 400_000;
const ORDERS = `region,quantity,price\n${"north,2,1.5\nsouth,3,0.25\nnorth,1,9\n".repeat(ROUNDS)}`;
const PROGRAMS = {
  "import.mjs":
    'import * as flintset from "flintset"; import * as zod from "zod"; import job from "./job.cjs"; await job(flintset, zod);',
  "require.cjs": 'require("./job.cjs")(require("flintset"), require("zod"));',
  "report-workers.cjs":
    'process.once("worker", (worker) => worker.once("message", () => console.error("A worker replied.")));',
};

const scratch = mkdtempSync(join(tmpdir(), "flintset-package-"));
after(() => rmSync(scratch, { recursive: true }));

// Under `npm run`, these would point npm and npx back at this repository.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_config_local_prefix|NODE_TEST_CONTEXT|GIT_DIR|GIT_INDEX_FILE)$/.test(name),
  ),
);

function run(cwd, command, args, moreEnv = {}) {
  const result = spawnSync(command, args, { cwd, env: { ...env, ...moreEnv }, encoding: "utf8", timeout: 900_000 });
  assert.equal(result.status, 0, `${command} ${args.join(" ")}\n${result.error ?? ""}${result.stdout}${result.stderr}`);
  return result;
}

const packed = run(".", "npm", ["pack", "--ignore-scripts", "--pack-destination", scratch]);
const tarball = join(scratch, packed.stdout.trim().split("\n").at(-1));

/** A repository of the working tree, so that changes not yet committed are tested too. */
function gitUrl() {
  const repository = join(scratch, "repository");
  const files = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    encoding: "utf8",
  });
  for (const file of files.split("\0").filter(existsSync)) cpSync(file, join(repository, file));
  run(repository, "git", ["init"]);
  run(repository, "git", ["add", "."]);
  run(repository, "git", ["-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Test"]);
  return `git+${pathToFileURL(repository).href}`;
}

describe("the tarball", () => {
  test("passes publint", () => void run(".", "npx", ["--no", "--", "publint", "run", tarball, "--strict"]));
  // There is one build, of ES modules, which every supported Node.js can also `require`.
  test("passes Are the Types Wrong", () =>
    void run(".", "npx", ["--no", "--", "attw", tarball, "--profile", "esm-only"]));
});

for (const [origin, specifier] of Object.entries({ tarball: () => tarball, git: gitUrl })) {
  describe(`an install from ${origin}`, () => {
    const folder = join(scratch, origin);
    const installedFiles = () =>
      readdirSync(join(folder, "node_modules"), { recursive: true }).map((file) => join(folder, "node_modules", file));
    const installedPackages = () => JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8")).packages;

    before(() => {
      mkdirSync(folder);
      const files = { "package.json": "{}", "orders.csv": ORDERS, ...PROGRAMS };
      for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
      cpSync(new URL("job.cjs", import.meta.url), join(folder, "job.cjs"));
      run(folder, "npm", ["install", "--no-audit", "--no-fund", specifier(), "zod@4"]);
    });

    test("has no install script and no native code", () => {
      const scripted = Object.entries(installedPackages()).filter(([, { hasInstallScript }]) => hasInstallScript);
      assert.deepEqual(
        scripted.map(([path]) => path),
        [],
      );
      assert.deepEqual(
        installedFiles().filter((file) => /\.(node|gyp)$/.test(file)),
        [],
      );
    });

    test("brings no optional peer", () => {
      const { peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
      const present = Object.keys(peerDependencies).filter((name) => `node_modules/${name}` in installedPackages());
      assert.deepEqual(present, ["zod"]);
    });

    test(`takes under ${MOST_MEGABYTES} MB`, (context) => {
      const megabytes = installedFiles().reduce((bytes, file) => bytes + lstatSync(file).size, 0) / 1e6;
      context.diagnostic(`${megabytes.toFixed(1)} MB, with Zod`);
      assert.ok(megabytes < MOST_MEGABYTES);
    });

    for (const program of ["import.mjs", "require.cjs"]) {
      test(`runs the main job on worker threads from ${program}`, () => {
        const { stdout, stderr } = run(folder, process.execPath, [program]);
        const { plan, ...results } = JSON.parse(stdout);
        assert.deepEqual(results, { revenue: { north: 3 * ROUNDS, south: 0.75 * ROUNDS }, sold: 6 * ROUNDS });
        assert.match(plan, /filter.*threads=[23]/i);
        assert.equal(stderr, "");
      });
    }

    test("runs SQL on worker threads through npx", () => {
      const query = "SELECT sum(quantity) AS sold FROM csv.`orders.csv`";
      const { stdout, stderr } = run(folder, "npx", ["--no", "--", "flintset", "sql", "--master", "local[2]", query], {
        NODE_OPTIONS: `--require ${JSON.stringify(join(folder, "report-workers.cjs"))}`,
      });
      assert.match(stdout, new RegExp(`\\b${6 * ROUNDS}\\b`));
      assert.match(stderr, /A worker replied/);
    });
  });
}
