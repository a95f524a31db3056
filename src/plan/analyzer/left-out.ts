import { type SparkError, unsupported } from "../../types/errors.js";

/** Spark's functions that belong to a feature which is left out. */
const FAMILIES: readonly (readonly [names: RegExp, feature: string])[] = [
  [/variant|^(try_)?parse_json$/, "VARIANT"],
  [/^(current_time|make_time|(try_)?to_time|time_(diff|trunc|(from|to)_\w+))$/, "TIME"],
  [/^collat(e|ions?)$/, "collations"],
  [/^xpath|_xml$/, "XML"],
  [/_(avro|protobuf)$/, "Avro and Protobuf"],
  [/^(hll|kll|theta|tuple)_|sketch|^approx_top_k/, "sketches"],
  [/^st_/, "geospatial types"],
  [/^(java_method|(try_)?reflect)$/, "the JVM"],
  [/^sql_keywords$/, "Spark's own grammar"],
];

/** The error for a function that was not found, if it is left out on purpose. */
export function leftOutFunction(name: string): SparkError | undefined {
  const family = FAMILIES.find(([names]) => names.test(name.toLowerCase()));
  return family && unsupported(`The function \`${name}\`, which belongs to ${family[1]},`);
}
