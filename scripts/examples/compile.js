// Makes a module of each example, and compiles them all as one strict program against the built declarations.
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import ts from "typescript";

const OPTIONS = {
  strict: true,
  skipLibCheck: true,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  target: ts.ScriptTarget.ES2023,
  lib: ["lib.es2023.d.ts", "lib.esnext.disposable.d.ts"],
  types: ["node"],
};

function exportedNames() {
  const program = ts.createProgram(["dist/index.d.ts"], { ...OPTIONS, types: [] });
  const checker = program.getTypeChecker();
  const entryPoint = checker.getSymbolAtLocation(program.getSourceFile("dist/index.d.ts"));
  return new Set(checker.getExportsOfModule(entryPoint).map(({ name }) => name));
}

function* descendants(node) {
  yield node;
  for (const child of node.getChildren()) yield* descendants(child);
}

const isScope = (node) => ts.isFunctionLike(node) || ts.isBlock(node) || ts.isIterationStatement(node, false);
const isAtTopLevel = (node) => !ts.findAncestor(node.parent, isScope);

const DECLARATIONS = [
  ts.isVariableDeclaration,
  ts.isBindingElement,
  ts.isFunctionDeclaration,
  ts.isClassDeclaration,
  ts.isInterfaceDeclaration,
  ts.isTypeAliasDeclaration,
  ts.isImportSpecifier,
  ts.isNamespaceImport,
  ts.isImportClause,
];

/** One line that gives an example the names that it uses and does not declare. A whole program gets none. */
function preludeFor(nodes, exported) {
  if (nodes.some((node) => ts.isImportDeclaration(node) && node.moduleSpecifier.text === "flintset")) return "";
  const free = new Set(nodes.filter(ts.isIdentifier).map(({ text }) => text));
  for (const node of nodes) if (DECLARATIONS.some((is) => is(node)) && isAtTopLevel(node)) free.delete(node.name?.text);
  const session = "SharedSession.builder().getOrCreate()";
  return [
    `import { ${["SparkSession as SharedSession", ...[...free].filter((name) => exported.has(name))]} } from "flintset";`,
    free.has("z") ? 'import { z } from "zod";' : "",
    free.has("spark") ? `const spark = ${session};` : "",
    free.has("sc") ? `const sc = ${session}.sparkContext;` : "",
  ].join("");
}

/** The calls of `console.log` that have a comment after them, which says what they print. */
function claimsIn(nodes, source) {
  return nodes
    .filter((node) => ts.isExpressionStatement(node) && node.expression.expression?.getText() === "console.log")
    .flatMap((statement) =>
      (ts.getTrailingCommentRanges(source.text, statement.end) ?? []).map(({ pos, end }) => ({
        callee: statement.expression.expression,
        line: source.getLineAndCharacterOfPosition(pos).line + 1,
        text: source.text.slice(pos + "//".length, end).trim(),
      })),
    );
}

function moduleOf(example, exported) {
  const source = ts.createSourceFile("example.ts", example.code, OPTIONS.target, true);
  const nodes = [...descendants(source)];
  const claims = claimsIn(nodes, source);
  const code = claims.reduceRight(
    (text, { callee, line }) => `${text.slice(0, callee.getStart())}logAtLine(${line})${text.slice(callee.end)}`,
    example.code,
  );
  const text = `declare function logAtLine(line: number): typeof console.log;${preludeFor(nodes, exported)}${code}`;
  return { text, claims: claims.map(({ line, text }) => ({ line, text })) };
}

/**
 * Writes each example to `folder`, which must be inside the package so that "flintset" resolves.
 * Gives the examples with their `module`, their `claims` of what they print, and the compiler's `faults`.
 */
export function compileExamples(examples, folder) {
  const exported = exportedNames();
  const written = examples.map((example, index) => {
    const { text, claims } = moduleOf(example, exported);
    const path = resolve(join(folder, `${index}.ts`));
    writeFileSync(path, text);
    return { ...example, claims, path };
  });
  const program = ts.createProgram(
    written.map(({ path }) => path),
    OPTIONS,
  );
  return written.map(({ path, ...example }) => {
    const source = program.getSourceFile(path);
    const faults = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
      ({ start, messageText }) => ({
        line: Math.max(example.line, source.getLineAndCharacterOfPosition(start).line + 1),
        message: ts.flattenDiagnosticMessageText(messageText, "\n"),
      }),
    );
    program.emit(source);
    return { ...example, module: path.replace(/ts$/, "js"), faults };
  });
}
