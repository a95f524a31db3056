// MySQL commits each CREATE, DROP and TRUNCATE at once, so a new table is filled under another name and then renamed.
import { createHash, randomBytes } from "node:crypto";
import { SparkError } from "../../../types/errors.js";
import { textOption } from "../../../values/options.js";
import type { Connection } from "../connection.js";
import { type Column, quoteParts, type Saving } from "../dialect.js";
import { isolationOf, isolationSql } from "../isolation.js";
import { quote } from "./types.js";

const sqlName = (name: readonly string[]): string => quoteParts({ quote }, name);

export async function prepareWriting(connection: Connection, columns: readonly Column[]): Promise<void> {
  // Otherwise a value that does not fit is cut, with only a warning.
  await connection.run("SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES')");
  // The zone also sets the defaults of DATETIME columns, so it is changed only where it must be.
  if (columns.some(({ form }) => form === "instant")) await connection.run("SET SESSION time_zone = '+00:00'");
}

/** A foreign key would follow the old table through its rename, or delete its own rows with the old ones. */
async function refuseReferenced(connection: Connection, [schema, table]: readonly string[]): Promise<void> {
  const rows = await connection.run(
    `SELECT CONSTRAINT_SCHEMA, TABLE_NAME FROM information_schema.REFERENTIAL_CONSTRAINTS
     WHERE UNIQUE_CONSTRAINT_SCHEMA = ? AND REFERENCED_TABLE_NAME = ?`,
    [schema, table],
  );
  const child = rows.map((row) => row.map(String)).find((name) => name[0] !== schema || name[1] !== table);
  if (!child) return;
  const reason = `${quote(table)} will not be overwritten, since a foreign key of ${sqlName(child)} refers to it.`;
  throw new SparkError("UNSUPPORTED_OVERWRITE.TABLE", reason);
}

/** A write holds the lock of its tables' stem, and the server frees that when the connection ends. */
async function dropLeftovers(connection: Connection, { name, existing }: Saving, prefix: string): Promise<void> {
  const schema = name.slice(0, -1);
  const rows = await connection.run(
    "SELECT TABLE_NAME FROM information_schema.TABLES WHERE TABLE_SCHEMA = COALESCE(?, DATABASE()) AND TABLE_NAME LIKE ?",
    [schema[0] ?? null, `${prefix}%`],
  );
  for (const table of rows.map(([found]) => String(found))) {
    const [stem, role] = [table.slice(0, -4), table.slice(-4)];
    if (!table.startsWith(prefix) || !(role === "_new" || (role === "_old" && existing))) continue;
    const [[isFree]] = await connection.run("SELECT IS_FREE_LOCK(?)", [stem]);
    if (Number(isFree) === 1) await connection.run(`DROP TABLE IF EXISTS ${sqlName([...schema, table])}`);
  }
}

const stagingPrefix = (name: readonly string[]): string =>
  `flintset_${createHash("sha256").update(name.at(-1)!).digest("hex").slice(0, 12)}_`;

function createSql(staged: string, { name, how, options, definitions }: Saving): string {
  if (how === "truncate") return `CREATE TABLE ${staged} LIKE ${sqlName(name)}`;
  const given = textOption(options, "createTableOptions") ?? "";
  const charset = /charset|character\s+set|collate/i.test(given) ? "" : "DEFAULT CHARSET = utf8mb4";
  const comment = textOption(options, "tableComment")?.replace(/['\\]/g, "$&$&");
  return `CREATE TABLE ${staged} (${definitions()}) ${charset} ${comment ? `COMMENT = '${comment}'` : ""} ${given}`;
}

async function stageAndRename(connection: Connection, saving: Saving): Promise<void> {
  const stem = stagingPrefix(saving.name) + randomBytes(8).toString("hex");
  const [staged, old] = ["new", "old"].map((role) => [...saving.name.slice(0, -1), `${stem}_${role}`]);
  const target = sqlName(saving.name);
  await connection.run("SELECT GET_LOCK(?, 0)", [stem]);
  try {
    await connection.run(createSql(sqlName(staged), saving));
    await connection.run("START TRANSACTION");
    await saving.fill(staged);
    await connection.run("COMMIT");
    const setAside = saving.existing ? `${target} TO ${sqlName(old)}, ` : "";
    await connection.publish(`RENAME TABLE ${setAside}${sqlName(staged)} TO ${target}`);
  } catch (error) {
    // What cannot be dropped now is left for the next write.
    await connection.runAfterFailure(`DROP TABLE IF EXISTS ${sqlName(staged)}`);
    throw error;
  }
  if (saving.existing) await connection.run(`DROP TABLE ${sqlName(old)}`).catch(() => undefined);
}

/** Emptying the table with DELETE keeps its triggers and its foreign keys, and can be rolled back. */
async function inTransaction(connection: Connection, { name, how, options, fill }: Saving): Promise<void> {
  const isolation = isolationSql(options);
  if (isolation) await connection.run(isolation);
  await connection.run("START TRANSACTION");
  if (how === "truncate") {
    // As with TRUNCATE, nothing cascades.
    await connection.run("SET SESSION foreign_key_checks = 0");
    await connection.run(`DELETE FROM ${sqlName(name)}`);
    await connection.run("SET SESSION foreign_key_checks = 1");
  }
  await fill(name);
  await connection.publish("COMMIT");
}

export async function save(connection: Connection, saving: Saving): Promise<void> {
  const { name, existing, how, options } = saving;
  await dropLeftovers(connection, saving, stagingPrefix(name));
  if (existing && how !== "append") await refuseReferenced(connection, name);
  if (how === "append" && !existing?.canRollBack && isolationOf(options) !== "NONE") {
    const reason = `The storage engine of ${sqlName(name)} cannot undo an append that fails. To append anyway, set the option isolationLevel to NONE.`;
    throw new SparkError("UNSUPPORTED_FEATURE", reason);
  }
  const isInPlace = how === "append" || (how === "truncate" && existing?.canRollBack);
  await (isInPlace ? inTransaction : stageAndRename)(connection, saving);
}
