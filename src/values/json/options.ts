import type { SqlType, TextType } from "../../types/sql-type.js";
import { booleanOption, type Options, type ParseMode, parseModeOption, refuseOptions, textOption } from "../options.js";
import { type TextFormat, textFormat } from "../text-values.js";
import type { JsonSyntax } from "./parse.js";

/** Spark's options for JSON values, with their defaults. Plain data. */
export interface JsonOptions extends JsonSyntax, TextFormat {
  readonly mode: ParseMode;
  readonly corruptColumn: string;
  readonly primitivesAsString: boolean;
  readonly prefersDecimal: boolean;
  readonly inferTimestamp: boolean;
  readonly dropFieldIfAllNull: boolean;
  readonly ignoreNullFields: boolean;
  readonly pretty: boolean;
  readonly sortKeys: boolean;
  readonly writeNonAsciiCharacterAsCodePoint: boolean;
  /** For files: a string field keeps any other value just as it was written. Otherwise that is written again. */
  readonly keepsText?: boolean;
}

export function jsonOptions(options: Options, timeZone: string): JsonOptions {
  refuseOptions(options, "singleVariantColumn", "explodeEmbeddedArray");
  const flag = (name: keyof JsonOptions, otherwise = false): boolean => booleanOption(options, name) ?? otherwise;
  return {
    ...textFormat(options, timeZone),
    mode: parseModeOption(options) ?? "PERMISSIVE",
    corruptColumn: textOption(options, "columnNameOfCorruptRecord") ?? "_corrupt_record",
    allowComments: flag("allowComments"),
    allowUnquotedFieldNames: flag("allowUnquotedFieldNames"),
    allowSingleQuotes: flag("allowSingleQuotes", true),
    allowNumericLeadingZeros: flag("allowNumericLeadingZeros"),
    allowNonNumericNumbers: flag("allowNonNumericNumbers", true),
    allowBackslashEscapingAnyCharacter: flag("allowBackslashEscapingAnyCharacter"),
    allowUnquotedControlChars: flag("allowUnquotedControlChars"),
    primitivesAsString: flag("primitivesAsString"),
    prefersDecimal: flag("prefersDecimal"),
    inferTimestamp: flag("inferTimestamp"),
    dropFieldIfAllNull: flag("dropFieldIfAllNull"),
    ignoreNullFields: flag("ignoreNullFields", true),
    pretty: flag("pretty"),
    sortKeys: flag("sortKeys"),
    writeNonAsciiCharacterAsCodePoint: flag("writeNonAsciiCharacterAsCodePoint"),
  };
}

/** A string that holds JSON text. It is read from, and written as, a nested value. */
export const JSON_TEXT: TextType & { readonly holdsJson: true } = { kind: "string", holdsJson: true };

export const holdsJson = (type: SqlType): boolean => "holdsJson" in type;
