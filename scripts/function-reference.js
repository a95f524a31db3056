// Writes docs/functions.md from the functions' definitions and doc comments. A test fails if the page is out of date.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format } from "prettier";
import { signatureOf } from "../src/columns/column-function.js";
import { functionDocs } from "./function-docs.js";

export const PAGE = new URL("../docs/functions.md", import.meta.url);

/** A function belongs to the first family whose pattern its kind or its file matches. */
const FAMILIES = [
  ["Aggregates", /^aggregate /],
  ["Window functions", /^window /],
  ["Generators", /^generator /],
  ["URLs", / string\/urls/],
  ["Strings", / string\//],
  ["Dates and times", / datetime\//],
  ["Arrays, maps and structs", / collection\/| operators\/structs/],
  ["JSON and CSV", / formats\/(json|csv)/],
  ["Hashes and encryption", / math\/(hashes|encryption)/],
  ["Bits", / math\/bit/],
  ["Session and files", / math\/session| formats\//],
  ["Numbers", / math\/| operators\/(arithmetic|signs)/],
  ["Conversions", / operators\/conversions/],
  ["Conditions and nulls", / operators\//],
];

const INTRODUCTION = `
# Functions

<!-- Written by \`npm run docs:functions\` from the doc comments in src/functions. -->

Each function has Spark's name in SQL, and is exported from \`flintset\` in camelCase. The comment after an example is its
result, with \`|\` between columns and \`;\` between rows, in UTC and with ANSI mode on. An argument in brackets may be left
out. One shown as \`ANY\` has no one type: the function takes it as it is, or finds a type that suits all its arguments.

\`\`\`ts
const words = spark.createDataset([{ text: "flint" }], z.object({ text: z.string() }));
const typed = words.select((c) => ({ start: upper(substring(c.text, 1, 2)) })); // Dataset<{ start: string }>
console.log(await typed.collect()); // [ { start: 'FL' } ]
await words.toDF().select(upper("text")).show();
\`\`\`

In TypeScript a function takes Columns and plain values. If no argument is a Column, strings name columns where Spark's
Scala API takes a column. Operators are methods of a Column, such as \`plus\` and \`isNull\`.

These exist only in TypeScript, or are syntax in SQL: \`when\`, \`lit\`, \`countDistinct\`, \`sumDistinct\`,
\`listaggDistinct\`, \`grouping\`, \`groupingId\`, \`asc\`, \`desc\` and \`callFunction\`.

The embedded engine has no functions for VARIANT, TIME, nanosecond timestamps, collations, XML, Avro, Protobuf, geometry
or sketches, and no \`reflect\` or \`java_method\`.
`;

const code = (text) => `\`${text}\``;
const isWord = (name) => /^\w+$/.test(name);
const familyOf = ({ definition, file }) =>
  FAMILIES.find(([, pattern]) => pattern.test(`${definition.kind} ${file}`))[0];

function argumentList(definition) {
  const described = signatureOf(definition).params.map(({ expected, name, isOptional, isRest }) => {
    const type = `${name ? `${name}: ` : ""}${expected}`;
    return isRest ? `${type}...` : isOptional ? `[${type}]` : type;
  });
  return described.join(", ");
}

function entry({ definition, exportNames, summary, examples }) {
  const { name, aliases } = definition;
  const facts = [
    isWord(name) && `${code(`${name}(${argumentList(definition)})`)}.`,
    aliases.length > 0 && `Also ${aliases.map(code).join(", ")}.`,
    exportNames.length > 0 && `In TypeScript: ${exportNames.map(code).join(", ")}.`,
  ];
  const statements = examples.map(({ sql, result }) => `${sql} -- ${result}`.trimEnd()).join("\n");
  return [`### ${code(name)}`, summary, facts.filter(Boolean).join(" "), `\`\`\`sql\n${statements}\n\`\`\``].join(
    "\n\n",
  );
}

function section(family, docs) {
  const members = docs
    .filter((doc) => familyOf(doc) === family)
    .sort((a, b) => (a.definition.name < b.definition.name ? -1 : 1));
  const names = members.map(({ definition }) => definition.name).filter(isWord);
  const contents = names.map((name) => `[${code(name)}](#${name})`).join(", ");
  return [`## ${family}`, contents, ...members.map(entry)].join("\n\n");
}

export async function referencePage() {
  const docs = (await functionDocs()).filter(({ isAlias }) => !isAlias);
  const page = [INTRODUCTION, ...FAMILIES.map(([family]) => section(family, docs))].join("\n\n");
  return format(page, { parser: "markdown", printWidth: 120 });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await referencePage());
