import { mayBeMissing, type StructCodec } from "../../encoders/codec.js";
import { SparkError } from "../../types/errors.js";
import type { Field } from "../../types/sql-type.js";
import { type CsvOptions, csvOptions, separatorOption } from "../../values/csv/options.js";
import { booleanOption, integerOption, textOption } from "../../values/options.js";
import { excerpt } from "../../values/text-values.js";
import { unreadable } from "../files/errors.js";
import type { OpenRequest } from "../format.js";
import { MAX_COLUMNS } from "../textual/cells.js";
import { withSessionDefaults } from "../textual/records.js";
import { meanLineBytes } from "../textual/splitting.js";
import type { TextFile } from "../textual/text-file.js";
import { lookAtStart } from "../textual/window.js";
import { beginsWithTitle, findHeadings, hasSpacedSeparators } from "./headings.js";
import { declaredSeparator, likeliestSample, type Sample, sampleOf, SEPARATORS } from "./sample.js";

/** What the start of a file says about all of it. */
export interface CsvLayout {
  readonly options: CsvOptions;
  /** The cells of the heading row, or of the first record. */
  readonly firstCells: readonly (string | null)[];
  /** Where the records begin in the file's text. */
  readonly dataStart: number;
  /** The cells that a record has. */
  readonly width: number;
  /** If set, a record may lack the cells after these, or have more that are empty. */
  readonly leastWidth?: number;
  /** For each field, its cell in a record, or -1. */
  readonly positions: readonly number[];
  readonly recordBytes: number;
  readonly skipsEmptyRows?: boolean;
  readonly keepsBlankLines?: boolean;
  readonly refusesStrayQuotes?: boolean;
}

export function layoutOf(file: TextFile, request: OpenRequest, defaults: CsvOptions): Promise<CsvLayout> {
  return lookAtStart(file, (window) => {
    const declared = declaredSeparator(window);
    const given = separatorOption(request.options) ?? declared?.separator;
    const start = given === declared?.separator ? (declared?.end ?? 0) : 0;
    // One field may need a separator that the file does not have.
    const isLikely = (sign: string): boolean =>
      sign === "," || request.codec?.fields.length === 1 || window.bytes.subarray(0, window.end).includes(sign);
    const separators =
      given === undefined ? SEPARATORS.filter((sign) => sign !== defaults.quote && isLikely(sign)) : [given];
    const samples = separators.map((separator) => sampleOf(window, start, { ...defaults, separator }));
    if (!window.isLast && samples[0].records.length < 2) return undefined;
    const layout = request.codec
      ? typedLayout(file, samples, request, request.codec)
      : plainLayout(file, samples, request, request.schema);
    checkWidth(file, layout.width, request);
    return { ...layout, dataStart: Math.max(layout.dataStart, start), recordBytes: meanLineBytes(window) };
  });
}

export function readOptions({ options, settings, codec }: OpenRequest): CsvOptions {
  return { ...csvOptions(withSessionDefaults(options, settings), settings.timeZone), typed: codec !== undefined };
}

function checkWidth(file: TextFile, width: number, { options }: OpenRequest): void {
  const limit = integerOption(options, "maxColumns") ?? MAX_COLUMNS;
  if (width > limit) throw unreadable(file.path, `it has ${width} columns, and the option maxColumns allows ${limit}.`);
}

type Found = Omit<CsvLayout, "recordBytes">;

