import {
  coalesce,
  col,
  type Column,
  type Dataset,
  type Decimal,
  DecimalType,
  Encoders,
  expr,
  length,
  lit,
  struct,
  TimestampType,
  upper,
  when,
} from "flintset";
import { expectType } from "tsd";
import { orders, staff, type Status } from "./fixtures.js";

// Arithmetic follows TypeScript's types.
expectType<Dataset<{ a: number; b: bigint; c: Decimal; d: number; e: Decimal; f: bigint; g: number; h: bigint }>>(
  orders.select((c) => ({
    a: c.n.plus(1).minus(c.n).multiply(1.5).mod(2),
    b: c.cents.plus(c.cents).multiply(2),
    c: c.price.multiply(c.n),
    d: c.cents.divide(c.cents),
    e: c.cents.divide(c.price),
    f: c.cents.plus(c.n.cast(Encoders.bigint)).negate(),
    g: c.n.bitwiseAND(1).bitwiseOR(2).bitwiseXOR(4),
    h: c.cents.minus(1n),
  })),
);
expectType<Dataset<{ x: number | null; y: unknown }>>(
  staff.select((c) => ({ x: c.bonus.divide(2), y: c.salary.plus(col("z")) })),
);
// @ts-expect-error a bigint with a number column
orders.select((c) => ({ x: c.cents.plus(c.n) }));
// @ts-expect-error a bigint with a fraction
orders.select((c) => ({ x: c.cents.multiply(1.5) }));
// @ts-expect-error text has no sign
orders.select((c) => ({ x: c.status.negate() }));
// @ts-expect-error text is no operand
orders.select((c) => ({ x: c.n.plus("1") }));

// Comparisons.
expectType<Dataset<{ a: boolean; b: boolean | null; c: boolean; d: boolean; e: boolean | null; f: boolean }>>(
  orders.select((c) => ({
    a: c.status.eq("open").and(c.id.neq("x")).or(c.cents.gt(3)).not(),
    b: c.note.startsWith("a"),
    c: c.note.eqNullSafe(null).and(c.note.isNull()).and(c.note.isNotNull()),
    d: c.at.between(new Date(0), "2024-01-01").and(c.price.leq(1)),
    e: c.n.isin(1, null),
    f: c.status
      .isin("open", "paid")
      .and(c.n.isInCollection(new Set([1, 2])))
      .and(c.id.like("a%")),
  })),
);
declare const anyText: string;
orders.where((c) => c.status.eq(anyText));
// @ts-expect-error outside the enum
orders.where((c) => c.status.eq("closed"));
// @ts-expect-error outside the enum
orders.where((c) => c.status.neq("closed"));
// @ts-expect-error outside the enum
orders.where((c) => c.status.isin("open", "closed"));
// @ts-expect-error outside the enum
orders.where((c) => c.status.isInCollection(["closed"]));
// @ts-expect-error a number with text
orders.where((c) => c.n.lt(c.status));
// @ts-expect-error a number is no condition
orders.where((c) => c.n.gt(1).and(c.n));
// @ts-expect-error a number is no text
orders.where((c) => c.n.contains("1"));

// Nested values.
expectType<
  Dataset<{ city: string; zip: number | null; tag: string; left: number | null; s: { n: number; kind: Status } }>
>(
  orders.select((c) => ({
    city: c.home.getField("city"),
    zip: c.home.getField("zip"),
    tag: c.tags.getItem(0),
    left: c.stock.getItem("a"),
    s: struct({ n: c.n, kind: c.status }),
  })),
);
expectType<Dataset<{ home: { city: string; n: number } }>>(
  orders.select((c) => ({ home: c.home.dropFields("zip").withField("n", c.n) })),
);
// @ts-expect-error no such field
orders.select((c) => ({ x: c.home.getField("town") }));

// CASE and casts.
expectType<Dataset<{ size: "few" | "many"; some: number | null; big: bigint }>>(
  orders.select((c) => ({
    size: when(c.n.lt(3), "few").otherwise("many"),
    some: when(c.n.lt(3), 1).when(c.n.lt(5), c.n),
    big: when(c.n.lt(3), c.cents).otherwise(0n),
  })),
);
expectType<Dataset<{ a: string; b: number | null; c: Decimal; d: Decimal; e: number | null; f: Date }>>(
  staff.select((c) => ({
    a: c.salary.cast("string"),
    b: c.bonus.cast("INT"),
    c: c.salary.cast("decimal(9,2)"),
    d: c.salary.cast(new DecimalType(9, 2)),
    e: c.name.tryCast("double"),
    f: c.name.cast(TimestampType),
  })),
);
// @ts-expect-error the branches differ
orders.select((c) => ({ x: when(c.n.lt(3), "few").otherwise(1) }));
// @ts-expect-error the condition is a number
orders.select((c) => ({ x: when(c.n, 1) }));

// Functions.
expectType<Dataset<{ a: string; b: string | null; c: string; d: number; e: number; f: Status }>>(
  orders.select((c) => ({
    a: upper(c.id),
    b: upper(c.note),
    c: coalesce(c.note, "none"),
    d: length(c.status),
    e: lit(1),
    f: coalesce(c.status, "open"),
  })),
);
// @ts-expect-error a number is no text
orders.select((c) => ({ x: upper(c.n) }));
// @ts-expect-error too many arguments
orders.select((c) => ({ x: upper(c.id, c.id) }));

// An untyped Column goes anywhere.
const untyped: Column = expr("salary > 1");
expectType<Dataset<{ x: unknown; y: string | null }>>(
  staff.where(untyped).select(() => ({ x: untyped.plus(1), y: upper(untyped) })),
);
const doubled = (column: Column<number>): Column<number> => column.multiply(2);
expectType<Dataset<{ x: number }>>(staff.select((c) => ({ x: doubled(c.salary) })));
