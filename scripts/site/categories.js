// A TypeDoc plugin that groups the main entry point's exports by where they are declared, so that none needs a tag.
import { relative, sep } from "node:path";
import { Comment, CommentTag, Converter } from "typedoc";

/** The categories in the order shown, with the starts of their files' paths. The longest start that fits decides. */
const CATEGORIES = {
  Sessions: ["dataset/session", "dataset/builder", "dataset/conf", "dataset/catalog", "plan/backend", "progress/"],
  "Reading and writing": ["dataset/reader", "dataset/writer", "dataset/source-options", "sources/"],
  Datasets: ["dataset/"],
  Columns: ["columns/"],
  Encoders: ["encoders/"],
  "User functions": ["aggregators/"],
  "RDDs and shared variables": ["dataset/rdd/", "closures/"],
  "Data types": ["types/data-types"],
  "Values and errors": ["types/"],
  "Aggregate and window functions": ["functions/aggregate/"],
  "Collection functions": ["functions/collection/"],
  "Conditions and conversions": ["functions/operators/"],
  "Date and time functions": ["functions/datetime/"],
  "JSON and CSV functions": ["functions/formats/"],
  "Math and hash functions": ["functions/math/"],
  "String functions": ["functions/string/"],
  "Other functions": ["functions/"],
};

export const CATEGORY_ORDER = [...Object.keys(CATEGORIES), "*"];

const STARTS = Object.entries(CATEGORIES)
  .flatMap(([category, starts]) => starts.map((start) => ({ category, start })))
  .sort((a, b) => b.start.length - a.start.length);

/** The path from `src` of the file that declares a reflection. */
function sourcePathOf(context, reflection) {
  const { fileName } = context.getSymbolFromReflection(reflection).declarations[0].getSourceFile();
  return relative("src", fileName).replaceAll(sep, "/");
}

export function load(app) {
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, (context) => {
    for (const reflection of context.project.getChildByName(["flintset"]).children) {
      const path = sourcePathOf(context, reflection);
      const category = STARTS.find(({ start }) => path.startsWith(start))?.category;
      if (!category) app.logger.warn(`src/${path} has no category in scripts/site/categories.js`);
      const owner = reflection.signatures?.find(({ comment }) => comment) ?? reflection;
      (owner.comment ??= new Comment()).blockTags.push(
        new CommentTag("@category", [{ kind: "text", text: category ?? "Other" }]),
      );
    }
  });
}
