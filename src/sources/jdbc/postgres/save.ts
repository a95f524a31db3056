// One transaction. The old table is locked only after the rows are stored, since the query may be reading it.
import { randomBytes } from "node:crypto";
import { booleanOption, textOption } from "../../../values/options.js";
import type { Connection } from "../connection.js";
import type { Saving } from "../dialect.js";
import { isolationSql } from "../isolation.js";
import { quote, sqlName } from "./names.js";

const stagingName = (): string => `flintset_${randomBytes(8).toString("hex")}`;

async function replace(connection: Connection, { name, existing, options, definitions, fill }: Saving): Promise<void> {
  const [target, table] = [sqlName(name), existing ? [...name.slice(0, -1), stagingName()] : name];
  const clauses = textOption(options, "createTableOptions") ?? "";
  await connection.run(`CREATE TABLE ${sqlName(table)} (${definitions()}) ${clauses}`, []);
  const comment = textOption(options, "tableComment")?.replace(/['\\]/g, "$&$&");
  if (comment) await connection.run(`COMMENT ON TABLE ${sqlName(table)} IS E'${comment}'`, []);
  await fill(table);
  if (!existing) return;
  await connection.run(`DROP TABLE ${target}`);
  await connection.run(`ALTER TABLE ${sqlName(table)} RENAME TO ${quote(name.at(-1)!)}`);
}

async function truncate(connection: Connection, { name, existing, options, columnList, fill }: Saving): Promise<void> {
  const [target, staged, columns] = [sqlName(name), stagingName(), await columnList()];
  await connection.run(
    `CREATE TEMPORARY TABLE ${staged} ON COMMIT DROP AS SELECT ${columns} FROM ${target} WITH NO DATA`,
  );
  await fill([staged]);
  // As in Spark, tables that inherit from it keep their rows.
  const only = existing?.kind === "partitioned" ? "" : "ONLY ";
  await connection.run(`TRUNCATE ${only}${target}${booleanOption(options, "cascadeTruncate") ? " CASCADE" : ""}`);
  await connection.run(`INSERT INTO ${target} (${columns}) SELECT * FROM ${staged}`);
}

export async function save(connection: Connection, saving: Saving): Promise<void> {
  const isolation = isolationSql(saving.options);
  await connection.run("BEGIN");
  if (isolation) await connection.run(isolation);
  if (saving.how === "append") await saving.fill(saving.name);
  else await (saving.how === "replace" ? replace : truncate)(connection, saving);
  await connection.publish("COMMIT");
}
