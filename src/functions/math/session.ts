// Functions that tell of the session or the query, and those that stop it.
import { userInfo } from "node:os";
import { literal } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { NULL, STRING, typeName } from "../../types/sql-type.js";
import { plainArguments } from "../bind-arguments.js";
import { textOf } from "../calls.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import type { ScalarSpec } from "../specs.js";

const CATALOG = "spark_catalog";
const SPARK_VERSION = "4.3.0";

function fact(
  name: string,
  read: (context: BindContext) => string,
): ScalarSpec<readonly [], typeof STRING, "ifAny", false> {
  return { name, params: [], returns: STRING, rewrite: (_, context) => literal(read(context), STRING) };
}

function userName(): string {
  try {
    return process.env.SPARK_USER ?? userInfo().username;
  } catch {
    // A container may run under a user id that has no name.
    return String(process.getuid?.());
  }
}

/**
 * The name of the database that is in use.
 * @example
 * ```sql
 * SELECT current_schema() -- default
 * ```
 */
export const currentSchema = scalar(fact("current_schema", (context) => context.currentDatabase));

/**
 * The name of the database that is in use, as `current_schema` gives.
 * @example
 * ```sql
 * SELECT current_database() -- default
 * ```
 */
export const currentDatabase = scalar({
  ...fact("current_database", (context) => context.currentDatabase),
  text: () => "current_schema()",
});

/**
 * The name of the catalog.
 * @example
 * ```sql
 * SELECT current_catalog() -- spark_catalog
 * ```
 */
export const currentCatalog = scalar(fact("current_catalog", () => CATALOG));

/**
 * The places where the name of a function is looked for, in order.
 * @example
 * ```sql
 * SELECT current_path() -- system.builtin,system.session,spark_catalog.default
 * ```
 */
export const currentPath = scalar(
  fact("current_path", (context) => `system.builtin,system.session,${CATALOG}.${context.currentDatabase}`),
);

/**
 * The name of the user that runs the process, unless SPARK_USER gives another.
 * @example
 * ```sql
 * SELECT length(current_user()) > 0 -- true
 * ```
 */
export const currentUser = scalar(fact("current_user", userName));

/**
 * The user's name, as `current_user` gives.
 * @example
 * ```sql
 * SELECT session_user() = current_user() -- true
 * ```
 */
export const sessionUser = scalar(fact("session_user", userName));

/**
 * The user's name, as `current_user` gives.
 * @example
 * ```sql
 * SELECT user() = current_user() -- true
 * ```
 */
export const user = scalar(fact("user", userName));

/**
 * The version of Spark whose answers are given, then a space and the name of the build.
 * @example
 * ```sql
 * SELECT split(version(), ' ')[0] -- 4.3.0
 * ```
 */
export const version = scalar(fact("version", () => `${SPARK_VERSION} flintset`));

/**
 * The name of a value's type. In TypeScript it is `typeOf`.
 * @example
 * ```sql
 * SELECT typeof(1.25) -- decimal(3,2)
 * ```
 */
export const typeOf = scalar({
  name: "typeof",
  params: [P.any],
  returns: STRING,
  nullable: "never",
  rewrite: ([value]) => literal(typeName(value.type), STRING),
});

/**
 * Fails the query with a message, under the condition USER_RAISED_EXCEPTION.
 * @example
 * ```sql
 * SELECT if(id < 5, id, raise_error('too big')) FROM range(1) -- 0
 * ```
 */
export const raiseError = scalar({
  name: "raise_error",
  params: [P.string],
  returns: NULL,
  nullable: "maybe",
  seesNulls: true,
  run(message) {
    throw new SparkError("USER_RAISED_EXCEPTION", message ?? "null");
  },
});

/**
 * NULL if a condition is true. Otherwise it fails the query, with the message if one is given.
 * @example
 * ```sql
 * SELECT assert_true(2 > 1, 'order is broken') -- NULL
 * ```
 */
export const assertTrue = scalar({
  name: "assert_true",
  params: [P.boolean, P.optional(P.string)],
  returns: NULL,
  nullable: "maybe",
  coerce(site) {
    const [condition, message = literal(`'${textOf(condition)}' is not true!`, STRING)] = plainArguments(site);
    return [condition, message];
  },
  rewrite: ([condition, message], context) =>
    context.call("when", condition, literal(null, NULL), context.call("raise_error", message)),
});
