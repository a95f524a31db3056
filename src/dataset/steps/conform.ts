import { aliasNode, macroNode } from "../../columns/nodes.js";
import { structOf } from "../../columns/struct-fields.js";
import {
  type Codec,
  conformsRow,
  hasUnknownType,
  mayBeMissing,
  spreadsToColumns,
  type StructCodec,
} from "../../encoders/codec.js";
import { toNode } from "../../columns/literal.js";
import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import type { ResolvedInput, UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { SparkError } from "../../types/errors.js";
import { isNested } from "../../types/sql-type.js";
import { after, columnsNamed, refNode, select } from "../plans.js";
import { layoutOf, type Query, queryOf } from "../query.js";
import { convert, spread } from "./encode.js";
import { withInferredParts } from "./objects.js";

function conformed(value: UnresolvedExpr, codec: Codec, name: string, path: string | undefined = name): UnresolvedExpr {
  return aliasNode(
    macroNode("as", [value], ([arg], { settings }) => ({
      ...convert("conform", codec, arg, path || undefined),
      timeZone: settings.timeZone,
    })),
    name,
  );
}

function wholeRow({ plan }: ResolvedInput, codec: Codec): UnresolvedExpr {
  const struct = macroNode("struct", plan.output.map(refNode), (args, context) =>
    structOf(
      args.map((arg, index) => [plan.output[index].name, arg]),
      context,
    ),
  );
  return conformed(struct, codec, "value", "");
}

function byPosition(input: ResolvedInput, codecs: readonly Codec[]): UnresolvedPlan {
  const { output } = input.plan;
  if (output.length !== codecs.length) {
    throw new SparkError(
      "UNSUPPORTED_DESERIALIZER.FIELD_NUMBER_MISMATCH",
      `The encoder takes ${codecs.length} ${codecs.length === 1 ? "column" : "columns"} by position, but there are ${output.length}: ${output.map(({ name }) => name).join(", ")}. Select the ones that it is for.`,
    );
  }
  return select(
    input,
    output.map((column, index) => conformed(refNode(column), codecs[index], column.name)),
  );
}

function byName(query: Query, input: ResolvedInput, { fields }: StructCodec): UnresolvedPlan {
  const items = fields.map(({ name, codec }) => {
    const found = columnsNamed(query, input.plan.output, name);
    if (found.length === 1) return conformed(refNode(found[0]), codec, name);
    // The analyzer says what is wrong with a name that matches no column, or several.
    return conformed(
      found.length === 0 && mayBeMissing(codec) ? toNode(null) : { kind: "name", parts: [name] },
      codec,
      name,
    );
  });
  return select(input, items);
}

/** Whether a codec of one column, such as a record's or a nullable object's, is meant for all the columns together. */
function takesWholeRow(codec: Codec, { plan: { output } }: ResolvedInput): boolean {
  if (codec.kind !== "struct" && codec.kind !== "map") return false;
  return output.length > 1 || !(output[0]?.name === "value" || (codec.kind === "map" && isNested(output[0].type)));
}

/** The rows as the codec's values, each checked as it is read. */
export function conform(query: Query, codec: Codec): Query {
  const plan = after(query.plan, (input) => {
    const isWhole = conformsRow(codec, input.plan.output);
    if (!spreadsToColumns(codec))
      return isWhole || takesWholeRow(codec, input)
        ? select(input, [wholeRow(input, codec)])
        : byPosition(input, [codec]);
    if (isWhole) return spread(select(input, [wholeRow(input, codec)]));
    return codec.form === "tuple"
      ? byPosition(
          input,
          codec.fields.map((field) => field.codec),
        )
      : byName(query, input, codec);
  });
  const typed = queryOf(query.engine, plan, layoutOf(codec));
  return hasUnknownType(codec) ? withInferredParts(typed, codec) : typed;
}
