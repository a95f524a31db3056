import { SparkError, unsupported } from "../../types/errors.js";
import { requireDatabase } from "../lookup.js";
import { CATALOG, checkStorable, databaseName, DEFAULT_DATABASE, GLOBAL_DATABASE } from "../names.js";
import type { Handlers } from "./handlers.js";
import { dropStored } from "./tables.js";

export const databaseCommands = {
  createDatabase({ name: written, ifExists, comment, properties }, engine) {
    const name = databaseName(written);
    checkStorable(name);
    if (name === GLOBAL_DATABASE) {
      throw new SparkError("RESERVED_DATABASE_NAME", `${GLOBAL_DATABASE} is kept for global temporary views.`);
    }
    const created = engine.warehouse().putDatabase(name, { kind: "database", comment, properties }, false);
    if (!created && ifExists === "fail") {
      throw new SparkError("SCHEMA_ALREADY_EXISTS", `The database ${name} already exists.`);
    }
  },
  alterDatabase(command, engine) {
    const { name, record } = requireDatabase(engine, command.name);
    engine
      .warehouse()
      .putDatabase(name, { ...record, properties: { ...record.properties, ...command.properties } }, true);
  },
  dropDatabase({ name: written, ifExists, cascade }, engine) {
    const warehouse = engine.warehouse();
    if (ifExists && !warehouse.database(databaseName(written))) return;
    const database = requireDatabase(engine, written).name;
    if (database === DEFAULT_DATABASE) throw unsupported("Dropping the default database");
    const tables = warehouse.tables(database);
    if (tables.length > 0 && !cascade) {
      throw new SparkError("SCHEMA_NOT_EMPTY", `The database ${database} holds tables. Add CASCADE to drop them too.`);
    }
    for (const table of tables) dropStored(engine, { database, table });
    warehouse.dropDatabase(database);
  },
  use({ name }, engine) {
    if (databaseName(name) !== CATALOG) engine.database = requireDatabase(engine, name).name;
  },
} satisfies Handlers;
