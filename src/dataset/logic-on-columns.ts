// `c.a.gt(1) && c.b.gt(2)` is the second Column alone, and nothing at run time can tell. The function's source can.
import { loadAcorn } from "#flintset-parsers";
import type * as ES from "estree";
import { childrenOf } from "../closures/source.js";
import { SparkError } from "../types/errors.js";

const ADVICE: Readonly<Record<string, string>> = {
  "&&": "a.and(b)",
  "||": "a.or(b)",
  "??": "coalesce(a, b)",
  "!": "a.not()",
  "?:": "when(a, b).otherwise(c)",
};

/** Functions that give a Column whatever they are given. */
const BUILDERS = new Set(["col", "column", "lit", "expr"]);

function* nodesIn(node: ES.Node): Generator<ES.Node> {
  yield node;
  for (const child of childrenOf(node)) yield* nodesIn(child);
}

function parseFunction(source: string): ES.Function | undefined {
  const acorn = loadAcorn();
  try {
    const node = acorn.parseExpressionAt(source, 0, { ecmaVersion: "latest" }) as unknown as ES.Node;
    return node.type === "ArrowFunctionExpression" || node.type === "FunctionExpression" ? node : undefined;
  } catch {
    return undefined;
  }
}

const namesIn = (pattern: ES.Node): string[] =>
  [...nodesIn(pattern)].flatMap((node) => (node.type === "Identifier" ? [node.name] : []));

/** The operator that the node applies to the truth of a value, and that value. */
function testIn(node: ES.Node): [operator: string, tested: ES.Node] | undefined {
  if (node.type === "LogicalExpression") return [node.operator, node.left];
  if (node.type === "ConditionalExpression") return ["?:", node.test];
  return node.type === "UnaryExpression" && node.operator === "!" ? ["!", node.argument] : undefined;
}

/** The first operator that is applied to what is certainly a Column. */
function misusedOperator(fn: ES.Function): string | undefined {
  const nodes = [...nodesIn(fn.body)];
  const declared = nodes
    .flatMap((node) => (node.type === "VariableDeclarator" ? [node.id] : "params" in node ? node.params : []))
    .flatMap(namesIn);
  // A name that is declared again could mean either thing.
  const times = (name: string): number => declared.filter((other) => other === name).length;
  const unshadowed = (names: string[]): Set<string> => new Set(names.filter((name) => times(name) === 0));
  const tables = unshadowed(fn.params.filter(({ type }) => type === "Identifier").flatMap(namesIn));
  const columns = unshadowed(fn.params.filter(({ type }) => type === "ObjectPattern").flatMap(namesIn));
  const isColumn = (node: ES.Node): boolean => {
    if (node.type === "Identifier") return columns.has(node.name);
    if (node.type === "MemberExpression") return node.object.type === "Identifier" && tables.has(node.object.name);
    if (node.type !== "CallExpression") return false;
    const { callee } = node;
    if (callee.type === "MemberExpression" && isColumn(callee.object)) return true;
    return callee.type === "Identifier" && BUILDERS.has(callee.name) && times(callee.name) === 0;
  };
  for (const node of nodes) {
    if (node.type !== "VariableDeclaration" || node.kind !== "const") continue;
    for (const { id, init } of node.declarations)
      if (id.type === "Identifier" && init && times(id.name) === 1 && isColumn(init)) columns.add(id.name);
  }
  // `c[name] ?? …` is how a lookup is written under noUncheckedIndexedAccess.
  const isLookup = (operator: string, tested: ES.Node): boolean =>
    operator === "??" && tested.type === "MemberExpression" && tested.computed;
  return nodes.map(testIn).find((test) => test && isColumn(test[1]) && !isLookup(...test))?.[0];
}

export function refuseLogicOnColumns(fn: object): void {
  const source = Function.prototype.toString.call(fn);
  const parsed = /&&|\|\||[!?]/.test(source) ? parseFunction(source) : undefined;
  const operator = parsed && misusedOperator(parsed);
  if (!operator) return;
  throw new SparkError(
    "COLUMN_AS_VALUE",
    `JavaScript's ${operator} cannot see into a Column, so a part of the expression would be lost. Write ${ADVICE[operator]}, or pass a function of rows to filter() or map().`,
  );
}
