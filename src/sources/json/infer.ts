import { STRING } from "../../types/sql-type.js";
import type { JsonOptions, JsonShape } from "../../values/json/index.js";
import { unreadable } from "../files/errors.js";
import { ESCAPED, FRACTION, INTEGER, kindSet, MAX_COLUMNS, MISSING, QUOTED, TRUTH } from "../textual/cells.js";
import { type TextFile, wholeOf } from "../textual/text-file.js";
import { errorAt, type TextWindow, windowsOf } from "../textual/window.js";
import { LinePattern, SAFE_DIGITS } from "./line-pattern.js";
import { scannedValue } from "./read.js";
import { type JsonLayout, JsonRecordReader, type RecordState } from "./record-reader.js";

/** Adds every record of a file to the shape. */
export async function inferFile(
  file: TextFile,
  layout: JsonLayout,
  options: JsonOptions,
  shape: JsonShape,
): Promise<void> {
  const reader = new JsonRecordReader(layout, options);
  const { scanner } = reader;
  // One value of these kinds tells all that another could.
  const alike =
    kindSet(MISSING, INTEGER, TRUTH) |
    (options.prefersDecimal ? 0 : kindSet(FRACTION) | (options.inferTimestamp ? 0 : kindSet(QUOTED, ESCAPED)));
  const kindsAdded: number[] = [];
  const pattern = new LinePattern(reader, (key) => ({ kinds: kindsAdded[key], firstCell: -1 }));

  function addScanned(window: TextWindow): void {
    const { members, used, names } = scanner;
    while (kindsAdded.length < names.length) kindsAdded.push(0);
    for (let at = 0; at < used; at += 4) {
      const key = members[at];
      const kind = members[at + 1];
      const length = members[at + 3] - members[at + 2];
      if ((kindsAdded[key] >> kind) & 1 && (kind !== INTEGER || length <= SAFE_DIGITS)) continue;
      shape.member(names[key]).add(scannedValue(window, kind, members[at + 2], members[at + 3], options));
      if (length > 0) kindsAdded[key] |= alike & (1 << kind);
    }
  }

  /** Stops at a bad record, or at the end of the window. */
  function addRecords(window: TextWindow): RecordState {
    for (;;) {
      const state = reader.next(window);
      if (state === "scanned") addScanned(window);
      else if (state === "parsed") shape.add(reader.parsed);
      else return state;
      pattern.takeLines(window, undefined, 0, 2 ** 30);
    }
  }

  for await (const window of windowsOf(wholeOf(file))) {
    while (addRecords(window) === "bad") {
      const offset = window.origin + reader.start + (reader.fault.offset ?? 0);
      if (options.mode === "FAILFAST") throw await errorAt(wholeOf(file), offset, reader.fault);
      if (options.mode === "PERMISSIVE") shape.member(options.corruptColumn).addType(STRING);
    }
    if (shape.memberCount > MAX_COLUMNS) {
      throw unreadable(file.path, `its records have over ${MAX_COLUMNS} different keys. Give a schema.`);
    }
  }
}
