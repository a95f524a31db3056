import { readFileSync } from "node:fs";
import type { LoadHook, ResolveFnOutput, ResolveHook, ResolveHookContext } from "node:module";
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

type Attempt = [specifier: string, context: ResolveHookContext];

/** What to try, in order, until one is found. */
function attempts(written: string, given: ResolveHookContext): Attempt[] {
  const isTyped = written.startsWith(FROM_HERE);
  const specifier = isTyped ? written.slice(FROM_HERE.length) : written;
  const context = { ...given, parentURL: isTyped ? pathToFileURL("shell").href : given.parentURL };
  // A program that has no flintset installed beside it gets the command's own.
  const others: Attempt[] = /^flintset(\/|$)/.test(specifier)
    ? [[specifier, { ...context, parentURL: import.meta.url }]]
    : alternatives(specifier).map((other) => [other, context]);
  return [[specifier, context], ...others];
}

function notFoundOrThrow(error: unknown): unknown {
  if (NOT_FOUND.has((error as NodeJS.ErrnoException).code ?? "")) return error;
  throw error;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const misses: unknown[] = [];
  for (const attempt of attempts(specifier, context)) {
    try {
      return await next(...attempt);
    } catch (error) {
      misses.push(notFoundOrThrow(error));
    }
  }
  throw misses[0];
};

/** `resolve`, for hooks that run on the program's own thread. */
export function resolveSync(
  specifier: string,
  context: ResolveHookContext,
  next: (...attempt: Attempt) => ResolveFnOutput,
): ResolveFnOutput {
  const misses: unknown[] = [];
  for (const attempt of attempts(specifier, context)) {
    try {
      return next(...attempt);
    } catch (error) {
      misses.push(notFoundOrThrow(error));
    }
  }
  throw misses[0];
}

/** It waits for nothing itself, so it serves on either thread. */
export const load: LoadHook = (url, context, next) => {
  if (!url.startsWith("file:") || !/\.m?ts$/.test(new URL(url).pathname)) return next(url, context);
  const path = fileURLToPath(url);
  const source = lowerUsing(stripTypes(readFileSync(path, "utf8"), { file: relative(".", path) }));
  return { format: "module", source, shortCircuit: true };
};
