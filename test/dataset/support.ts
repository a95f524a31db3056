import { type Dataset, type Row, SparkSession } from "flintset";
import { afterAll, expect } from "vitest";
import { z } from "zod";

export const spark = SparkSession.builder().master("local[2]").create();
afterAll(() => spark.stop());

export const Employee = z.object({ name: z.string(), dept: z.string(), salary: z.int(), bonus: z.number().nullable() });

export const [ada, bob, cyd] = [
  { name: "Ada", dept: "dev", salary: 30, bonus: 1.5 },
  { name: "Bob", dept: "ops", salary: 10, bonus: null },
  { name: "Cyd", dept: "dev", salary: 20, bonus: null },
];

export const staff = spark.createDataset([ada, bob, cyd], Employee);

export const depts = spark.createDataset(
  [
    { dept: "dev", floor: 2 },
    { dept: "law", floor: 5 },
  ],
  z.object({ dept: z.string(), floor: z.int32() }),
);

/** A DataFrame's rows as arrays. */
export const cells = async (frame: Dataset<Row>): Promise<unknown[][]> =>
  (await frame.collect()).map((row) => row.toSeq());

const text = (value: unknown): string =>
  JSON.stringify(value, (_, item: unknown) => (typeof item === "bigint" ? `${item}n` : item));

/** The rows in the order of their JSON, for results whose own order is not defined. */
export const sorted = async <T>(rows: Dataset<T>): Promise<T[]> =>
  (await rows.collect()).sort((a, b) => (text(a) < text(b) ? -1 : 1));

export const sortedCells = async (frame: Dataset<Row>): Promise<unknown[][]> => sorted(frame.map((row) => row.toSeq()));

export const failure = (condition: string): object => ({ condition: expect.stringContaining(condition) });
