import { UserCode } from "../closures/user-code.js";
import type { Column } from "../columns/column.js";
import { defaultCodec, rowCodec, tupleCodec } from "../encoders/codec.js";
import type { Reducer } from "../plan/expression.js";
import { checkPosition, type DataType, type StructType, toFields, toSqlType } from "../types/data-types.js";
import { Row } from "../types/row.js";
import type { AggregatorParts } from "./aggregator.js";
import { aggregateDefiner } from "./udaf.js";
import { callOf, setDefiner, type UserFunction, userFunctionDefinition } from "./user-function.js";

/**
 * The buffer of a {@link UserDefinedAggregateFunction}: a Row that can be changed. Its fields start as null.
 *
 * @example
 * ```ts
 * function addOne(buffer: MutableAggregationBuffer): void {
 *   buffer.update("seen", buffer.getLong("seen") + 1);
 * }
 * ```
 */
export class MutableAggregationBuffer extends Row {
  /** Sets a field, by position or by name. */
  update(field: number | string, value: unknown): void {
    (this.values as unknown[])[typeof field === "string" ? this.fieldIndex(field) : checkPosition(field, this.length)] =
      value;
  }
}

/**
 * Spark's older, untyped way to write an aggregate, over Rows. {@link Aggregator} is checked by the compiler, and faster.
 *
 * @example
 * ```ts
 * class Product extends UserDefinedAggregateFunction {
 *   inputSchema = new StructType().add("factor", DoubleType);
 *   bufferSchema = new StructType().add("product", DoubleType);
 *   dataType = DoubleType;
 *   initialize(buffer: MutableAggregationBuffer) { buffer.update(0, 1); }
 *   update(buffer: MutableAggregationBuffer, input: Row) { if (!input.isNullAt(0)) this.merge(buffer, input); }
 *   merge(buffer: MutableAggregationBuffer, other: Row) { buffer.update(0, buffer.getDouble(0) * other.getDouble(0)); }
 *   evaluate(buffer: Row) { return buffer.getDouble(0); }
 * }
 * spark.udf.register("multiply_all", new Product());
 * await spark.sql("SELECT multiply_all(id) FROM range(1, 5)").show();
 * ```
 */
export abstract class UserDefinedAggregateFunction implements UserFunction {
  /** For the compiler alone: it has no value at run time. */
  declare readonly "~userFunction": true;
  /** One field for each argument, which is cast to the field's type. */
  abstract readonly inputSchema: StructType;
  /** The fields of the buffer. */
  abstract readonly bufferSchema: StructType;
  /** The type of the result. */
  abstract readonly dataType: DataType;
  /** Whether the same rows always give the same result. It changes nothing here, and may be left out. */
  declare readonly deterministic?: boolean;

  /** Makes the function. */
  constructor() {
    // A subclass sets its schemas after this has run.
    setDefiner(
      this,
      aggregateDefiner(
        () => partsOf(this),
        () => rowCodec(toFields(this.inputSchema)),
      ),
    );
  }

  /** Sets the buffer to its state for no rows. */
  abstract initialize(buffer: MutableAggregationBuffer): void;
  /** Adds one row, whose fields may be null. */
  abstract update(buffer: MutableAggregationBuffer, input: Row): void;
  /** Adds the buffer of later rows. */
  abstract merge(buffer: MutableAggregationBuffer, other: Row): void;
  /** The result. */
  abstract evaluate(buffer: Row): unknown;

  /** The aggregate of these columns. */
  apply(...columns: (string | Column)[]): Column<unknown, "aggregate"> {
    return callOf(userFunctionDefinition(nameOf(this), this), columns);
  }

  /** The aggregate of the distinct values of these columns. */
  distinct(...columns: (string | Column)[]): Column<unknown, "aggregate"> {
    return callOf(userFunctionDefinition(nameOf(this), this), columns, true);
  }
}

const nameOf = (aggregate: UserDefinedAggregateFunction): string => aggregate.constructor.name || "UDAF";

/** Buffers are plain arrays between calls, so that they can be stored and passed between threads. */
function partsOf(aggregate: UserDefinedAggregateFunction): AggregatorParts {
  const schema = aggregate.bufferSchema;
  const width = schema.length;
  const steps: Reducer = {
    zero: () => {
      const values = new Array<unknown>(width).fill(null);
      aggregate.initialize(new MutableAggregationBuffer(values, schema));
      return values;
    },
    reduce: (values: unknown[], input: Row) => {
      aggregate.update(new MutableAggregationBuffer(values, schema), input);
      return values;
    },
    merge: (values: unknown[], later: unknown[]) => {
      aggregate.merge(new MutableAggregationBuffer(values, schema), new Row(later, schema));
      return values;
    },
    finish: (values: unknown[]) => aggregate.evaluate(new Row(values, schema)),
  };
  return {
    name: nameOf(aggregate),
    code: new UserCode(steps, `the function ${nameOf(aggregate)}`),
    buffer: tupleCodec(toFields(schema).map(({ type }) => defaultCodec(type))),
    output: defaultCodec(toSqlType(aggregate.dataType)),
  };
}
