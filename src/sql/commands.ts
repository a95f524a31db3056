import { acceptDatabaseWord, parsePartitionSpec, parseProperties, parseViewQuery } from "./clauses.js";
import { type Cursor, keywords } from "./cursor.js";
import { parseAlter, parseCreate, parseDrop } from "./definitions.js";
import { parseDescribe, parseShow } from "./inspections.js";
import { parseIdentifierList, parseObjectName } from "./names.js";
import { parseQuery, parseWith, seesQuery } from "./queries.js";
import { parseReset, parseSet } from "./settings.js";
import type { Command, CommandOf, Statement } from "./statement.js";

const QUERY_WORDS = keywords("SELECT VALUES TABLE FROM (");
const UNSUPPORTED_VERBS = keywords(
  `UPDATE DELETE MERGE DECLARE BEGIN EXECUTE CALL LOAD ADD LIST COMMENT REPLACE GRANT REVOKE START COMMIT ROLLBACK
   LOCK UNLOCK IMPORT EXPORT`,
);

function parseInsert(cursor: Cursor): CommandOf<"insert"> {
  const overwrite = cursor.expectOneOf("INTO", "OVERWRITE") === "OVERWRITE";
  if (overwrite && (cursor.sees("DIRECTORY") || cursor.sees("LOCAL", "DIRECTORY"))) {
    throw cursor.unsupported("INSERT OVERWRITE DIRECTORY");
  }
  cursor.accept("TABLE");
  const name = parseObjectName(cursor);
  const partition = parsePartitionSpec(cursor);
  if (cursor.sees("REPLACE") || cursor.sees("IF", "NOT")) {
    throw cursor.unsupported(`INSERT … ${cursor.sees("IF") ? "IF NOT EXISTS" : "REPLACE"}`);
  }
  const listed = cursor.sees("(") && !seesQuery(cursor, 1) ? parseIdentifierList(cursor) : undefined;
  const columns = listed ?? (cursor.accept("BY", "NAME") ? "byName" : undefined);
  return { kind: "insert", name, overwrite, partition, columns, query: parseQuery(cursor) };
}

function parseCache(cursor: Cursor): Command {
  const lazy = cursor.accept("LAZY");
  cursor.expect("TABLE");
  const name = parseObjectName(cursor);
  // The only option is a storage level, and there is one kind of storage.
  if (cursor.accept("OPTIONS")) parseProperties(cursor);
  return {
    kind: "cache",
    name,
    lazy,
    query: cursor.accept("AS") || !cursor.endsAt() ? parseViewQuery(cursor) : undefined,
  };
}

/** Files are listed afresh by each query and no statistics are kept, so what follows the name changes nothing. */
function parseRefresh(cursor: Cursor): Command {
  cursor.accept("REPAIR");
  cursor.accept("TABLE");
  const name = parseObjectName(cursor);
  while (!cursor.endsAt()) cursor.next();
  return { kind: "refresh", name };
}

function parseExplain(cursor: Cursor): Command {
  const mode = cursor.acceptOneOf("EXTENDED", "FORMATTED", "COST", "CODEGEN", "ANALYZE");
  return { kind: "explain", analyze: mode === "ANALYZE", statement: cursor.nested(() => parseOneStatement(cursor)) };
}

/** By its first word, how to read the rest of a command. */
const COMMANDS: Readonly<Record<string, ((cursor: Cursor) => Command) | undefined>> = {
  CREATE: parseCreate,
  DROP: parseDrop,
  ALTER: parseAlter,
  INSERT: parseInsert,
  SET: parseSet,
  RESET: parseReset,
  SHOW: parseShow,
  DESCRIBE: parseDescribe,
  DESC: parseDescribe,
  EXPLAIN: parseExplain,
  CACHE: parseCache,
  REFRESH: parseRefresh,
  MSCK: parseRefresh,
  REPAIR: parseRefresh,
  ANALYZE: parseRefresh,
  USE(cursor) {
    acceptDatabaseWord(cursor);
    return { kind: "use", name: parseObjectName(cursor) };
  },
  TRUNCATE(cursor) {
    cursor.expect("TABLE");
    return { kind: "truncate", name: parseObjectName(cursor), partition: parsePartitionSpec(cursor) };
  },
  UNCACHE(cursor) {
    cursor.expect("TABLE");
    return { kind: "uncache", ifExists: cursor.accept("IF", "EXISTS"), name: parseObjectName(cursor) };
  },
  CLEAR(cursor) {
    cursor.expect("CACHE");
    return { kind: "clearCache" };
  },
};

export function parseOneStatement(cursor: Cursor): Statement {
  const at = cursor.position;
  const parseCommand = COMMANDS[cursor.key()];
  if (parseCommand) {
    cursor.next();
    return { ...parseCommand(cursor), at };
  }
  const underWith = parseWith(cursor);
  if (cursor.accept("INSERT")) {
    const insert = parseInsert(cursor);
    return { ...insert, query: underWith(insert.query), at };
  }
  if (UNSUPPORTED_VERBS.has(cursor.key())) throw cursor.unsupported(`The ${cursor.key()} statement`);
  if (!QUERY_WORDS.has(cursor.key())) throw cursor.expected("SELECT or another statement");
  return { kind: "query", plan: underWith(parseQuery(cursor)) };
}
