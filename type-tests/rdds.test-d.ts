import type { DataFrame, Dataset, RDD, Row, SparkContext } from "flintset";
import { expectType } from "tsd";
import { z } from "zod";

declare const sc: SparkContext;
declare const words: RDD<string>;
declare const anything: RDD<unknown>;
declare const frame: DataFrame;

const ones = words.map((word) => [word, 1]);
const flags = sc.parallelize([["a", true]]);
expectType<RDD<[string, number]>>(ones);
expectType<RDD<[string, boolean]>>(flags);
expectType<RDD<number>>(sc.parallelize([1, 2]));
expectType<RDD<number>>(words.map(() => 1));
expectType<RDD<string>>(words.flatMap((line) => line.split(" ")));
expectType<RDD<unknown>>(anything.map((value) => value));
expectType<RDD<string>>(anything.filter((value) => typeof value === "string"));
expectType<RDD<[string, [number, number]]>>(words.map((word) => [word, [word.length, 1]]));
expectType<RDD<[string, number]>>(ones.reduceByKey((a, b) => a + b).sortByKey());
expectType<RDD<[string, number[]]>>(ones.groupByKey());
expectType<RDD<[string, [number, boolean | null]]>>(ones.leftOuterJoin(flags));
expectType<RDD<[string, [number, number]]>>(
  ones.aggregateByKey(
    [0, 0],
    ([sum, n], one) => [sum + one, n + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
);
expectType<Promise<number>>(
  words.aggregate(
    0,
    (total, word) => total + word.length,
    (a, b) => a + b,
  ),
);
expectType<Promise<number>>(ones.values().fold(0, (a, b) => a + b));
expectType<Promise<Map<string, number>>>(ones.collectAsMap());
expectType<Promise<string>>(words.max());
expectType<RDD<Row>>(frame.rdd);
expectType<Dataset<string>>(words.toDS());
expectType<Dataset<{ word: string }>>(words.map((word) => ({ word })).toDS(z.object({ word: z.string() })));
expectType<number>(sc.accumulator(0, (most, word: string) => Math.max(most, word.length)).value);

// @ts-expect-error words are not pairs
words.reduceByKey((a) => a);
// @ts-expect-error the keys are of different types
ones.join(sc.parallelize([[1, 1]]));
// @ts-expect-error words have no sum
void words.sum();
// @ts-expect-error an object has no order
words.sortBy((word) => ({ word }));
// @ts-expect-error words are not numbers
words.toDS(z.number());
