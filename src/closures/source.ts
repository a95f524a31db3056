import { loadAcorn, loadEslintScope } from "#flintset-parsers";
import type * as ES from "estree";
import type { AnyFunction } from "./scopes.js";
import { stay } from "./stay.js";

/** A variable declared inside a function, with each place that names it. */
export interface Local {
  readonly uses: readonly ES.Identifier[];
}

/** What a function's text says, whatever it has captured. */
export interface Source {
  /** An expression for the function or, for a method, for an object that has it as `m`. */
  readonly text: string;
  readonly form: "function" | "method" | "class";
  readonly node: ES.Function | ES.ClassExpression;
  readonly nodes: readonly ES.Node[];
  readonly parents: ReadonlyMap<ES.Node, ES.Node>;
  /** Identifiers that are not here are free. */
  readonly locals: ReadonlyMap<ES.Node, Local>;
  readonly free: readonly ES.Identifier[];
  /** The variable by which the function names itself. */
  readonly self?: Local;
  readonly usesArguments: boolean;
  /** Whether strict and sloppy mode could differ by more than an uncaught error. */
  readonly modeMatters: boolean;
}

/** Stands for the superclass in the text of a class. */
export const PARENT = "$flintsetParent";

const CACHE_SIZE = 2000;
const cache = new Map<string, Source | undefined>();

export const textOf = (fn: unknown): string => Function.prototype.toString.call(fn);

/** Gives the cached value for a key, and forgets the oldest when there are too many. */
export function remember<T>(known: Map<string, T>, key: string, make: () => T): T {
  if (!known.has(key)) {
    if (known.size >= CACHE_SIZE) known.delete(known.keys().next().value!);
    known.set(key, make());
  }
  return known.get(key)!;
}

export function sourceOf(fn: AnyFunction, name: string): Source {
  const text = textOf(fn);
  return (
    remember(cache, text, () => read(text)) ??
    stay(`uses \`${name}\`, which is native code, or has private members or \`import.meta\``)
  );
}

function parse(text: string): { program: ES.Program; expression: ES.Expression } | undefined {
  const acorn = loadAcorn();
  try {
    const program = acorn.parse(text, { ecmaVersion: "latest", ranges: true }) as unknown as ES.Program;
    return { program, expression: (program.body[0] as ES.ExpressionStatement).expression };
  } catch {
    return undefined;
  }
}

function read(original: string): Source | undefined {
  const text = `(${original})`;
  const { expression } = parse(text) ?? {};
  if (expression?.type === "ClassExpression") return describe(bareClass(text, expression), "class");
  if (expression) return describe(text, "function");
  const holder = `({${original}})`;
  const method = methodIn(parse(holder)?.expression);
  if (!method) return undefined;
  const prefix = `${method.async ? "async " : ""}${method.generator ? "*" : ""}`;
  return describe(`({${prefix}m${holder.slice(...method.range!)}})`, "method");
}

const methodIn = (holder: ES.Expression | undefined): ES.FunctionExpression | undefined =>
  holder && (((holder as ES.ObjectExpression).properties[0] as ES.Property).value as ES.FunctionExpression);

/** Only the constructor and the fields: methods and statics may have changed since, so they travel as properties. */
function bareClass(text: string, node: ES.ClassExpression): string {
  const kept = node.body.body.filter((member) =>
    member.type === "MethodDefinition"
      ? member.kind === "constructor"
      : member.type === "PropertyDefinition" && !member.static,
  );
  const members = kept.map((member) => text.slice(...member.range!)).join(";\n");
  return `(class ${node.id?.name ?? ""} ${node.superClass ? `extends ${PARENT}` : ""} {${members}})`;
}

export function childrenOf(node: ES.Node): ES.Node[] {
  return (Object.values(node) as unknown[])
    .flat()
    .filter((child): child is ES.Node => typeof (child as ES.Node | null)?.type === "string");
}

export const isFunctionNode = (node: ES.Node | undefined): node is ES.Function =>
  node?.type.includes("Function") ?? false;

function describe(text: string, form: Source["form"]): Source | undefined {
  const parsed = parse(text);
  if (!parsed) return undefined;
  const node = (form === "method" ? methodIn(parsed.expression) : parsed.expression) as Source["node"];
  const nodes: ES.Node[] = [node];
  const parents = new Map<ES.Node, ES.Node>();
  for (const parent of nodes) {
    for (const child of childrenOf(parent)) {
      parents.set(child, parent);
      nodes.push(child);
    }
  }
  const { analyze } = loadEslintScope();
  const { scopes } = analyze(parsed.program as never, { ecmaVersion: 2022, impliedStrict: true, ignoreEval: true });
  const locals = new Map<ES.Node, Local>();
  let usesArguments = false;
  for (const variable of scopes.flatMap((scope) => scope.variables)) {
    const local = { uses: variable.references.map(({ identifier }) => identifier as ES.Identifier) };
    for (const identifier of [...variable.identifiers, ...local.uses]) locals.set(identifier as ES.Node, local);
    usesArguments ||= variable.name === "arguments" && local.uses.length > 0;
  }
  const free = scopes[0].through.map(({ identifier }) => identifier as ES.Identifier);
  const self = "id" in node && node.id ? locals.get(node.id) : undefined;
  const source = { text, form, node, nodes, parents, locals, free, self, usesArguments };
  return { ...source, modeMatters: modeMatters(source) };
}

function modeMatters(source: Pick<Source, "nodes" | "parents">): boolean {
  const { nodes, parents } = source;
  const hoistsFromBlock = nodes.some(
    (node) => node.type === "FunctionDeclaration" && !isFunctionNode(parents.get(parents.get(node)!)),
  );
  const writes = nodes.some((node) => node.type === "MemberExpression" && isWritten(node, source));
  return hoistsFromBlock || (writes && nodes.some((node) => node.type === "TryStatement"));
}

/** Whether a variable or property is assigned or deleted at this place. */
export function isWritten(node: ES.Node, { parents }: Pick<Source, "parents">): boolean {
  const parent = parents.get(node);
  switch (parent?.type) {
    case "AssignmentExpression":
    case "AssignmentPattern":
    case "ForInStatement":
    case "ForOfStatement":
      return parent.left === node;
    case "UnaryExpression":
      return parent.operator === "delete";
    case "Property":
      return parent.value === node && parents.get(parent)?.type === "ObjectPattern";
    default:
      return ["UpdateExpression", "ArrayPattern", "RestElement"].includes(parent?.type ?? "");
  }
}

/** The name of a property, where the text alone gives it. */
export function writtenKey(key: ES.Node, computed: boolean): string | undefined {
  if (key.type === "Literal") return String(key.value);
  return key.type === "Identifier" && !computed ? key.name : undefined;
}
