// Finds the TypeScript examples in Markdown files and in doc comments.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

const FENCE = /^([ \t]*(?:\* )?)```(.*)\n([^]*?)^[ \t]*(?:\* )?```/gm;
const COMPILE_ONLY = /^\/\/ Needs (a database|a cluster|your own files)\b/;

/**
 * @typedef {object} Example
 * @property {string} file
 * @property {number} line Where its code starts.
 * @property {string} code Padded with empty lines, so that its line numbers are those of the file.
 * @property {boolean} runs False where it needs more than this machine, and is only compiled.
 * @property {string[]} output What its `text output` blocks say that it prints, in order.
 */

const lineCount = (text) => text.split("\n").length;
const appendAtLine = (code, line, more) => code + "\n".repeat(line - lineCount(code)) + more;

/** @returns {Example[]} */
export function examplesIn(file, text) {
  const examples = [];
  for (const { 1: margin, 2: info, 3: body, index } of text.matchAll(FENCE)) {
    const line = lineCount(text.slice(0, index)) + 1;
    const code = body.replace(margin.includes("*") ? /^ *\* ?/gm : new RegExp(`^${margin}`, "gm"), "");
    const previous = examples.at(-1);
    if (info === "ts") {
      examples.push({ file, line, code: appendAtLine("", line, code), runs: !COMPILE_ONLY.test(code), output: [] });
    } else if (info === "ts continued" && previous) {
      previous.code = appendAtLine(previous.code, line, code);
      previous.runs &&= !COMPILE_ONLY.test(code);
    } else if (info === "text output" && previous) {
      previous.output.push(code);
    } else if (/^(ts|typescript)\b|output/.test(info)) {
      throw new Error(`${file}:${line - 1}: a block opened with "${info}" would not be checked. See CONTRIBUTING.md.`);
    }
  }
  return examples;
}

function filesAt(path) {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true }).filter((name) => /\.(md|ts)$/.test(name));
  return names.sort().map((name) => join(path, name));
}

/** The examples in these files and folders. */
export function findExamples(paths) {
  return paths.flatMap(filesAt).flatMap((file) => examplesIn(file, readFileSync(file, "utf8")));
}
