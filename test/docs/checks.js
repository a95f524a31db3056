// The checks of the docs must fail where the docs are wrong. It needs a build.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { deadLinks } from "../../scripts/site/links.js";

const folder = mkdtempSync(join(tmpdir(), "flintset-docs-"));
after(() => rmSync(folder, { recursive: true }));

const block = (code, info = "ts") => `\`\`\`${info}\n${code}\n\`\`\`\n`;
const RIGHT = {
  "claim.md": block(
    'console.log(await spark.range(2).select(lit("a").as("s")).collect().then((rows) => rows.length)); // 2',
  ),
  "continued.md": block("const count = 2;") + block("console.log([count, 3]); // [2, …]", "ts continued"),
  "output.md": block("await spark.range(1).show();") + block("| id|\n…\n|  0|", "text output"),
  "cluster.md": block('// Needs a cluster.\nthrow new Error("not run");'),
};
const WRONG = {
  "type.md": [block("\nspark.range(1).map((n) => n.length);"), /:3: Property 'length' does not exist/],
  "comment.ts": [
    `/**\n${block('await spark.sql("SELECT 1 / 0").show();').replace(/^/gm, " * ")}/`,
    /:3: .*DIVIDE_BY_ZERO/,
  ],
  "false-claim.md": [block("console.log(12); // 1"), /:2: It says/],
  "false-output.md": [block("console.log(1);") + block("2", "text output"), /:2: It says/],
  "program.md": [
    block('import { col } from "flintset";\nspark.range(1).select(col("id"));'),
    /:3: Cannot find name 'spark'/,
  ],
  "unhandled.md": [block('void Promise.reject(new Error("lost"));'), /:2: Error: lost/],
  "uncompiled.md": [block("// Needs a database.\nspark.reed;"), /:3: Property 'reed'/],
};

test("the example runner reports each wrong example at its line, and no right one", () => {
  for (const [name, text] of Object.entries(RIGHT)) writeFileSync(join(folder, name), text);
  for (const [name, [text]] of Object.entries(WRONG)) writeFileSync(join(folder, name), text);
  const { status, stdout, stderr } = spawnSync(process.execPath, ["scripts/run-examples.js", folder], {
    encoding: "utf8",
  });

  for (const [name, [, fault]] of Object.entries(WRONG)) assert.match(stderr, new RegExp(name + fault.source));
  assert.equal(stdout, "11 examples, of which 2 are only compiled: 7 failed\n");
  assert.equal(status, 1);
});

test("a link to a missing page or anchor is dead", () => {
  const links = ["#top", "a.html#top", "https://example.com/", "#bottom", "b.html"];
  writeFileSync(join(folder, "a.html"), `<h1 id="top"></h1>${links.map((link) => `<a href="${link}"></a>`).join("")}`);
  assert.deepEqual(
    deadLinks(folder, ["a.html"]).map(({ link }) => link),
    ["#bottom", "b.html"],
  );
});
