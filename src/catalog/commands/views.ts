import { analyze } from "../../plan/analyzer/analyze.js";
import type { Attribute } from "../../plan/expression.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import type { CommandOf } from "../../sql/statement.js";
import { SparkError, unsupported } from "../../types/errors.js";
import { lowerCaseKeys } from "../../values/options.js";
import type { Engine } from "../engine.js";
import { analyzerContext, placeFor, requireAny } from "../lookup.js";
import { alreadyExists, checkDistinctColumns, GLOBAL_DATABASE, type Name, nameText, type TableName } from "../names.js";
import type { ViewColumn, ViewRecord } from "../records.js";
import { readFields } from "../tables.js";
import { bindSql, checkNoTemporary, expandView, findTemporary, setTemporary, type TemporaryView } from "../views.js";
import type { Handlers } from "./handlers.js";

type CreateView = CommandOf<"createView">;

export function temporaryName(name: Name): string {
  if (name.length === 1) return name[0];
  const reason = `A temporary view's name must have one part, unlike ${nameText(name)}.`;
  throw new SparkError("TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS", reason);
}

function viewColumns(engine: Engine, output: readonly Attribute[], names?: CreateView["columns"]): ViewColumn[] {
  if (names && names.length !== output.length) {
    const fault = output.length > names.length ? "TOO_MANY_DATA_COLUMNS" : "NOT_ENOUGH_DATA_COLUMNS";
    const reason = `The view names ${names.length} columns, and its query gives ${output.length}.`;
    throw new SparkError(`CREATE_VIEW_COLUMN_ARITY_MISMATCH.${fault}`, reason);
  }
  const columns = output.map(({ name, type }, index) => ({ name, type, source: name, ...names?.[index] }));
  checkDistinctColumns(
    columns.map(({ name }) => name),
    engine.conf.settings(),
  );
  return columns;
}

/** Analyzes the view's query, and tells which views and tables it reads, at any depth. */
async function define(
  engine: Engine,
  { query, columns, comment, properties, evolves }: CreateView,
): Promise<{ record: ViewRecord; temporary: TemporaryView[]; stored: string[] }> {
  const [temporary, stored]: [TemporaryView[], string[]] = [[], []];
  const scope = { ...engine.scope(), onView: (view: TemporaryView) => temporary.push(view) };
  const context = analyzerContext(engine, (name) => stored.push(nameText(name)));
  const { output } = await analyze(
    bindSql(engine, query.plan, () => scope),
    context,
  );
  const record: ViewRecord = {
    kind: "view",
    text: query.text,
    database: engine.database,
    columns: viewColumns(engine, output, columns),
    ...(evolves && !columns && { evolves }),
    comment,
    properties,
  };
  return { record, temporary, stored };
}

/** Whether to go on making a temporary view. */
function admits(engine: Engine, { name, scope, ifExists }: CreateView | CommandOf<"createSourceView">): boolean {
  const [view, global] = [temporaryName(name), scope === "global"];
  if (ifExists === "fail") checkNoTemporary(engine, view, global);
  return ifExists !== "skip" || !findTemporary(engine, global ? [GLOBAL_DATABASE, view] : name);
}

async function createTemporary(engine: Engine, command: CreateView): Promise<void> {
  if (!admits(engine, command)) return;
  const [name, global] = [command.name[0], command.scope === "global"];
  const old = findTemporary(engine, global ? [GLOBAL_DATABASE, name] : [name]);
  const { record, temporary, stored } = await define(engine, command);
  const { plan } = command.query;
  // A query that reads the name which the view will take keeps the views as they are now, and so makes no circle.
  const hidesTable = !global && stored.some((table) => table.endsWith(`.${name.toLowerCase()}`));
  const view =
    hidesTable || (old && temporary.includes(old))
      ? { name, plan: expandView(engine, name, plan, record, engine.scope()) }
      : { name, plan, definition: record };
  setTemporary(engine, name, global, view);
}

async function createPersistent(engine: Engine, command: CreateView, name: TableName): Promise<void> {
  const warehouse = engine.warehouse();
  const old = warehouse.table(name);
  if (old && command.ifExists === "skip") return;
  if (old && command.ifExists === "fail") throw alreadyExists(name);
  if (old?.kind === "table") {
    throw new SparkError("EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE", `${nameText(name)} is a table, and not a view.`);
  }
  if (command.query.hasParameters) throw unsupported("A parameter in a view that is not temporary");
  const { record, temporary, stored } = await define(engine, command);
  if (temporary.length > 0) {
    const reason = `The view ${nameText(name)} would outlive the temporary view ${temporary[0].name}. Make both temporary.`;
    throw new SparkError("INVALID_TEMP_OBJ_REFERENCE", reason);
  }
  if (stored.includes(nameText(name)))
    throw new SparkError("RECURSIVE_VIEW", `The view ${nameText(name)} would read itself.`);
  warehouse.put(name, record, old !== undefined);
  engine.shared.cache.remove(nameText(name));
}

export const viewCommands = {
  createView(command, engine) {
    if (command.scope !== "persistent") return createTemporary(engine, command);
    return createPersistent(engine, command, placeFor(engine, command.name));
  },
  async createSourceView(command, engine) {
    if (!admits(engine, command)) return;
    const { name, scope, format, columns } = command;
    const options = lowerCaseKeys(Object.entries(command.options));
    const source = { format, paths: [], options, schema: columns && readFields(columns) };
    const plan: UnresolvedPlan = { kind: "read", source, inputs: [] };
    await engine.analyze(plan);
    setTemporary(engine, name[0], scope === "global", { name: name[0], plan });
  },
  alterView({ name, query }, engine) {
    const found = requireAny(engine, name);
    const replace = { kind: "createView", name, ifExists: "replace", properties: {}, query } as const;
    if ("record" in found) {
      const { comment, properties } = found.record;
      return createPersistent(engine, { ...replace, scope: "persistent", comment, properties }, found.name);
    }
    return createTemporary(engine, { ...replace, name: [found.name], scope: name.length > 1 ? "global" : "temporary" });
  },
} satisfies Handlers;
