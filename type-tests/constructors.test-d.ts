import { Column, Dataset, Encoder, RDD, Row, SparkSession } from "flintset";

// These classes are exported for `instanceof` and their static members. Only flintset makes their instances.
// @ts-expect-error Use SparkSession.builder().
new SparkSession();
// @ts-expect-error Use a session.
new Dataset();
// @ts-expect-error Use col().
new Column();
// @ts-expect-error Use Encoders.
new Encoder();
// @ts-expect-error Use a SparkContext.
new RDD();
// @ts-expect-error Use Row.of().
new Row();
