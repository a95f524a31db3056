import { Decimal, Row, StructType } from "flintset";
import { expect, test } from "vitest";
import { spark } from "../dataset/support.js";

test("a Row gives each type through its getter", async () => {
  const row = await spark
    .sql(
      `SELECT true AS flag, 1Y AS tiny, 2S AS small, 3 AS n, 0.5F AS half, 1.25 AS price, DATE '2024-02-29' AS day,
        TIMESTAMP '1970-01-01 00:00:01' AS at, X'1F' AS bytes, array(1, 2) AS list, named_struct('a', 1) AS inner`,
    )
    .first();
  expect([
    row.getBoolean("flag"),
    row.getByte(1),
    row.getShort("small"),
    row.getInt("n"),
    row.getFloat("half"),
  ]).toEqual([true, 1, 2, 3, 0.5]);
  expect(row.getDecimal("price")).toEqual(new Decimal("1.25"));
  expect([row.getDate("day"), row.getTimestamp("at")]).toEqual(["2024-02-29", new Date(1000)]);
  expect([...row.getBinary("bytes")]).toEqual([31]);
  expect([row.getList("list"), row.getSeq("list"), row.getAs("list")]).toEqual(Array(3).fill([1, 2]));
  expect(row.getStruct("inner").getInt("a")).toBe(1);
  expect(row.fieldIndex("n")).toBe(3);
  expect(row.getValuesMap(["n", "flag"])).toEqual(
    new Map<string, unknown>([
      ["n", 3],
      ["flag", true],
    ]),
  );
  expect(row.anyNull()).toBe(false);
});

test("a Row with no schema has only positions", () => {
  const row = Row.of(1, "a", null);
  expect([row.anyNull(), row.mkString("-"), row.mkString("<", ",", ">")]).toEqual([true, "1-a-null", "<1,a,null>"]);
  expect(() => row.fieldIndex("a")).toThrow("no schema");
});

test("a schema is read from DDL", () => {
  const schema = StructType.fromDDL("id INT NOT NULL, `a b` MAP<STRING, INT>").add("tags", "array<string>");
  expect(schema.simpleString()).toBe("struct<id:int,a b:map<string,int>,tags:array<string>>");
  expect(schema.fields.map(({ nullable }) => nullable)).toEqual([false, true, true]);
  expect(StructType.fromDDL(schema.toDDL()).simpleString()).toBe(schema.simpleString());
  expect(() => StructType.fromDDL("id INT,")).toThrow("PARSE_SYNTAX_ERROR");
});
