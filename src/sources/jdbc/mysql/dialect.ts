import { messageOf } from "../../../types/errors.js";
import { errorCode } from "../../files/errors.js";
import type { Dialect } from "../dialect.js";
import { load } from "./client.js";
import { prepareWriting, save } from "./save.js";
import { columnType, epochSeconds, marker, parser, quote, selection } from "./types.js";

/** An illegal mix of two, three or more collations, and text that a character set lacks. */
const TEXT_ERRORS: readonly unknown[] = [1267, 1270, 1271, 3988];

const TIMESTAMP_ADVICE =
  ". TIMESTAMP holds only 1970 to 2038. For a DATETIME column, name it as TIMESTAMP_NTZ in the option createTableColumnTypes.";

/** MySQL and MariaDB. */
export const mysql: Dialect = {
  load,
  lacksTls: (error) => errorCode(error) === "HANDSHAKE_NO_SSL_SUPPORT",
  isMissingTable: (error) => errorCode(error) === "ER_NO_SUCH_TABLE",
  refusesText: (error) => TEXT_ERRORS.includes((error as { errno?: number } | undefined)?.errno),
  adviceFor: (error) => (messageOf(error).startsWith("Incorrect datetime value") ? TIMESTAMP_ADVICE : ""),
  fold: (name) => name,
  quote,
  marker,
  selection,
  epochSeconds,
  parser,
  timeText: (text) => text,
  holdsNaN: false,
  typeSql: columnType,
  prepareWriting,
  save,
};
