import type { Source } from "./source.js";

/**
 * In `{ ...row, total }`, the V8 of Node.js 20 clones the row and then makes a new hidden class for every result, which
 * takes a microsecond. Only a literal's first member is cloned so.
 */
const CLONES_SLOWLY = Number.parseInt(process.versions.v8) < 12;

/** The function's text, with a spread of nothing put before each leading spread that other members follow. */
export function withQuickSpreads({ text, nodes }: Source): string {
  if (!CLONES_SLOWLY) return text;
  const starts = nodes.flatMap((node) =>
    node.type === "ObjectExpression" && node.properties.length > 1 && node.properties[0].type === "SpreadElement"
      ? [node.properties[0].range![0]]
      : [],
  );
  const cuts = [0, ...starts.sort((a, b) => a - b)];
  return cuts.map((from, index) => text.slice(from, cuts[index + 1])).join("...null, ");
}
