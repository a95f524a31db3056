import { SparkError } from "../types/errors.js";
import type { Format } from "./format.js";

/** Each format loads on first use. */
const LOADERS: Readonly<Record<string, () => Promise<Format>>> = {
  csv: async () => (await import("./csv/index.js")).csv,
  json: async () => (await import("./json/index.js")).json,
  text: async () => (await import("./text/index.js")).text,
  jdbc: async () => (await import("./jdbc/index.js")).jdbc,
  parquet: async () => (await import("./parquet/index.js")).parquet,
  orc: async () => (await import("./orc/index.js")).orc,
  arrow: async () => (await import("./arrow/index.js")).arrow,
};

/** The registry's name for a format, which Spark also knows by its package or class. */
export function formatName(given: string): string {
  const words = given.toLowerCase().split(".");
  const name = words.length > 1 && !/^(org\.apache|com\.databricks)\.spark\./i.test(given) ? undefined : words;
  const known = name?.find((word) => Object.hasOwn(LOADERS, word));
  if (known !== undefined) return known;
  throw new SparkError(
    "DATA_SOURCE_NOT_FOUND",
    `There is no format named ${JSON.stringify(given)}. The formats are ${Object.keys(LOADERS).join(", ")}.`,
  );
}

export const loadFormat = (name: string): Promise<Format> => LOADERS[formatName(name)]();
