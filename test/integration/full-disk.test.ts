import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

const script = fileURLToPath(new URL("support/fill-disk.js", import.meta.url));

test("a write that runs out of room leaves the old data, and frees what it took", () => {
  const folder = mkdtempSync(join(tmpdir(), "flintset-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const inShell = (first: string) => ["sh", "-c", `${first} && exec "$@" "$0"`, folder, process.execPath, script];
  // A file system of 1 MiB that only the child sees. Where none may be mounted, a limit on files' size fails the same calls.
  const mounting = ["unshare", "--map-root-user", "--mount", ...inShell('mount -t tmpfs -o size=1m none "$0"')];
  const canMount = spawnSync(mounting[0], [...mounting.slice(1, -1), "-e", ""]).status === 0;
  const [file, ...args] = canMount ? mounting : inShell("ulimit -f 256");

  const outcomes = JSON.parse(execFileSync(file, args, { encoding: "utf8" }));
  const error = expect.stringMatching(
    canMount ? /^\[TASK_WRITE_FAILED\].*the disk is full/ : /^\[TASK_WRITE_FAILED\].*EFBIG/,
  );
  const targets = ["csv", "json", "parquet", "singleFile", "table"].flatMap((name) =>
    (name === "singleFile" ? ["overwrite"] : ["overwrite", "append"]).map((mode) => `${name} ${mode}`),
  );
  expect(outcomes).toEqual(targets.map((target) => ({ target, error, rows: 3, leftovers: [] })));
});
