// Fields that tell which file a row was read from.
import { stat } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { constantVector } from "../../batch/build.js";
import type { Batch } from "../../batch/vector.js";
import type { PortableSplit, Relation, ScanRequest } from "../../plan/relation.js";
import { field, LONG, STRING } from "../../types/sql-type.js";
import { CHECKED, type CheckedSpec } from "../checked-relation.js";
import { reading } from "./errors.js";
import type { FileSpec } from "./file-relation.js";

/** The format of a split that adds these fields to the rows of another. */
export const FILE_FACTS = "file facts";

export interface FileFactsSpec {
  readonly split: PortableSplit;
  readonly layout: FileSpec["layout"];
}

const FACTS = [
  field("input_file_name", STRING, false),
  field("input_file_block_start", LONG, false),
  field("input_file_block_length", LONG, false),
];

const pathOf = ({ format, spec }: PortableSplit): string =>
  format === CHECKED ? pathOf((spec as CheckedSpec).split) : (spec as FileSpec).path;

export function withFileFacts(files: Relation): Relation {
  const { length } = files.fields;

  async function splits(scan: ScanRequest): Promise<PortableSplit[]> {
    const columns = scan.columns.filter((column) => column < length);
    const filters = scan.filters.filter(({ column }) => column < length);
    const result: PortableSplit[] = [];
    for (const split of (await files.splits({ ...scan, columns, filters })) as PortableSplit[]) {
      const path = pathOf(split);
      const values = [pathToFileURL(path).href, 0, (await reading(path, () => stat(path))).size];
      const layout = scan.columns.map((column) =>
        column < length
          ? columns.indexOf(column)
          : { value: values[column - length], type: FACTS[column - length].type },
      );
      result.push({ ...split, format: FILE_FACTS, spec: { split, layout } satisfies FileFactsSpec });
    }
    return result;
  }

  const statistics: Relation["statistics"] = (column) => (column < length && files.statistics?.(column)) || {};
  const fields = [...files.fields, ...FACTS];
  const relation: Relation = { ...files, fields, statistics, splits, withFileFacts: () => relation };
  return relation;
}

export async function* addFileFacts(batches: AsyncIterable<Batch>, { layout }: FileFactsSpec): AsyncGenerator<Batch> {
  for await (const { length, columns } of batches) {
    const all = layout.map((at) => (typeof at === "number" ? columns[at] : constantVector(at.value, at.type, length)));
    yield { length, columns: all };
  }
}
