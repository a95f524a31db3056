import * as F from "flintset";
import { expectError, expectType } from "tsd";
import { z } from "zod";

interface Sale {
  n: number;
  big: bigint;
  price: F.Decimal;
  text: string;
  note: string | null;
  stock: Map<string, bigint>;
}
declare const sales: F.Dataset<Sale>;

expectType<F.Dataset<{ rest: number; sum: bigint | null; share: F.Decimal | null }>>(
  sales.select((c) => ({ rest: F.pmod(c.n, 3), sum: F.tryAdd(c.big, 1), share: F.tryDivide(c.price, c.n) })),
);
expectType<F.Dataset<{ joined: string; json: string; event: { id: number } | null }>>(
  sales.select((c) => ({
    joined: F.concatWs("-", c.text, c.note),
    json: F.toJson(c.stock, { pretty: true }),
    event: F.fromJson(c.text, z.object({ id: z.int() })),
  })),
);
expectType<F.Dataset<{ notes: Map<number, string | null>; entries: { key: string; value: bigint }[] }>>(
  sales.select((c) => ({ notes: F.map(c.n, c.note), entries: F.mapEntries(c.stock) })),
);
expectType<F.Dataset<{ text: string; middle: number; quartiles: bigint[] }>>(
  sales
    .groupBy("text")
    .agg((c) => ({ middle: F.percentile(c.n, 0.5), quartiles: F.percentileApprox(c.big, [0.25, 0.75]) })),
);
expectError(sales.select((c) => ({ parsed: F.fromJson(c.n, "a INT") })));
expectError(sales.agg((c) => ({ middle: F.percentile(c.text, 0.5) })));

const twice = F.udf([z.number()], z.number(), (n) => n * 2);
expectType<F.Dataset<{ typed: number; named: number | null }>>(
  sales.select((c) => ({ typed: twice(c.n), named: twice("n") })),
);
expectError(sales.select((c) => ({ wrong: twice(c.text) })));
