import { createRequire } from "node:module";

/** Put before a specifier, it makes the hooks resolve it from the working folder. */
export const FROM_HERE = "flintset-shell:";

/**
 * JavaScript with the same lines as the TypeScript. No helper is added, so functions can still travel to threads.
 * @param options.keepsImports Whether an import that is not used in this text may be used later.
 */
export function stripTypes(source: string, options: { file?: string; keepsImports?: boolean }): string {
  const { transform } = createRequire(import.meta.url)("sucrase") as typeof import("sucrase");
  try {
    return transform(source, {
      transforms: ["typescript"],
      disableESTransforms: true,
      keepUnusedImports: options.keepsImports,
    }).code;
  } catch (error) {
    if (error instanceof Error && options.file)
      throw new SyntaxError(
        error.message.replace(/ \((\d+:\d+)\)$/, (_, place) => `\n    at ${options.file}:${place}`),
        {
          cause: error,
        },
      );
    throw error;
  }
}
