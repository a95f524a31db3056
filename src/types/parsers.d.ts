/** `src/parsers.ts`, or for a bundler `src/parsers-bundled.ts`. The `imports` of package.json choose. */
declare module "#flintset-parsers" {
  export function loadAcorn(): typeof import("acorn");
  export function loadEslintScope(): typeof import("eslint-scope");
}
