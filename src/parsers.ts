// The JavaScript parsers are needed at once but seldom, so they are required on first use.
import { createRequire } from "node:module";

const load = createRequire(import.meta.url);

export const loadAcorn = (): typeof import("acorn") => load("acorn") as typeof import("acorn");
export const loadEslintScope = (): typeof import("eslint-scope") =>
  load("eslint-scope") as typeof import("eslint-scope");
