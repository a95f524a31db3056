import { type DataFrame, Dataset } from "../dataset/dataset.js";
import { queryOf } from "../dataset/query.js";
import { type SparkSession, type SqlArguments, sqlParameters } from "../dataset/session.js";
import { parseStatements } from "../sql/index.js";
import { type FileOptions, readFile } from "./data-files.js";
import { splitStatements, withFileViews } from "./sql-text.js";

/** As `spark.sql`, but a path is a table. It becomes a temporary view, which works in commands and on a cluster too. */
export function sqlOverFiles(
  spark: SparkSession,
  sql: string,
  parameters?: SqlArguments,
  options: FileOptions = {},
): DataFrame {
  const { engine } = spark;
  const { text, files } = withFileViews(sql);
  for (const { view, path, format } of files)
    readFile(spark, path, format, options).createOrReplaceTempView(`\`${view.replaceAll("`", "``")}\``);
  return new Dataset(spark, queryOf(engine, engine.sql(text, sqlParameters(parameters))));
}

export interface ScriptStatement {
  readonly text: string;
  readonly isQuery: boolean;
  readonly isExplain: boolean;
}

/** The statements of a script. It throws unless all of them parse, so that a slip near the end runs nothing. */
export function checkedStatements(script: string, parameters?: SqlArguments): ScriptStatement[] {
  const parsed = parseStatements(withFileViews(script).text, sqlParameters(parameters));
  return splitStatements(script).map((text, index) => {
    const { kind } = parsed[index];
    return { text, isQuery: kind === "query", isExplain: kind === "explain" };
  });
}
