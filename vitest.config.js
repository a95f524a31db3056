import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const built = (file) => fileURLToPath(new URL(`dist/${file}`, import.meta.url));

export default defineConfig({
  // Tests that import "flintset" get the bundle, as users do. Worker threads start from it too.
  resolve: {
    alias: [
      { find: /^flintset$/, replacement: built("index.js") },
      { find: /^flintset\/(.+)$/, replacement: built("$1.js") },
    ],
  },
  test: {
    include: ["test/**/*.test.{ts,js}"],
    exclude: ["test/integration/**"],
    globalSetup: "scripts/bundle-for-tests.js",
    server: { deps: { external: [/\/dist\//] } },
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
