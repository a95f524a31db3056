// What a bundler takes in the place of parsers.ts, whose calls of `require` it could not follow.
import { createRequire } from "node:module";
import * as acorn from "acorn";
import * as eslintScope from "eslint-scope";

// In an ES module bundle, CommonJS libraries such as iconv-lite can reach Node.js's own modules only through this.
if (import.meta.url && !("require" in globalThis)) Reflect.set(globalThis, "require", createRequire(import.meta.url));

export const loadAcorn = (): typeof acorn => acorn;
export const loadEslintScope = (): typeof eslintScope => eslintScope;
