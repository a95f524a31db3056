// A TypeDoc plugin that follows each link within the finished site, down to its anchor.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { RendererEvent } from "typedoc";

const valuesOf = (attribute, html) =>
  Array.from(html.matchAll(new RegExp(` ${attribute}="([^"]*)"`, "g")), ([, value]) => value);

/** `pages` are paths from `folder`. */
export function deadLinks(folder, pages) {
  const html = new Map(pages.map((page) => [join(folder, page), readFileSync(join(folder, page), "utf8")]));
  const anchors = new Map(Array.from(html, ([path, text]) => [path, new Set(valuesOf("id", text))]));
  const isDead = (url) => {
    if (url.protocol !== "file:") return false;
    const [path, anchor] = [fileURLToPath(url), decodeURIComponent(url.hash.slice(1))];
    return anchors.has(path) ? anchor !== "" && !anchors.get(path).has(anchor) : !existsSync(path);
  };
  return pages.flatMap((page) => {
    const path = join(folder, page);
    const links = [...new Set(valuesOf("href", html.get(path)))];
    return links.filter((link) => isDead(new URL(link, pathToFileURL(path)))).map((link) => ({ page, link }));
  });
}

export function load(app) {
  app.renderer.on(RendererEvent.END, ({ outputDirectory, pages }) => {
    const dead = deadLinks(
      outputDirectory,
      pages.map(({ url }) => url),
    );
    for (const { page, link } of dead) app.logger.error(`${page} has a dead link to ${link}`);
  });
}
