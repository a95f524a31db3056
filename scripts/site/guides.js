// A TypeDoc plugin that titles each page of docs/ by its first heading. The order of the pages is here too.
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { Comment, Converter, RendererEvent } from "typedoc";

const READING_ORDER = [
  "datasets",
  "schemas",
  "aggregators",
  "threads",
  "sql",
  "typed-sql",
  "functions",
  "dates-and-text",
  "files",
  "binary-formats",
  "databases",
  "tables",
  "rdds",
  "functional",
  "command-line",
  "cluster",
  "settings",
  "from-spark",
  "performance",
  "architecture",
].map((name) => `${name}.md`);

/** A page that is not listed comes after those that are. */
export function guidePaths() {
  const pages = readdirSync("docs").filter((name) => name.endsWith(".md"));
  const ordered = new Set([...READING_ORDER.filter((name) => pages.includes(name)), ...pages]);
  return [...[...ordered].map((name) => `docs/${name}`), "CONTRIBUTING.md"];
}

export function load(app) {
  app.converter.on(
    Converter.EVENT_CREATE_DOCUMENT,
    (_context, page) => (page.name = basename(page.name).toLowerCase()),
  );
  // The pages have their addresses by now, so those stay the names of the files.
  app.renderer.on(RendererEvent.BEGIN, ({ project }) => {
    for (const page of project.documents) {
      const title = /^# (.+)/m.exec(Comment.combineDisplayParts(page.content))?.[1];
      if (title) page.name = title.replaceAll("`", "");
      else app.logger.error(`The guide ${page.name} has no title`);
    }
  });
}

/** TypeDoc names an anchor by a heading's plain text alone. GitHub counts its code too, and links must work on both. */
export function countCodeInAnchors(markdown) {
  markdown.core.ruler.push("code-in-anchors", ({ tokens }) => {
    const headings = tokens.filter((_, index) => tokens[index - 1]?.type === "heading_open");
    for (const token of headings.flatMap(({ children }) => children)) {
      if (token.type === "code_inline") token.children = [{ type: "text", content: token.content }];
    }
  });
}
