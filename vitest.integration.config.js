import { defineConfig } from "vitest/config";
import unit from "./vitest.config.js";

export default defineConfig({
  ...unit,
  test: {
    ...unit.test,
    include: ["test/integration/**/*.test.{ts,js}"],
    exclude: [],
    // Each file starts a database server or a JVM of its own.
    fileParallelism: false,
    testTimeout: 300_000,
    // A hook may have to install PySpark.
    hookTimeout: 900_000,
  },
});
