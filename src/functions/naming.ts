// How a builder reads a plain string when no argument is a Column. By default only the first one names a column.
import type { Parameter } from "./parameters.js";

/** A string here is a value, such as a separator or a unit, though the parameter comes first. */
export const plain = <P extends Parameter>(parameter: P): P => ({ ...parameter, isPlain: true });

/** A string here names a column too, as in `datediff("end", "start")`. */
export const naming = <P extends Parameter>(parameter: P): P => ({ ...parameter, isNaming: true });