/** As in Spark: fields are matched by position, and any heading is the first record. */
function plainLayout(
  file: TextFile,
  samples: readonly Sample[],
  request: OpenRequest,
  schema?: readonly Field[],
): Found {
  const stored = schema?.filter(({ name }) => name !== samples[0].options.corruptColumn);
  const { options, records } = likeliestSample(samples, stored?.length);
  const [{ cells = [], count = 0, next = 0 } = {}] = records;
  const hasHeader = booleanOption(request.options, "header") ?? false;
  if (hasHeader && !schema && textOption(request.options, "mode") === undefined && beginsWithTitle(records)) {
    const advice =
      "Give read.schema a codec, which finds the headings under it, or skip it with the option comment. To take it for the headings, set the option mode.";
    throw unreadable(
      file.path,
      `its first row, ${excerpt(cells[0]!)}, is a title and does not name the columns. ${advice}`,
    );
  }
  if (hasHeader && stored && count > 0 && booleanOption(request.options, "enforceSchema") === false) {
    checkHeadings(file, cells, stored, request.settings.caseSensitive);
  }
  const positions = schema?.map((member) => stored!.indexOf(member)) ?? [];
  return { options, firstCells: cells, dataStart: hasHeader ? next : 0, width: stored?.length ?? count, positions };
}

function checkHeadings(
  file: TextFile,
  cells: Found["firstCells"],
  fields: readonly Field[],
  isCaseSensitive: boolean,
): void {
  const [found, wanted] = [cells, fields.map(({ name }) => name)].map((names) => names.join(", "));
  if (isCaseSensitive ? found === wanted : found.toLowerCase() === wanted.toLowerCase()) return;
  throw unreadable(file.path, `its headings are ${excerpt(found)}, but the schema has ${excerpt(wanted)}.`);
}

function typedLayout(file: TextFile, samples: readonly Sample[], request: OpenRequest, codec: StructCodec): Found {
  const header = booleanOption(request.options, "header");
  const isByPosition = header === false || codec.form === "tuple" || booleanOption(request.options, "enforceSchema");
  const detectsSpaces = textOption(request.options, "sep", "delimiter", "ignoreLeadingWhiteSpace") === undefined;
  const isEmpty = samples[0].records.length === 0;
  const layout =
    isByPosition || isEmpty
      ? plainLayout(file, samples, request, request.schema)
      : headedLayout(file, samples, codec, detectsSpaces);
  const allowsNulls = codec.fields.every((member) => member.codec.nullable);
  return {
    ...layout,
    leastWidth: layout.leastWidth ?? layout.width,
    skipsEmptyRows: !allowsNulls,
    keepsBlankLines: allowsNulls && layout.width === 1,
    refusesStrayQuotes: textOption(request.options, "unescapedQuoteHandling") === undefined,
  };
}

function headedLayout(file: TextFile, samples: readonly Sample[], codec: StructCodec, detects: boolean): Found {
  const { corruptColumn } = samples[0].options;
  const names = codec.fields.map(({ name }) => name);
  const isNeeded = codec.fields.map(({ name, codec: member }) => name !== corruptColumn && !mayBeMissing(member));
  const headings = findHeadings(samples, names, isNeeded);
  const { record, positions, repeated } = headings;
  const options =
    detects && hasSpacedSeparators(samples, headings) ? { ...headings.options, trimsLeft: true } : headings.options;
  const missing = names.filter((_, index) => positions[index] < 0 && isNeeded[index]);
  if (missing.length > 0 || positions.every((position) => position < 0)) {
    const found = record.cells.slice(0, 30).map((cell) => excerpt(cell ?? ""));
    throw new SparkError(
      "UNRESOLVED_COLUMN.WITH_SUGGESTION",
      `No row of ${file.path} names the fields ${names.join(", ")}. The nearest has ${found.join(", ")}, and lacks ` +
        `${(missing.length > 0 ? missing : names).join(", ")}. If the file has no headings, set header: false to match by position.`,
      { place: { file: file.path, field: missing[0] ?? names[0] } },
    );
  }
  if (repeated !== undefined) {
    throw new SparkError("AMBIGUOUS_REFERENCE", `${file.path} has more than one heading for the field ${repeated}.`, {
      place: { file: file.path, field: repeated },
    });
  }
  const width = record.count - record.cells.length + record.cells.findLastIndex((cell) => cell?.trim()) + 1;
  return {
    options,
    firstCells: record.cells,
    dataStart: record.next,
    width: record.count,
    leastWidth: width,
    positions,
  };
}
