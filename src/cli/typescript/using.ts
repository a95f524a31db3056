// Node.js 20 and 22 lack `using` declarations, and type strippers leave them as they are.
import { type AnyNode, parse, type VariableDeclaration } from "acorn";
import { type Edit, edited, insertion, nodesOf } from "./syntax.js";

const HELD = "$resources";
const HELPERS = `
function $use(held, value, isAsync) {
  if (value === null || value === undefined) return value;
  const dispose = (isAsync && value[Symbol.asyncDispose]) || value[Symbol.dispose];
  if (typeof dispose !== "function") throw new TypeError("The value of a using declaration is not disposable.");
  held.push(() => dispose.call(value));
  return value;
}
function $dispose(held) { if (held.length > 0) try { held.pop()(); } finally { $dispose(held); } }
async function $disposeAsync(held) { if (held.length > 0) try { await held.pop()(); } finally { await $disposeAsync(held); } }
`;

function isNative(): boolean {
  try {
    new Function("using resource = null;");
    return true;
  } catch {
    return false;
  }
}

const isUsing = (node: AnyNode): node is VariableDeclaration =>
  node.type === "VariableDeclaration" && node.kind.endsWith("using");

function declarationEdits({ start, kind, declarations }: VariableDeclaration): Edit[] {
  return [
    { start, end: declarations[0].start, text: "const " },
    ...declarations.flatMap(({ id, end }) => [
      // The value is wrapped from the name on, since its own node leaves out any parentheses around it.
      insertion(id.end, ` = $use(${HELD}, ({}).value`),
      insertion(end, `, ${kind !== "using"})`),
    ]),
  ];
}

function scopeEdits(statements: readonly AnyNode[]): Edit[] {
  const declarations = statements.filter(isUsing);
  if (declarations.length === 0) return [];
  const dispose = declarations.some(({ kind }) => kind !== "using")
    ? `await $disposeAsync(${HELD})`
    : `$dispose(${HELD})`;
  const body = statements.slice(statements.findIndex(({ type }) => type !== "ImportDeclaration"));
  // An import or an export cannot stand in a try block, so such a module disposes only if it reaches its end.
  const canWrap = !body.some(({ type }) => /^(Import|Export)/.test(type));
  return [
    insertion(body[0].start, `const ${HELD} = []; ${canWrap ? "try { " : ""}`),
    ...declarations.flatMap(declarationEdits),
    insertion(body.at(-1)!.end, canWrap ? `; } finally { ${dispose}; }` : `; ${dispose};`),
  ];
}

/** A module with the same lines, whose `using` declarations are `try` and `finally`. */
export function lowerUsing(source: string): string {
  if (!/\busing\s+[\p{ID_Start}$_]\S*\s*=/u.test(source) || isNative()) return source;
  const edits = nodesOf(parse(source, { ecmaVersion: "latest", sourceType: "module" })).flatMap((node) =>
    node.type === "Program" || node.type === "BlockStatement" ? scopeEdits(node.body) : [],
  );
  return edited(source, edits) + HELPERS;
}
