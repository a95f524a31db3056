import type { Expr } from "../plan/expression.js";
import type { BindContext } from "../plan/function-definition.js";
import type { UnresolvedCall, UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { mapSame, update } from "../plan/walk.js";
import { SparkError } from "../types/errors.js";

export const callNode = (name: string, ...args: UnresolvedExpr[]): UnresolvedCall => ({ kind: "call", name, args });

export const aliasNode = (value: UnresolvedExpr, ...names: string[]): UnresolvedExpr => ({
  kind: "alias",
  value: withoutAlias(value),
  names,
});

export const withoutAlias = (node: UnresolvedExpr): UnresolvedExpr => (node.kind === "alias" ? node.value : node);

/** An expression that can be built only when its arguments' types are known. */
export function macroNode(
  name: string,
  args: readonly UnresolvedExpr[],
  bind: (args: readonly Expr[], context: BindContext) => Expr,
): UnresolvedCall {
  return {
    kind: "call",
    name,
    args,
    definition: { kind: "macro", name, aliases: [], bind: (site, context) => bind(site.args as Expr[], context) },
  };
}

/** Parses SQL text. A fault in it rejects the action, as one in `spark.sql` does. */
export function parsedNode(parse: () => UnresolvedExpr): UnresolvedExpr {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof SparkError)) throw error;
    return macroNode("sql", [], () => {
      throw error;
    });
  }
}

const NAME_PART = /`((?:[^`]|``)*)`(?:\.(?!$)|$)|([^.`]+)(?:\.(?!$)|$)/y;

/** Splits at dots outside backticks. Unlike in SQL, a part may hold spaces and signs. */
export function nameParts(text: string): string[] {
  const parts: string[] = [];
  for (NAME_PART.lastIndex = 0; NAME_PART.lastIndex < text.length;) {
    const match = NAME_PART.exec(text);
    if (!match) {
      throw new SparkError(
        "INVALID_ATTRIBUTE_NAME_SYNTAX",
        `${JSON.stringify(text)} is no column name. Put a name that holds dots in backticks, and double any backtick inside it.`,
      );
    }
    parts.push(match[2] ?? match[1].replaceAll("``", "`"));
  }
  return parts.length > 0 ? parts : [""];
}

/** A name as `col()` takes it: `a`, `a.b`, `*` or `a.*`. */
export function nameNode(text: string, origin?: UnresolvedPlan): UnresolvedExpr {
  return parsedNode(() => {
    if (text === "*") return { kind: "star", qualifier: [], origin };
    if (text.endsWith(".*")) return { kind: "star", qualifier: nameParts(text.slice(0, -2)), origin };
    return { kind: "name", parts: nameParts(text), origin };
  });
}

/** The node with each expression directly inside it replaced, or the node itself if none changed. */
export function mapChildren(node: UnresolvedExpr, change: (child: UnresolvedExpr) => UnresolvedExpr): UnresolvedExpr {
  const all = (nodes: readonly UnresolvedExpr[]): readonly UnresolvedExpr[] => mapSame(nodes, (child) => change(child));
  switch (node.kind) {
    case "call":
      return update(node, { args: all(node.args), filter: node.filter && change(node.filter) });
    case "cast":
    case "alias":
      return update(node, { value: change(node.value) });
    case "extract":
      return update(node, { value: change(node.value), key: change(node.key) });
    case "lambda":
      return update(node, { body: change(node.body) });
    case "over": {
      const { window } = node;
      if (typeof window === "string") return update(node, { value: change(node.value) });
      const orderBy = mapSame(window.orderBy, (key) => update(key, { expr: change(key.expr) }));
      return update(node, {
        value: change(node.value),
        window: update(window, { partitionBy: all(window.partitionBy), orderBy }),
      });
    }
    default:
      return node;
  }
}
