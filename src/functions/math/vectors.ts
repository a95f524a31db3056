// Arrays of floats as vectors. As in Spark, a NULL element makes the result NULL.
import type { StateFold } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { arrayType, FLOAT } from "../../types/sql-type.js";
import { aggregate, scalar } from "../define.js";
import * as P from "../parameters.js";
import { arrayOf } from "../results.js";
import type { AggregateSpec, ScalarSpec } from "../specs.js";

type Vector = readonly number[];
type Elements = readonly (number | null)[];

const vector = { ...P.ofTypes<Elements, readonly (number | null)[]>(arrayType(FLOAT)), fallbacks: [] };
const degree = P.optional(P.ofTypes<number, number>(FLOAT), 2);
const floats = arrayOf(FLOAT, true);

const isComplete = (elements: Elements): elements is Vector => !elements.includes(null);

function checkSizes(name: string, a: Elements, b: Elements): void {
  if (a.length === b.length) return;
  const reason = `The vectors given to \`${name}\` must be of one size, but have ${a.length} and ${b.length} elements.`;
  throw new SparkError("VECTOR_DIMENSION_MISMATCH", reason);
}

const innerProduct = (a: Vector, b: Vector): number => a.reduce((sum, x, index) => sum + x * b[index], 0);

function normOf(elements: Vector, power = 2): number {
  if (power === 1) return elements.reduce((sum, x) => sum + Math.abs(x), 0);
  if (power === 2) return Math.sqrt(innerProduct(elements, elements));
  if (power === Infinity) return elements.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  throw new SparkError("INVALID_VECTOR_NORM_DEGREE", `A norm's degree must be 1, 2 or infinity, but is ${power}.`);
}

function ofTwo(
  name: string,
  measure: (a: Vector, b: Vector) => number | null,
): ScalarSpec<readonly [typeof vector, typeof vector], typeof FLOAT, "maybe", false> {
  return {
    name,
    params: [vector, vector],
    returns: FLOAT,
    nullable: "maybe",
    run(a, b) {
      checkSizes(name, a, b);
      const result = isComplete(a) && isComplete(b) ? measure(a, b) : null;
      return result && Math.fround(result);
    },
  };
}

/**
 * The sum of the products of two vectors' elements.
 * @example
 * ```sql
 * SELECT vector_inner_product(array(1F, 2F), array(3F, 4F)) -- 11.0
 * ```
 */
export const vectorInnerProduct = scalar(ofTwo("vector_inner_product", innerProduct));

/**
 * The straight distance between two vectors.
 * @example
 * ```sql
 * SELECT vector_l2_distance(array(1F, 1F), array(6F, 13F)) -- 13.0
 * ```
 */
export const vectorL2Distance = scalar(
  ofTwo("vector_l2_distance", (a, b) => normOf(a.map((x, index) => x - b[index]))),
);

/**
 * The cosine of the angle between two vectors, or NULL if one has no length.
 * @example
 * ```sql
 * SELECT vector_cosine_similarity(array(2F, 0F), array(-5F, 0F)) -- -1.0
 * ```
 */
export const vectorCosineSimilarity = scalar(
  ofTwo("vector_cosine_similarity", (a, b) => {
    const lengths = normOf(a) * normOf(b);
    return lengths === 0 ? null : innerProduct(a, b) / lengths;
  }),
);

/**
 * A vector's length, by the norm of degree 1, 2 (the default) or infinity.
 * @example
 * ```sql
 * SELECT vector_norm(array(5F, -12F)) -- 13.0
 * ```
 */
export const vectorNorm = scalar({
  name: "vector_norm",
  params: [vector, degree],
  returns: FLOAT,
  nullable: "maybe",
  run: (elements, power) => (isComplete(elements) ? Math.fround(normOf(elements, power)) : null),
});

/**
 * A vector scaled to the length 1, by the norm of degree 1, 2 (the default) or infinity. It is NULL for a vector of
 * zeros.
 * @example
 * ```sql
 * SELECT vector_normalize(array(1F, 3F), 1F) -- [0.25, 0.75]
 * ```
 */
export const vectorNormalize = scalar({
  name: "vector_normalize",
  params: [vector, degree],
  returns: floats,
  nullable: "maybe",
  run(elements, power) {
    if (!isComplete(elements)) return null;
    const norm = normOf(elements, power);
    return norm === 0 && elements.length > 0 ? null : elements.map((x) => Math.fround(x / norm));
  },
});

interface Total {
  readonly sums: Vector;
  readonly count: number;
}

function totalling(
  name: string,
  finish: (sum: number, count: number) => number,
): AggregateSpec<readonly [typeof vector], typeof floats, "maybe"> {
  const merge = (a: Total, b: Total): Total => {
    if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
    checkSizes(name, a.sums, b.sums);
    return { sums: a.sums.map((sum, index) => sum + b.sums[index]), count: a.count + b.count };
  };
  const fold: StateFold<Total> = {
    zero: () => ({ sums: [], count: 0 }),
    add: (total, elements: Elements) => (isComplete(elements) ? merge(total, { sums: elements, count: 1 }) : total),
    merge,
    finish: ({ sums, count }) => (count === 0 ? null : sums.map((sum) => Math.fround(finish(sum, count)))),
  };
  return { name, params: [vector], returns: floats, nullable: "maybe", fold: () => fold };
}

/**
 * The sum of a group's vectors, element by element. A vector that holds a NULL is left out.
 * @example
 * ```sql
 * SELECT vector_sum(v) FROM VALUES (array(1F, 5F)), (array(2F, 1F)) AS t(v) -- [3.0, 6.0]
 * ```
 */
export const vectorSum = aggregate(totalling("vector_sum", (sum) => sum));

/**
 * The mean of a group's vectors, element by element. A vector that holds a NULL is left out.
 * @example
 * ```sql
 * SELECT vector_avg(v) FROM VALUES (array(1F, 5F)), (array(2F, 1F)) AS t(v) -- [1.5, 3.0]
 * ```
 */
export const vectorAvg = aggregate(totalling("vector_avg", (sum, count) => sum / count));
