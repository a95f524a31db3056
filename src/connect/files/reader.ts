import type { Relation as Source, SourceRequest } from "../../plan/relation.js";
import { checkedRelation } from "../../sources/checked-relation.js";
import { toStructType } from "../../types/data-types.js";
import { type Field, STRING } from "../../types/sql-type.js";
import { clusterTable } from "../cluster-table.js";
import type { Server } from "../server.js";
import * as R from "../translate/relations.js";
import { checkAbsolute, withPathAdvice } from "./paths.js";
import { csvLayout, jsonLayout, type Layout } from "./text-layout.js";

const SAMPLED_LINES = 100;
const SAMPLED_CHARACTERS = 100_000;
/** The options that choose files, which a look at their first lines needs too. */
const LISTING_OPTION =
  /^(path|basepath|pathglobfilter|recursivefilelookup|modified(before|after)|ignore\w+files|fs\..*)$/;

/** Opens files and other sources on the server. */
export class Reader {
  readonly #opened = new WeakMap<SourceRequest, { readonly epoch: number; readonly source: Source }>();

  constructor(private readonly server: Server) {}

  /** Inferring a schema reads the data, so it is kept until the session has run a command. */
  async open(request: SourceRequest): Promise<Source> {
    const paths = [...request.paths, ...("path" in request.options ? [request.options.path] : [])].map(checkAbsolute);
    await this.server.sendSettings();
    const { epoch } = this.server;
    if (this.#opened.get(request)?.epoch !== epoch) {
      const source = await this.#open(request, paths.join(", ")).catch((error: unknown) =>
        Promise.reject(withPathAdvice(error, paths)),
      );
      this.#opened.set(request, { epoch, source });
    }
    return this.#opened.get(request)!.source;
  }

  async #open(request: SourceRequest, place: string): Promise<Source> {
    const { server } = this;
    const { format, paths, codec } = request;
    const settings = server.conf.settings();
    const name = format.toLowerCase();
    const layout: Layout =
      name === "csv"
        ? csvLayout(request, await this.#firstLines(request), settings)
        : name === "json"
          ? jsonLayout(request, "multiline" in request.options ? [] : await this.#firstLines(request))
          : { defaults: {}, schema: request.schema };
    const isText = name === "csv" || name === "json";
    const options = {
      ...layout.defaults,
      ...(codec && isText && { mode: "FAILFAST" }),
      ...request.options,
      ...layout.overrides,
    };
    const read = (fields: readonly Field[] | undefined): R.Relation =>
      R.relation({ read: { source: { format, paths, options, schema: fields && toStructType(fields).json() } } });
    const fields = await server.schemaOf(read(layout.schema));
    const relation = (layout.filters ?? []).reduce(
      R.filter,
      read(layout.schema ?? (isText && fields.length > 0 ? fields : undefined)),
    );
    const table = clusterTable(place || format, fields, () => relation);
    return codec ? checkedRelation(table, request, settings) : table;
  }

  async #firstLines({ paths, options: given }: SourceRequest): Promise<string[]> {
    const options = Object.fromEntries(Object.entries(given).filter(([key]) => LISTING_OPTION.test(key)));
    const text = R.relation({ read: { source: { format: "text", paths, options } } });
    const lines = R.project(R.limit(text, SAMPLED_LINES), [
      `if(length(value) > ${SAMPLED_CHARACTERS}, left(value, ${SAMPLED_CHARACTERS}) || right(value, 1), value)`,
    ]);
    return (await this.server.rows(lines, [{ type: STRING }])).map(([line]) => line as string);
  }
}
