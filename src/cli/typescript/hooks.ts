import { readFile } from "node:fs/promises";
import type { LoadHook, ResolveHook } from "node:module";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { FROM_HERE, stripTypes } from "./strip.js";
import { lowerUsing } from "./using.js";

const NOT_FOUND = new Set(["ERR_MODULE_NOT_FOUND", "ERR_UNSUPPORTED_DIR_IMPORT"]);

/** What else a relative import may mean to the TypeScript compiler. */
function alternatives(specifier: string): string[] {
  if (!/^\.{0,2}\//.test(specifier)) return [];
  if (/\.m?js$/.test(specifier)) return [specifier.replace(/js$/, "ts")];
  return [".ts", ".js", "/index.ts", "/index.js"].map((ending) => specifier + ending);
}

export const resolve: ResolveHook = async (written, given, next) => {
  const isTyped = written.startsWith(FROM_HERE);
  const specifier = isTyped ? written.slice(FROM_HERE.length) : written;
  const context = { ...given, parentURL: isTyped ? pathToFileURL("shell").href : given.parentURL };
  try {
    return await next(specifier, context);
  } catch (error) {
    if (!NOT_FOUND.has((error as NodeJS.ErrnoException).code ?? "")) throw error;
    // A program that has no flintset installed beside it gets the command's own.
    if (/^flintset(\/|$)/.test(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
    for (const other of alternatives(specifier)) {
      const found = await Promise.resolve(next(other, context)).catch(() => undefined);
      if (found) return found;
    }
    throw error;
  }
};

export const load: LoadHook = async (url, context, next) => {
  if (!url.startsWith("file:") || !/\.m?ts$/.test(new URL(url).pathname)) return next(url, context);
  const path = fileURLToPath(url);
  const source = lowerUsing(await stripTypes(await readFile(path, "utf8"), { file: relative(".", path) }));
  return { format: "module", source, shortCircuit: true };
};
