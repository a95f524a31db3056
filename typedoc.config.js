import { CATEGORY_ORDER } from "./scripts/site/categories.js";
import { countCodeInAnchors, guidePaths } from "./scripts/site/guides.js";

/** @type {Partial<import("typedoc").TypeDocOptions>} */
export default {
  name: "flintset",
  entryPoints: ["index", "testing", "effect", "fp-ts", "io-ts"].map((name) => `src/${name}.ts`),
  projectDocuments: guidePaths(),
  out: "site",
  plugin: ["categories", "column-functions", "guides", "contracts", "links"].map((name) => `./scripts/site/${name}.js`),

  // `npm run typecheck` does this.
  skipErrorChecking: true,
  excludeInternal: true,
  excludeProtected: true,
  excludeExternals: true,
  disableSources: true,

  sortEntryPoints: false,
  categoryOrder: CATEGORY_ORDER,
  navigation: { includeCategories: true, includeFolders: false },
  searchInDocuments: true,
  searchGroupBoosts: { Classes: 2, Documents: 2 },
  highlightLanguages: ["typescript", "javascript", "sql", "bash", "json"],
  markdownItLoader: countCodeInAnchors,
  customCss: "scripts/site/style.css",
  useFirstParagraphOfCommentAsSummary: true,
  customFooterHtml:
    "Examples that do not import from <code>flintset</code> assume its exports, Zod's <code>z</code>, " +
    "a session <code>spark</code> and its <code>sc</code>.",
  headings: { readme: false },
  hideGenerator: true,
  visibilityFilters: {},

  // Signatures are computed by many helper types, which are not exported on purpose.
  validation: { notExported: false, invalidLink: true, invalidPath: true, rewrittenLink: true },
  treatWarningsAsErrors: true,
};
