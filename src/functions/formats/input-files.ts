// The optimizer turns these into columns of the scan. Their code runs only for rows that come from no file.
import { LONG, STRING } from "../../types/sql-type.js";
import { scalar } from "../define.js";

/**
 * The `file:` URL of the file that the row was read from. It is empty if there is none, as after a join or an aggregate.
 * @example
 * ```sql
 * SELECT input_file_name() = '' FROM range(1) -- true
 * ```
 */
export const inputFileName = scalar({
  name: "input_file_name",
  params: [],
  returns: STRING,
  volatile: true,
  run: () => "",
});

/**
 * Where the block that the row was read from starts, or -1 if it is from no file. A whole file counts as one block.
 * @example
 * ```sql
 * SELECT input_file_block_start() FROM range(1) -- -1
 * ```
 */
export const inputFileBlockStart = scalar({
  name: "input_file_block_start",
  params: [],
  returns: LONG,
  volatile: true,
  run: () => -1,
});

/**
 * The bytes in the block that the row was read from, or -1 if it is from no file. A whole file counts as one block.
 * @example
 * ```sql
 * SELECT input_file_block_length() FROM range(1) -- -1
 * ```
 */
export const inputFileBlockLength = scalar({
  name: "input_file_block_length",
  params: [],
  returns: LONG,
  volatile: true,
  run: () => -1,
});
