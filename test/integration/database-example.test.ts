import { expect, onTestFinished, test } from "vitest";
import { cellsOf, runExample } from "../cli/support.js";
import { PASSWORD, startPostgres, USER } from "./support/databases.js";

test("the report joins a table to a file, and is saved in the database", async () => {
  const server = await startPostgres();
  onTestFinished(() => server.stop());
  await server.run(
    "CREATE TABLE products (product TEXT, category TEXT, cost NUMERIC(6, 2))",
    "INSERT INTO products VALUES ('kettle', 'kitchen', 14.5), ('toaster', 'kitchen', 21), ('lamp', 'light', 10.25), ('lamp', 'sample', 0)",
  );
  const env = { DATABASE_URL: `${server.url}?user=${USER}&password=${encodeURIComponent(PASSWORD)}` };
  const expected = [
    ["kitchen", 3 + 20, 3 * (24.5 - 14.5) + 20 * (31 - 21)],
    ["light", 34, 34 * (18.25 - 10.25)],
  ];
  const asNumbers = (rows) => rows.map(([category, ...figures]) => [category, ...figures.map(Number)]);
  expect(asNumbers(cellsOf(await runExample("database-report.ts", { env })))).toEqual(expected);
  expect(asNumbers(await server.run("SELECT category, sold, margin FROM margins ORDER BY 1"))).toEqual(expected);
});
