import { valuesOf } from "../../batch/read.js";
import { containsType, isDatetime, type SqlType, STRING } from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";
import { type DateOrder, OrderPoll } from "../spelling/dates.js";
import { type JsonSpec, readJson } from "./read.js";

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
