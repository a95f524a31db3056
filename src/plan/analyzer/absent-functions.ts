/** The families of Spark's functions that the embedded engine lacks, by the patterns of their names. */
const FAMILIES: readonly (readonly [family: string, names: RegExp])[] = [
  ["VARIANT", /^(?:try_)?(?:parse_json$|variant_)|^(?:is_valid|is|schema_of|to)_variant/],
  ["TIME", /^(?:current_time|localtime|make_time|(?:try_)?to_time|time_(?:diff|trunc|(?:from|to)_\w+))$/],
  ["nanosecond timestamps", /^(?:timestamp|unix)_nanos$/],
  ["collations", /^collat(?:e|ion)$/],
  ["XML, Avro and Protobuf", /^xpath(?:_|$)|^(?:from|to|schema_of)_(?:xml|avro|protobuf)$/],
  ["geometry", /^st_(?:asbinary|geo[gm]fromwkb|(?:set)?srid)$/],
  [
    "sketches",
    /^(?:hll|kll|theta|tuple)_(?:sketch|union|merge|intersection|difference)|^approx_top_k_|^count_min_sketch$/,
  ],
  ["calling Java", /^(?:java_method|(?:try_)?reflect)$/],
];

export const absentFamilyOf = (name: string): string | undefined =>
  FAMILIES.find(([, names]) => names.test(name.toLowerCase()))?.[0];
