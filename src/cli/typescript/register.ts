import { createRequire, register } from "node:module";
import { pathToFileURL } from "node:url";

let isEnabled = false;

/** Lets `import` load TypeScript from now on. */
export function enableTypeScript(): void {
  if (!isEnabled) register(pathToFileURL(createRequire(import.meta.url).resolve("#flintset-loader")));
  isEnabled = true;
}
