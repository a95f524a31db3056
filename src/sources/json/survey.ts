import { valuesOf } from "../../batch/read.js";
import { containsType, type Field, isDatetime, type SqlType, STRING } from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";
import type { JsonOptions } from "../../values/json/index.js";
import { type DateOrder, OrderPoll } from "../spelling/dates.js";
import type { TextFile } from "../textual/text-file.js";
import { lookAtStart } from "../textual/window.js";
import { type JsonSpec, readJson } from "./read.js";
import { type JsonLayout, JsonRecordReader } from "./record-reader.js";

const SAMPLE_RECORDS = 100;

/** The fields under the file's own names, where its first records have them only in another letter case. */
export function withFileKeys(
  fields: readonly Field[],
  file: TextFile,
  layout: JsonLayout,
  options: JsonOptions,
): Promise<Field[]> {
  const reader = new JsonRecordReader(layout, options);
  const keys = new Set<string>();
  let records = 0;
  return lookAtStart(file, (window) => {
    for (let state; records < SAMPLE_RECORDS && (state = reader.next(window)) !== "none"; records++) {
      if (state === "parsed") for (const key of reader.parsed.keys) keys.add(key);
    }
    if (records < SAMPLE_RECORDS && !window.isLast) return undefined;
    for (const key of reader.scanner.names) keys.add(key);
    const names = new Set(fields.map(({ name }) => name));
    const spare = new Map([...keys].filter((key) => !names.has(key)).map((key) => [key.toLowerCase(), key]));
    return fields.map((member) => {
      const key = keys.has(member.name) ? undefined : spare.get(member.name.toLowerCase());
      if (key !== undefined) spare.delete(key.toLowerCase());
      return { ...member, name: key ?? member.name };
    });
  });
}

/** The type with text in place of its dates and timestamps. */
function withDatesAsText(type: SqlType): SqlType {
  if (type.kind === "array") return { ...type, element: withDatesAsText(type.element) };
  if (type.kind === "map") return { ...type, value: withDatesAsText(type.value) };
  if (type.kind !== "struct") return isDatetime(type) ? STRING : type;
  return { ...type, fields: type.fields.map((member) => ({ ...member, type: withDatesAsText(member.type) })) };
}

function pollDates(values: readonly Value[], type: SqlType, poll: OrderPoll): void {
  for (const value of values) {
    if (value === null) continue;
    if (isDatetime(type)) poll.add(value as string);
    else if (type.kind === "array") pollDates(value as Value[], type.element, poll);
    else if (type.kind === "map") pollDates((value as MapValue).values, type.value, poll);
    else if (type.kind === "struct")
      type.fields.forEach((member, at) => pollDates([(value as Value[])[at]], member.type, poll));
  }
}

/** Whether a file's dates have the day or the month first. It reads past the first records only to break a tie. */
export async function settleDateOrder(whole: Omit<JsonSpec, "columns">): Promise<DateOrder | undefined> {
  const columns = [...whole.fields.keys()].filter((column) => containsType(whole.fields[column].type, isDatetime));
  if (columns.length === 0) return undefined;
  const fields = whole.fields.map((member) => ({ ...member, type: withDatesAsText(member.type) }));
  const poll = new OrderPoll();
  for await (const batch of readJson({ ...whole, fields, columns })) {
    columns.forEach((column, at) =>
      pollDates(valuesOf(batch.columns[at], fields[column].type), whole.fields[column].type, poll),
    );
    if (poll.order !== undefined || !poll.hasTie) break;
  }
  return poll.order;
}
