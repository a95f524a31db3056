import { createRequire } from "node:module";
import { SparkError } from "./errors.js";

/** `require` from where this code lies. A bundler that writes CommonJS leaves `import.meta` empty. */
export const requireHere = (): NodeJS.Require => createRequire(import.meta.url ?? __filename);

/** For a library that a bundler cannot take in, because it is loaded by name or has files of its own. */
export function leftOutOfBundle(library: string, cause: unknown): SparkError {
  return new SparkError(
    "MISSING_DEPENDENCY",
    `${library} could not be loaded. If this program is bundled, mark ${library} as external and install it beside the bundle.`,
    { cause },
  );
}
