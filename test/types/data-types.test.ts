import { expect, test } from "vitest";
import * as types from "../../src/types/public.js";

const { ArrayType, DataType, DecimalType, LongType, MapType, Row, StringType, StructType } = types;
const point = new StructType().add("x", "int", false);
const schema = new StructType()
  .add("id", LongType, false)
  .add("a b", new ArrayType(point))
  .add("prices", new MapType(StringType, new DecimalType(10, 2), false));

test("a schema has Spark's texts", () => {
  expect(schema.simpleString()).toBe("struct<id:bigint,a b:array<struct<x:int>>,prices:map<string,decimal(10,2)>>");
  expect(schema.toDDL()).toBe(
    "id BIGINT NOT NULL,`a b` ARRAY<STRUCT<x: INT NOT NULL>>,prices MAP<STRING, DECIMAL(10,2)>",
  );
  expect(schema.treeString()).toBe(`root
 |-- id: long (nullable = false)
 |-- a b: array (nullable = true)
 |    |-- element: struct (containsNull = true)
 |    |    |-- x: integer (nullable = false)
 |-- prices: map (nullable = true)
 |    |-- key: string
 |    |-- value: decimal(10,2) (valueContainsNull = false)
`);
  expect(point.json()).toBe(
    '{"type":"struct","fields":[{"name":"x","type":"integer","nullable":false,"metadata":{}}]}',
  );
});

test("JSON gives the schema back", () => {
  expect(DataType.fromJson(schema.json())).toEqual(schema);
  expect(DataType.fromJson('"long"')).toBe(LongType);
  expect(DataType.fromJson('"interval hour to second"').simpleString()).toBe("interval hour to second");
  expect(() => DataType.fromJson("{}")).toThrow(/INVALID_JSON_DATA_TYPE/);
});

test("bad types are refused", () => {
  expect(() => new DecimalType(39, 0)).toThrow(/DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION/);
  expect(() => point.add("y", "integr")).toThrow(/integr/);
  expect(() => point.get("y")).toThrow(/FIELD_NOT_FOUND/);
});

test("a Row's typed getters give that type or throw", () => {
  const row = Row.fromSeq([2n ** 60n, [Row.fromSeq([1], point)], null], schema);
  expect(row.getBigInt("id")).toBe(2n ** 60n);
  expect(() => row.getLong("id")).toThrow(/getBigInt/);
  expect(() => row.getString(0)).toThrow(/not a string/);
  expect(() => row.getMap("prices")).toThrow(/ROW_VALUE_IS_NULL/);
  expect(() => row.get(3)).toThrow(/position 3/);
  expect(() => Row.of(1).get("a")).toThrow(/no schema/);
  expect(row.toObject()).toEqual({ id: 2n ** 60n, "a b": [{ x: 1 }], prices: null });
  expect(row.json()).toBe('{"id":"1152921504606846976","a b":[{"x":1}],"prices":null}');
  expect(String(Row.of("Ada", 36, null))).toBe("[Ada,36,null]");
});
