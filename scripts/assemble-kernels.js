// Assembles kernels.wat into a module that holds its bytes, so that neither a build nor an install needs an assembler.
// With --check it changes nothing, and fails if that module is out of date.
import { readFileSync, writeFileSync } from "node:fs";
import loadWabt from "wabt";

const SOURCE = "src/sources/columnar/kernels.wat";
const TARGET = "src/sources/columnar/kernels-binary.ts";

const parsed = (await loadWabt()).parseWat(SOURCE, readFileSync(SOURCE, "utf8"));
parsed.validate();
const base64 = Buffer.from(parsed.toBinary({}).buffer).toString("base64");
const text = `// Made from kernels.wat by scripts/assemble-kernels.js.\nexport const KERNELS_BASE64: string =\n  "${base64}";\n`;

if (!process.argv.includes("--check")) writeFileSync(TARGET, text);
else if (readFileSync(TARGET, "utf8") !== text) throw new Error(`${TARGET} is out of date.`);
