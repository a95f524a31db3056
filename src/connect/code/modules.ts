// Modules that the executors load for themselves: Node's, flintset, and those in flintset.cluster.modules.
// A function that uses one of their exports takes only its name along.
import { builtinModules, createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isObject } from "../../closures/plain-data.js";
import { messageOf, SparkError } from "../../types/errors.js";
import { requireHere } from "../../types/host.js";

export const LIBRARY_MODULE = "flintset";
/** As far as `default.name.prototype`. */
const MAX_DEPTH = 3;

export interface ModuleMember {
  readonly specifier: string;
  /** The properties that lead to it from the module's namespace. */
  readonly path: readonly string[];
}

export type ModuleIndex = ReadonlyMap<unknown, ModuleMember>;

function addMembers(
  index: Map<unknown, ModuleMember>,
  specifier: string,
  namespace: object,
  root: readonly string[] = [],
): void {
  const found: [object, readonly string[]][] = [[namespace, root]];
  for (const [value, path] of found) {
    if (index.has(value)) continue;
    index.set(value, { specifier, path });
    if (path.length === MAX_DEPTH || Array.isArray(value) || ArrayBuffer.isView(value)) continue;
    for (const key of Object.getOwnPropertyNames(value)) {
      // A getter may load a module, or warn that it is deprecated.
      const member: unknown = Object.getOwnPropertyDescriptor(value, key)?.value;
      if (isObject(member) && !key.startsWith("_") && key !== "mainModule") found.push([member, [...path, key]]);
    }
  }
}

/** Where flintset is first, and then where the program runs, for a package manager that keeps the two apart. */
async function load(specifier: string): Promise<object> {
  try {
    return (await import(specifier)) as object;
  } catch {
    try {
      return (await import(pathToFileURL(createRequire(join(process.cwd(), "x")).resolve(specifier)).href)) as object;
    } catch (cause) {
      const reason = `${specifier}, from flintset.cluster.modules, cannot be loaded: ${messageOf(cause).split("\n")[0]}`;
      throw new SparkError("INVALID_CONF_VALUE.MODULE", reason, { cause });
    }
  }
}

export async function indexModules(library: URL, specifiers: readonly string[]): Promise<ModuleIndex> {
  const index = new Map<unknown, ModuleMember>();
  const require = requireHere();
  const loaded = new Set((process as { moduleLoadList?: string[] }).moduleLoadList);
  for (const name of builtinModules) {
    const isUsed = loaded.has(`NativeModule ${name}`) || name === "process" || name === "console";
    if (isUsed && !name.startsWith("_") && name !== "module")
      addMembers(index, `node:${name}`, require(`node:${name}`) as object, ["default"]);
  }
  addMembers(index, LIBRARY_MODULE, (await import(library.href)) as object);
  for (const specifier of specifiers) addMembers(index, specifier, await load(specifier));
  return index;
}
