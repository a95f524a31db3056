// The paths of `get_json_object`: a small part of JSONPath, with Hive's rules for wildcards.
import { compactText, type Json, JsonArray, JsonObject } from "../../values/json/index.js";

const EVERY = Symbol("every element");

/** A field's name, an element's position, or `[*]`. */
type Step = string | number | typeof EVERY;
export type JsonPath = readonly Step[];

/** `raw` gives a string without its quotes, and `flat` gives an array's elements without its brackets. */
type Style = "raw" | "quoted" | "flat";

/** Nothing for text that is no path, or for a path that can match nothing. */
export function parseJsonPath(text: string): JsonPath | undefined {
  const step = /\s*(?:\[\s*(?:(\*)|(\d+))\s*\]|\['\s*([^'?]+)'\]|\.\s*([^.[]+))/y;
  const steps: Step[] = [];
  const path = text.trimStart();
  if (!path.startsWith("$")) return undefined;
  for (step.lastIndex = 1; step.lastIndex < path.trimEnd().length;) {
    const [whole, star, position, quoted, name = quoted] = step.exec(path) ?? [];
    if (whole === undefined || name === "*") return undefined;
    steps.push(star ? EVERY : position === undefined ? name : Number(position));
  }
  return steps;
}

/** Adds to `found` the text of what the steps from `at` lead to, and tells whether they led anywhere. */
function follow(json: Json, path: JsonPath, at: number, style: Style, found: string[]): boolean {
  const step = path.at(at);
  if (step === undefined) {
    if (style === "flat" && json instanceof JsonArray) return followEach(json, path, at, style, found) > 0;
    found.push(style === "raw" && typeof json === "string" ? json : compactText(json, false));
    return true;
  }
  if (typeof step === "string") {
    if (!(json instanceof JsonObject)) return false;
    const { keys, values } = json;
    return keys.some(
      (key, index) => key === step && values[index] !== null && follow(values[index], path, at + 1, style, found),
    );
  }
  if (!(json instanceof JsonArray)) return false;
  const spreadsNext = path[at + 1] === EVERY;
  if (step !== EVERY) {
    return step < json.items.length && follow(json.items[step], path, at + 1, spreadsNext ? "quoted" : style, found);
  }
  const parts: string[] = [];
  const inner = spreadsNext || style === "flat" ? "flat" : "quoted";
  const matches = followEach(json, path, at + (spreadsNext ? 2 : 1), inner, parts);
  if (spreadsNext || style === "quoted" || matches > 1) found.push(`[${parts.join(",")}]`);
  else if (matches === 1) found.push(parts.join(","));
  return matches > 0;
}

function followEach({ items }: JsonArray, path: JsonPath, at: number, style: Style, found: string[]): number {
  return items.filter((item) => follow(item, path, at, style, found)).length;
}

export function textAtPath(json: Json, path: JsonPath): string | null {
  const found: string[] = [];
  return follow(json, path, 0, "raw", found) ? found.join(" ") : null;
}
