import Module, { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { load, resolveSync } from "./hooks.js";

/** From this release on, `register` prints a deprecation warning. Node.js 20 lacks its successor. */
const FIRST_WITH_SYNC_HOOKS = 26;

let isEnabled = false;

/** Lets `import` load TypeScript from now on. */
export function enableTypeScript(): void {
  if (isEnabled) return;
  isEnabled = true;
  if (parseInt(process.versions.node) >= FIRST_WITH_SYNC_HOOKS) {
    (Module as unknown as { registerHooks(hooks: object): void }).registerHooks({ resolve: resolveSync, load });
  } else Module.register(pathToFileURL(createRequire(import.meta.url).resolve("#flintset-loader")));
}
