// Values as text: for a cast to STRING, and for show().
import type { EvalMode } from "../types/settings.js";
import type { SqlType } from "../types/sql-type.js";
import type { CalendarIntervalValue, MapValue, Value, Whole } from "../types/value.js";
import {
  checkZone,
  formatCalendarInterval,
  formatDate,
  formatInterval,
  formatTimestamp,
  formatTimestampNtz,
} from "./datetime/index.js";
import { decimalToScientificText, decimalToText, doubleToText, floatToText } from "./number-text.js";

type Writer = (value: Value) => string;

interface Style extends EvalMode {
  readonly nullText: string;
  readonly binary: (bytes: Buffer) => string;
}

/** The same bytes, not a copy. */
export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

function nullableWriter(type: SqlType, style: Style): Writer {
  const write = writer(type, style);
  return (value) => (value === null ? style.nullText : write(value));
}

function writer(type: SqlType, style: Style): Writer {
  switch (type.kind) {
    case "double":
      return doubleToText as Writer;
    case "float":
      return floatToText as Writer;
    case "decimal": {
      const write = style.ansi ? decimalToText : decimalToScientificText;
      return (value) => write(value as Whole, type.scale);
    }
    case "binary":
      return (value) => style.binary(asBuffer(value as Uint8Array));
    case "date":
      return (value) => formatDate(value as number);
    case "timestamp": {
      const zone = checkZone(style.timeZone);
      return (value) => formatTimestamp(value as Whole, zone);
    }
    case "timestampNtz":
      return (value) => formatTimestampNtz(value as Whole);
    case "yearMonth":
    case "dayTime":
      return (value) => formatInterval(value as Whole, type);
    case "calendarInterval":
      return (value) => formatCalendarInterval(value as CalendarIntervalValue);
    case "array": {
      const element = nullableWriter(type.element, style);
      return (value) => `[${(value as Value[]).map((item) => element(item)).join(", ")}]`;
    }
    case "map": {
      const [writeKey, writeValue] = [nullableWriter(type.key, style), nullableWriter(type.value, style)];
      return (map) => {
        const { keys, values } = map as MapValue;
        return `{${keys.map((key, index) => `${writeKey(key)} -> ${writeValue(values[index])}`).join(", ")}}`;
      };
    }
    case "struct": {
      const fields = type.fields.map((field) => nullableWriter(field.type, style));
      return (value) => `{${fields.map((write, index) => write((value as Value[])[index])).join(", ")}}`;
    }
    default:
      return String;
  }
}

/** What a cast to STRING gives for a value that is not null. */
export function toText(type: SqlType, { ansi, timeZone }: EvalMode): Writer {
  return writer(type, { ansi, timeZone, nullText: "null", binary: (bytes) => bytes.toString() });
}

/** What `show()` prints for a value, which may be null. */
export function prettyText(type: SqlType, { timeZone }: Pick<EvalMode, "timeZone">): Writer {
  const binary = (bytes: Buffer): string =>
    `[${bytes
      .toString("hex")
      .toUpperCase()
      .replace(/..(?=.)/g, "$& ")}]`;
  return nullableWriter(type, { ansi: true, timeZone, nullText: "NULL", binary });
}
