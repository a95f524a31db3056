import { Decimal, SparkSession } from "flintset";
import { z } from "zod";

export const spark = SparkSession.builder().getOrCreate();

export const Employee = z.object({ name: z.string(), dept: z.string(), salary: z.int(), bonus: z.number().nullable() });
export type Employee = z.infer<typeof Employee>;
export const staff = spark.emptyDataset(Employee);
export const names = staff.select("name", "dept");

export type Dept = { dept: string; floor: number };
export const depts = spark.emptyDataset(z.object({ dept: z.string(), floor: z.int32() }));

const OrderId = z.string().brand("OrderId");
export type OrderId = z.infer<typeof OrderId>;
export type Status = "open" | "paid";

export const orders = spark.emptyDataset(
  z.object({
    id: OrderId,
    status: z.enum(["open", "paid"]),
    cents: z.int64(),
    price: z.instanceof(Decimal),
    n: z.int32(),
    at: z.date(),
    note: z.string().optional(),
    tags: z.array(z.string()),
    stock: z.record(z.string(), z.int()),
    home: z.object({ city: z.string(), zip: z.int().nullable() }),
  }),
);

export const frame = spark.sql("SELECT 1 AS one");
