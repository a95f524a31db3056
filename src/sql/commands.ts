import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { parseAlter, parseCommentOn } from "./alterations.js";
import { acceptDatabaseWord, parsePartitionSpec, parseProperties, parseViewQuery } from "./clauses.js";
import { type Cursor, keywords } from "./cursor.js";
import { parseCreate, parseDrop } from "./definitions.js";
import { parseDescribe, parseShow } from "./inspections.js";
import { parseIdentifier, parseIdentifierList, parseObjectName } from "./names.js";
import { parseOrganization, parseQuery, parseWith, seesQuery } from "./queries.js";
import { parseFrom } from "./relations.js";
import { parseSelect } from "./select.js";
import { parseReset, parseSet } from "./settings.js";
import type { Command, CommandOf, Statement } from "./statement.js";

const QUERY_WORDS = keywords("SELECT VALUES TABLE FROM (");
const UNSUPPORTED_VERBS = keywords(
  `UPDATE DELETE MERGE DECLARE BEGIN EXECUTE CALL LOAD ADD LIST REPLACE GRANT REVOKE START COMMIT ROLLBACK
   LOCK UNLOCK IMPORT EXPORT`,
);

function parseInsert(cursor: Cursor, parseRows: (cursor: Cursor) => UnresolvedPlan = parseQuery): CommandOf<"insert"> {
  const overwrite = cursor.expectOneOf("INTO", "OVERWRITE") === "OVERWRITE";
  if (overwrite && (cursor.sees("DIRECTORY") || cursor.sees("LOCAL", "DIRECTORY"))) {
    throw cursor.unsupported("INSERT OVERWRITE DIRECTORY");
  }
  cursor.accept("TABLE");
  const name = parseObjectName(cursor);
  const partition = parsePartitionSpec(cursor);
  if (cursor.sees("REPLACE")) throw cursor.unsupported("INSERT … REPLACE");
  const isStatic = overwrite && partition.length > 0 && partition.every(({ value }) => value);
  const ifNotExists = isStatic && cursor.accept("IF", "NOT", "EXISTS");
  const listed = cursor.sees("(") && !seesQuery(cursor, 1) ? parseIdentifierList(cursor) : undefined;
  const columns = listed ?? (cursor.accept("BY", "NAME") ? "byName" : undefined);
  return { kind: "insert", name, overwrite, partition, ifNotExists, columns, query: parseRows(cursor) };
}

/** Whether this is `FROM source INSERT … INSERT …`. */
function seesMultiInsert(cursor: Cursor): boolean {
  if (!cursor.sees("FROM")) return false;
  for (let ahead = 1; !cursor.endsAt(ahead); ahead++) {
    if (cursor.key(ahead) === "INSERT" && ["INTO", "OVERWRITE"].includes(cursor.key(ahead + 1))) return true;
  }
  return false;
}

function parseMultiInsert(cursor: Cursor, underWith: (body: UnresolvedPlan) => UnresolvedPlan): Command {
  cursor.expect("FROM");
  const from = parseFrom(cursor);
  const inserts: Command[] = [];
  while (cursor.accept("INSERT")) {
    inserts.push(parseInsert(cursor, () => underWith(parseOrganization(cursor, parseSelect(cursor, from)))));
  }
  return { kind: "multiInsert", inserts };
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

function parseRefresh(cursor: Cursor): Command {
  if (cursor.sees("FUNCTION") && !cursor.endsAt(1)) throw cursor.unsupported("REFRESH FUNCTION");
  if (cursor.peek().kind === "string") {
    cursor.next();
    return { kind: "refresh" };
  }
  cursor.accept("TABLE");
  return { kind: "refresh", name: parseObjectName(cursor) };
}

/** Each query lists a table's files afresh, so there is nothing to repair. */
function parseRepair(cursor: Cursor): Command {
  cursor.accept("REPAIR");
  cursor.expect("TABLE");
  const name = parseObjectName(cursor);
  if (cursor.acceptOneOf("ADD", "DROP", "SYNC")) cursor.expect("PARTITIONS");
  return { kind: "refresh", name };
}

/** No statistics are kept, so it only checks that the table is there. */
function parseAnalyze(cursor: Cursor): Command {
  const name = cursor.expectOneOf("TABLE", "TABLES") === "TABLE" ? parseObjectName(cursor) : undefined;
  if (name) parsePartitionSpec(cursor);
  else if (cursor.acceptOneOf("FROM", "IN")) parseObjectName(cursor);
  cursor.expect("COMPUTE", "STATISTICS");
  if (cursor.accept("FOR", "COLUMNS")) cursor.list(parseIdentifier);
  else if (!cursor.accept("FOR", "ALL", "COLUMNS")) cursor.accept("NOSCAN");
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
  COMMENT: parseCommentOn,
  INSERT: parseInsert,
  SET: parseSet,
  RESET: parseReset,
  SHOW: parseShow,
  DESCRIBE: parseDescribe,
  DESC: parseDescribe,
  EXPLAIN: parseExplain,
  CACHE: parseCache,
  REFRESH: parseRefresh,
  MSCK: parseRepair,
  REPAIR: parseRepair,
  ANALYZE: parseAnalyze,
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

/** Whether text that may not parse was meant as a command, by its first word after any comments. */
export function looksLikeCommand(text: string): boolean {
  const word = /\w+/.exec(text.replace(/--.*|\/\*[^]*?(?:\*\/|$)/g, " "))?.[0].toUpperCase() ?? "";
  return COMMANDS[word] !== undefined || UNSUPPORTED_VERBS.has(word);
}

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
  if (seesMultiInsert(cursor)) return { ...parseMultiInsert(cursor, underWith), at };
  if (UNSUPPORTED_VERBS.has(cursor.key())) throw cursor.unsupported(`The ${cursor.key()} statement`);
  if (!QUERY_WORDS.has(cursor.key())) throw cursor.expected("SELECT or another statement");
  return { kind: "query", plan: underWith(parseQuery(cursor)) };
}
