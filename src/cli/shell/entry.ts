// Makes an async function of what was typed.
import { type AnyNode, type ImportDeclaration, parse, type Pattern, type Program } from "acorn";
import { stripTypes } from "../typescript/strip.js";
import { type Edit, edited, insertion, nodesOf } from "../typescript/syntax.js";

/** The function in the shell's outermost scope that stands for `import()`. */
export const IMPORT = "$import";
/** Evaluates code in the scope where it stands, and has no name of its own that the code could see. */
export const EVALUATOR = "function () { return eval(arguments[0]); }";

export interface Entry {
  /** An expression for a promise of the last expression's value, and of an evaluator for the scope after it. */
  readonly code: string;
  readonly declared: readonly string[];
}

interface Parsed {
  readonly source: string;
  readonly program: Program;
}

function parsed(source: string): Parsed {
  return { source, program: parse(source, { ecmaVersion: "latest", sourceType: "module" }) };
}

/** Whether the fault is only that the text ends too soon. */
function endsEarly(error: unknown, text: string): boolean {
  const { message, pos } = error as SyntaxError & { pos?: number };
  return /^Unterminated (template|comment)/.test(message) || (pos ?? 0) >= text.trimEnd().length;
}

/** Undefined if more lines are needed. */
export async function parseEntry(text: string): Promise<Parsed | undefined> {
  // As in other shells, braces are first taken for an object.
  if (/^\s*\{[^]*\}\s*$/.test(text)) {
    const object = await parseEntry(`(${text})`).catch(() => undefined);
    if (object) return object;
  }
  try {
    // `f<T>(x)` is also valid JavaScript, so text that may hold types is not tried as that.
    if (!text.includes("<")) return parsed(text);
  } catch (error) {
    if (endsEarly(error, text)) return undefined;
  }
  try {
    return parsed(stripTypes(text, { keepsImports: true }));
  } catch (error) {
    if (endsEarly(error, text)) return undefined;
    throw new SyntaxError((error as Error).message, { cause: error });
  }
}

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ObjectPattern":
      return pattern.properties.flatMap((member) => namesIn(member.type === "Property" ? member.value : member));
    case "ArrayPattern":
      return pattern.elements.flatMap(namesIn);
    case "RestElement":
      return namesIn(pattern.argument);
    case "AssignmentPattern":
      return namesIn(pattern.left);
    default:
      return [];
  }
}

function declaredBy(node: AnyNode): string[] {
  if (node.type === "ExportNamedDeclaration" && node.declaration) return declaredBy(node.declaration);
  if (node.type === "VariableDeclaration") return node.declarations.flatMap(({ id }) => namesIn(id));
  if (node.type === "ImportDeclaration") return node.specifiers.map(({ local }) => local.name);
  return node.type === "FunctionDeclaration" || node.type === "ClassDeclaration" ? namesIn(node.id) : [];
}

/** The names of what is assigned to at the top, as in `df = spark.range(3)`. */
function assignedBy(node: AnyNode): string[] {
  if (node.type !== "ExpressionStatement" || node.expression.type !== "AssignmentExpression") return [];
  return node.expression.operator === "=" ? namesIn(node.expression.left) : [];
}

function importText({ source, specifiers, attributes }: ImportDeclaration, text: string): string {
  const given = attributes.map(({ start, end }) => text.slice(start, end));
  const module = `await ${IMPORT}(${source.raw}, { with: { ${given.join(", ")} } })`;
  const bindings = specifiers.map((specifier) => {
    const { name } = specifier.local;
    if (specifier.type === "ImportNamespaceSpecifier") return `const ${name} = ${module};`;
    const key =
      specifier.type === "ImportSpecifier" ? text.slice(specifier.imported.start, specifier.imported.end) : "default";
    return `const { ${key}: ${name} } = ${module};`;
  });
  return bindings.join(" ") || `${module};`;
}

function moduleEdits(node: AnyNode, source: string): Edit[] {
  const { start, end } = node;
  if (node.type === "ImportDeclaration") return [{ start, end, text: importText(node, source) }];
  if (node.type === "ImportExpression") return [{ start, end: start + "import".length, text: IMPORT }];
  // So that a schema from `flintset schema`, or any other part of a module, can be pasted.
  if (node.type === "ExportNamedDeclaration") return [{ start, end: node.declaration?.start ?? end, text: "" }];
  return [];
}

/** @param isKnown Whether a name is in scope. One that is not is declared by assigning to it. */
export function entryOf({ source, program }: Parsed, isKnown: (name: string) => boolean): Entry {
  const own = program.body.flatMap(declaredBy);
  const implied = [...new Set(program.body.flatMap(assignedBy))].filter(
    (name) => !isKnown(name) && !own.includes(name),
  );
  const edits = nodesOf(program).flatMap((node) => moduleEdits(node, source));
  const last = program.body.at(-1);
  const hasValue = last?.type === "ExpressionStatement" && last.expression.type !== "AssignmentExpression";
  if (hasValue) {
    const end = source[last.end - 1] === ";" ? last.end - 1 : last.end;
    edits.push(insertion(last.start, ";return [("), insertion(end, `), ${EVALUATOR}]`));
  }
  const head = implied.map((name) => `let ${name};`).join(" ");
  const tail = hasValue ? "" : `;return [undefined, ${EVALUATOR}];`;
  return { code: `(async () => { ${head} ${edited(source, edits)}\n${tail} })()`, declared: [...own, ...implied] };
}
