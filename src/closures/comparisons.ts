// Finds the comparisons that a row must pass for a predicate to be true, so that a source can skip other rows.
import type * as ES from "estree";
import { flowOf } from "./analyse.js";
import { isObject } from "./plain-data.js";
import { type AnyFunction, lookUp, surroundingsOf } from "./scopes.js";
import { type Source, sourceOf, writtenKey } from "./source.js";
import { unlessStaying } from "./stay.js";

/** `row[field] operator value`, with JavaScript's meaning: `null < 5` is true, and so is `null !== 1`. */
export interface Comparison {
  readonly field: string;
  readonly operator: "===" | "!==" | "==" | "!=" | "<" | "<=" | ">" | ">=";
  readonly value: string | number | bigint | boolean | null | undefined;
}

type Operator = Comparison["operator"];

const MIRRORED: Record<Operator, Operator> = {
  "===": "===",
  "!==": "!==",
  "==": "==",
  "!=": "!=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

/**
 * Comparisons such that, for a row that fails one, the predicate gives false and does nothing else. They are those
 * that come before the first `&&` operand that might throw or have an effect.
 */
export function comparisonsOf(fn: unknown): readonly Comparison[] {
  if (typeof fn !== "function") return [];
  return unlessStaying(() => new Predicate(fn as AnyFunction, sourceOf(fn as AnyFunction, "")).comparisons()) ?? [];
}

function conjuncts(node: ES.Node): ES.Node[] {
  return node.type === "LogicalExpression" && node.operator === "&&"
    ? [...conjuncts(node.left), ...conjuncts(node.right)]
    : [node];
}

class Predicate {
  /** The variables that stand for the row (under `undefined`) and for its fields. */
  private readonly bindings = new Map<unknown, string | undefined>();
  private isSteady: boolean | undefined;

  constructor(
    private readonly fn: AnyFunction,
    private readonly source: Source,
  ) {}

  comparisons(): Comparison[] {
    const { node } = this.source;
    if (
      node.type === "ClassExpression" ||
      node.async ||
      node.generator ||
      node.params.length !== 1 ||
      !this.bind(node.params[0])
    )
      return [];
    let result: ES.Node | null | undefined = node.body;
    if (node.body.type === "BlockStatement") {
      const [first, ...others] = node.body.body;
      result = first?.type === "ReturnStatement" && others.length === 0 ? first.argument : undefined;
    }
    const all = result ? conjuncts(result) : [];
    const end = all.findIndex((conjunct) => !this.isHarmless(conjunct));
    return (end < 0 ? all : all.slice(0, end)).flatMap((conjunct) => this.comparison(conjunct) ?? []);
  }

  private bind(parameter: ES.Pattern): boolean {
    const { locals } = this.source;
    if (parameter.type === "Identifier") this.bindings.set(locals.get(parameter), undefined);
    if (parameter.type !== "ObjectPattern") return parameter.type === "Identifier";
    return parameter.properties.every((property) => {
      if (property.type !== "Property" || property.value.type !== "Identifier") return false;
      const field = writtenKey(property.key, property.computed);
      this.bindings.set(locals.get(property.value), field);
      return field !== undefined;
    });
  }

  private field(node: ES.Node): string | undefined {
    const { locals } = this.source;
    if (node.type !== "MemberExpression") return this.bindings.get(locals.get(node));
    const local = locals.get(node.object);
    if (!this.bindings.has(local) || this.bindings.get(local) !== undefined) return undefined;
    const key = writtenKey(node.property, node.computed) ?? this.constant(node.property)?.value;
    return typeof key === "string" ? key : undefined;
  }

  private constant(node: ES.Node): Pick<Comparison, "value"> | undefined {
    if (node.type === "Literal") return "regex" in node ? undefined : { value: node.value };
    if (node.type === "UnaryExpression" && node.operator === "-") {
      const value = this.constant(node.argument)?.value;
      return typeof value === "number" || typeof value === "bigint" ? { value: -value } : undefined;
    }
    if (node.type !== "Identifier" || this.source.locals.has(node)) return undefined;
    const found = lookUp(surroundingsOf(this.fn), node.name);
    if (!found) return node.name === "undefined" ? { value: undefined } : undefined;
    if (isObject(found.value) || typeof found.value === "symbol") return undefined;
    // A function that cannot travel may change the variable between calls.
    this.isSteady ??= flowOf(this.fn) !== undefined;
    return this.isSteady ? (found as Pick<Comparison, "value">) : undefined;
  }

  private comparison(node: ES.Node): Comparison | undefined {
    if (node.type !== "BinaryExpression" || !Object.hasOwn(MIRRORED, node.operator)) return undefined;
    const operator = node.operator as Operator;
    const oriented = (left: ES.Node, right: ES.Node, sign: Operator): Comparison | undefined => {
      const field = this.field(left);
      const constant = field === undefined ? undefined : this.constant(right);
      return constant && { field: field!, operator: sign, value: constant.value };
    };
    return oriented(node.left, node.right, operator) ?? oriented(node.right, node.left, MIRRORED[operator]);
  }

  private isHarmless(node: ES.Node): boolean {
    if (node.type === "LogicalExpression") return this.isHarmless(node.left) && this.isHarmless(node.right);
    if (node.type === "UnaryExpression" && node.operator === "!") return this.isHarmless(node.argument);
    return this.field(node) !== undefined || this.comparison(node) !== undefined;
  }
}
