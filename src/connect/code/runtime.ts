// The archive that executors run from: a node_modules folder with flintset and the user's packages.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { workerScript } from "../../executor/threads/worker-pool.js";
import { SparkError } from "../../types/errors.js";
import { requireHere } from "../../types/host.js";
import { MAX_ZIP_FILES, zip } from "./zip.js";

const ENTRY = "cluster-worker.js";
/** What the embedded executor loads with `require`, to read users' functions. */
const REQUIRED = ["acorn", "eslint-scope"];
const STATIC_IMPORT = /^(?:import|export|\}) ?(?:.* from |from )?"([^"]+)";$/gm;
const NOT_RUN = /\.(map|md|d\.[cm]?ts)$/i;
const MAX_BYTES = 2 ** 30;

export interface Runtime {
  readonly name: string;
  readonly archive: Buffer;
  /** The script to start, from the folder in which Spark keeps a session's files. */
  readonly script: string;
}

const badModules = (reason: string): SparkError => new SparkError("INVALID_CONF_VALUE.MODULE", reason);

function distFolder(): string {
  const script = workerScript();
  if (script !== null) return dirname(script);
  const reason = "flintset sends its own files to the executors, and was bundled without them. Mark it as external.";
  throw new SparkError("EXECUTOR_NOT_READY", reason);
}

export const libraryUrl = (): URL => pathToFileURL(join(distFolder(), "index.js"));

function packageName(specifier: string): string {
  const name = /^(?:@\w[\w.-]*\/)?\w[\w.-]*(?=$|\/)/.exec(specifier)?.[0];
  if (name) return name;
  throw badModules(
    `flintset.cluster.modules takes names of installed packages, and ${JSON.stringify(specifier)} is none. Your own files need no entry.`,
  );
}

function findPackage(name: string, from: string): string | undefined {
  const folder = join(from, "node_modules", name);
  if (existsSync(join(folder, "package.json"))) return realpathSync(folder);
  return dirname(from) === from ? undefined : findPackage(name, dirname(from));
}

class Tree {
  readonly files = new Map<string, Buffer>();
  /** The folder on this machine that each package in the archive comes from. */
  readonly #placed = new Map<string, string>();
  readonly #unvisited: [place: string, folder: string][] = [];
  #bytes = 0;

  addFile(place: string, path: string): void {
    if ((this.#bytes += statSync(path).size) > MAX_BYTES || this.files.size === MAX_ZIP_FILES)
      throw badModules(`The packages in flintset.cluster.modules have more than ${MAX_ZIP_FILES} files or 1 GiB.`);
    this.files.set(place.split(sep).join("/"), readFileSync(path));
  }

  /** At the top, unless the package that needs it would find another version there. */
  place(name: string, folder: string, parent = "."): void {
    const visible = (from: string): string | undefined =>
      this.#placed.get(join(from, "node_modules", name)) ?? (from === "." ? undefined : visible(dirname(from)));
    const found = visible(parent);
    if (found === folder) return;
    const place = join(found === undefined ? "." : parent, "node_modules", name);
    this.#placed.set(place, folder);
    this.#unvisited.push([place, folder]);
  }

  /** Adds the files of the packages that were placed, and of all that those depend on. */
  complete(): void {
    for (const [place, folder] of this.#unvisited) {
      this.#addFolder(place, folder);
      const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Partial<
        Record<string, object>
      >;
      const names = Object.keys({
        ...manifest.dependencies,
        ...manifest.optionalDependencies,
        ...manifest.peerDependencies,
      });
      for (const name of names.filter(
        (name) => name !== "flintset" && name !== "typescript" && !name.startsWith("@types/"),
      )) {
        const found = findPackage(name, folder);
        if (found) this.place(name, found, place);
      }
    }
  }

  #addFolder(place: string, folder: string): void {
    for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const { name } = entry;
      // A linked package is a working folder, whose hidden files may hold secrets.
      if (name === "node_modules" || name.startsWith(".") || NOT_RUN.test(name)) continue;
      if (entry.isDirectory()) this.#addFolder(join(place, name), join(folder, name));
      else if (entry.isFile()) this.addFile(join(place, name), join(folder, name));
    }
  }
}

async function build(specifiers: readonly string[]): Promise<Runtime> {
  const dist = distFolder();
  const [tree, root] = [new Tree(), join("node_modules", "flintset")];
  const needed = new Set(REQUIRED);
  const scripts = new Set([join(dist, ENTRY), join(dist, "index.js")]);
  tree.addFile(join(root, "package.json"), join(dist, "..", "package.json"));
  for (const script of scripts) {
    tree.addFile(join(root, "dist", relative(dist, script)), script);
    for (const [, specifier] of readFileSync(script, "utf8").matchAll(STATIC_IMPORT)) {
      if (specifier.startsWith(".")) scripts.add(join(dirname(script), specifier));
      else if (specifier.startsWith("#")) scripts.add(requireHere().resolve(specifier));
      else if (!isBuiltin(specifier)) needed.add(packageName(specifier));
    }
  }
  for (const name of [...specifiers.map(packageName), ...needed].filter((name) => name !== "flintset")) {
    const folder = findPackage(name, dist) ?? findPackage(name, process.cwd());
    if (!folder)
      throw badModules(`The package ${name} is to be sent to the executors, and is in no node_modules folder.`);
    tree.place(name, folder);
  }
  tree.complete();
  const archive = await zip(tree.files);
  const name = `flintset-${createHash("sha256").update(archive).digest("hex").slice(0, 24)}.zip`;
  return { name, archive, script: `${name}/node_modules/flintset/dist/${ENTRY}` };
}

let last: { readonly key: string; readonly runtime: Promise<Runtime> } | undefined;

export function runtimeWith(specifiers: readonly string[]): Promise<Runtime> {
  const key = specifiers.join();
  if (last?.key !== key) {
    last = { key, runtime: build(specifiers) };
    last.runtime.catch(() => (last = undefined));
  }
  return last.runtime;
}
