import {
  type Json,
  JsonArray,
  JsonFault,
  JsonObject,
  jsonOptions,
  parseJson,
  quoteJson,
  sourceText,
} from "../../values/json/index.js";

/** The options of `to_json` that change only how the text looks. */
export interface JsonLayout {
  readonly pretty?: boolean;
  readonly sortsKeys?: boolean;
  readonly asciiOnly?: boolean;
}

/** As Jackson does it, `pretty` gives each field a line, and keeps an array's elements on one. */
function arranged(json: Json, layout: JsonLayout, indent: string): string {
  if (json instanceof JsonArray) {
    const items = json.items.map((item) => arranged(item, layout, indent));
    return layout.pretty ? `[${items.map((item) => ` ${item}`).join(",")} ]` : `[${items.join(",")}]`;
  }
  if (!(json instanceof JsonObject)) return typeof json === "string" ? quoteJson(json) : sourceText(json);
  const inner = `${indent}  `;
  const members = json.keys.map((key, at) => ({ key, text: arranged(json.values[at], layout, inner) }));
  if (layout.sortsKeys) members.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
  if (!layout.pretty) return `{${members.map(({ key, text }) => `${quoteJson(key)}:${text}`).join(",")}}`;
  const lines = members.map(({ key, text }) => `\n${inner}${quoteJson(key)} : ${text}`);
  return lines.length === 0 ? "{ }" : `{${lines.join(",")}\n${indent}}`;
}

const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;

export function layOutJson(compact: string, layout: JsonLayout): string {
  const json = layout.pretty || layout.sortsKeys ? parseJson(compact, jsonOptions({}, "UTC")) : undefined;
  const text = json === undefined || json instanceof JsonFault ? compact : arranged(json, layout, "");
  return layout.asciiOnly ? text.replace(/[\x80-\uFFFF]/g, escapeUnit) : text;
}
