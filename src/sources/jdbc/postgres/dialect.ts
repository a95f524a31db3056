import { messageOf } from "../../../types/errors.js";
import { errorCode } from "../../files/errors.js";
import type { Dialect } from "../dialect.js";
import { load } from "./client.js";
import { fold, quote } from "./names.js";
import { save } from "./save.js";
import { columnType, marker, parser, timeText } from "./types.js";

const UNDEFINED_TABLE = "42P01";
/** Text that the database's encoding lacks, and LIKE under a nondeterministic collation. */
const TEXT_ERRORS: readonly unknown[] = ["22P05", "0A000"];

export const postgres: Dialect = {
  load,
  // The driver gives this error no code.
  lacksTls: (error) => messageOf(error).includes("does not support SSL"),
  isMissingTable: (error) => errorCode(error) === UNDEFINED_TABLE,
  refusesText: (error) => TEXT_ERRORS.includes(errorCode(error)),
  fold,
  quote,
  marker,
  selection: ({ name }) => quote(name),
  parser,
  timeText,
  holdsNaN: true,
  typeSql: columnType,
  save,
};
