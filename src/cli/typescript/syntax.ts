import type { AnyNode } from "acorn";

/** The text from `start` up to `end` becomes `text`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

/** Edits must not overlap. Insertions at one place keep their order. */
export function edited(source: string, edits: readonly Edit[]): string {
  let [result, from] = ["", 0];
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += source.slice(from, start) + text;
    from = end;
  }
  return result + source.slice(from);
}

const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null | undefined)?.type === "string";

/** Every node of a tree, parents first. */
export function nodesOf(root: AnyNode): AnyNode[] {
  const nodes = [root];
  for (const node of nodes) for (const child of Object.values(node).flat().filter(isNode)) nodes.push(child);
  return nodes;
}
