import { execFile } from "node:child_process";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const run = promisify(execFile);

const PACKAGES = ["pyspark[connect]==4.3.0", "duckdb"];
const VENV = fileURLToPath(new URL("../../../.venv", import.meta.url));

/**
 * The path of a Python that has PySpark and DuckDB: the one that FLINTSET_TEST_PYTHON names, or else the one in
 * `.venv`, which is made on first use. Call it from a hook, where the time limit allows for the download.
 */
export async function testPython(): Promise<string> {
  if (process.env.FLINTSET_TEST_PYTHON) return process.env.FLINTSET_TEST_PYTHON;
  const python = join(VENV, "bin", "python");
  // Written last, so that an install that was cut short is done again.
  const receipt = join(VENV, "installed.txt");
  if ((await readFile(receipt, "utf8").catch(() => "")) !== PACKAGES.join("\n")) {
    await run("python3", ["-m", "venv", VENV]);
    await run(python, ["-m", "pip", "install", "--quiet", ...PACKAGES]);
    await writeFile(receipt, PACKAGES.join("\n"));
  }
  return python;
}

/** Runs a Python program with arguments, and gives what it printed. */
export async function runPython(program: string, ...args: string[]): Promise<string> {
  const python = await testPython();
  const env = { ...process.env, PYSPARK_PYTHON: python, SPARK_LOCAL_IP: "127.0.0.1" };
  const { stdout } = await run(python, ["-c", program, ...args], { env, maxBuffer: 256 * 2 ** 20 });
  return stdout;
}
