// Finds which properties of a row a function can observe, so that other columns need not be read.
import { types } from "node:util";
import type * as ES from "estree";
import { flowOf } from "./analyse.js";
import { chainOf } from "./inventory.js";
import { isObject } from "./plain-data.js";
import { type AnyFunction, lookUp, surroundingsOf } from "./scopes.js";
import { isFunctionNode, isWritten, type Source, sourceOf, writtenKey } from "./source.js";
import { stay, unlessStaying } from "./stay.js";

/** The only properties of a parameter that a function can observe, or undefined if it may observe any. */
export function fieldsRead(fn: unknown, parameterIndex: number): readonly string[] | undefined {
  return search(fn, (reads) => reads.parameter(fn, undefined, parameterIndex));
}

/** The same for a method, which may hand the parameter to other methods of its object. */
export function methodFieldsRead(
  object: object,
  method: string,
  parameterIndex: number,
): readonly string[] | undefined {
  return search(object, (reads) => reads.parameter(reads.propertyOf(object, method), object, parameterIndex));
}

function search(root: unknown, start: (reads: Reads) => void): readonly string[] | undefined {
  return unlessStaying(() => {
    const reads = new Reads();
    start(reads);
    // What was captured holds for every call only if the code cannot change it.
    return reads.reliesOnCaptures && !flowOf(root) ? undefined : [...reads.fields];
  });
}

interface Place {
  readonly fn: AnyFunction;
  readonly source: Source;
  readonly receiver: unknown;
}

class Reads {
  readonly fields = new Set<string>();
  reliesOnCaptures = false;
  private readonly visited: [unknown, unknown, unknown][] = [];

  parameter(value: unknown, receiver: unknown, index: number): void {
    if (typeof value !== "function") stay("is no function");
    if (!this.isNew(value, receiver, index)) return;
    const fn = value as AnyFunction;
    const source = sourceOf(fn, "");
    const { node } = source;
    if (node.type === "ClassExpression" || source.usesArguments || source.free.some(({ name }) => name === "eval"))
      stay("may see anything");
    if (node.params.slice(0, index + 1).some(({ type }) => type === "RestElement")) stay("gathers its arguments");
    if (index < node.params.length) this.pattern(node.params[index], { fn, source, receiver });
  }

  propertyOf(object: unknown, key: string): unknown {
    if (!isObject(object) || types.isProxy(object)) stay("cannot be read without effects");
    const owner = chainOf(object).find((link) => Object.hasOwn(link, key)) ?? stay("has no such member");
    const { get, value } = Object.getOwnPropertyDescriptor(owner, key) as { get?: () => unknown; value?: unknown };
    // Bundlers and test runners put getters in the place of exports.
    if (get && !flowOf(() => typeof get.call(object))) stay("has a getter with effects");
    return get ? get.call(object) : value;
  }

  private isNew(...key: [unknown, unknown, unknown]): boolean {
    if (this.visited.some((seen) => seen.every((part, index) => part === key[index]))) return false;
    return this.visited.push(key) > 0;
  }

  private pattern(node: ES.Node, place: Place): void {
    if (node.type === "AssignmentPattern") return this.pattern(node.left, place);
    if (node.type === "ObjectPattern") {
      for (const property of node.properties) {
        if (property.type === "RestElement") stay("takes the other fields");
        this.field(property.key, property.computed, place);
      }
      return;
    }
    const local = place.source.locals.get(node) ?? stay("takes the row apart by position");
    if (!this.isNew(local, place.fn, place.receiver)) return;
    for (const use of local.uses) if (use !== node) this.use(use, place);
  }

  private use(node: ES.Identifier, place: Place): void {
    const { source } = place;
    const parent = source.parents.get(node)!;
    if (parent.type === "MemberExpression" && parent.object === node) {
      let callee: ES.Node = parent;
      if (source.parents.get(callee)?.type === "ChainExpression") callee = source.parents.get(callee)!;
      const outer = source.parents.get(callee) as Partial<
        ES.SimpleCallExpression & Pick<ES.TaggedTemplateExpression, "tag">
      >;
      if (outer.callee === callee || outer.tag === callee || isWritten(callee, source))
        stay("calls or changes the row");
      return this.field(parent.property, parent.computed, place);
    }
    if (parent.type === "VariableDeclarator" && parent.init === node) return this.pattern(parent.id, place);
    if (parent.type !== "CallExpression" || parent.callee === node) stay("hands the row on");
    const index = parent.arguments.indexOf(node);
    if (parent.arguments.slice(0, index).some(({ type }) => type === "SpreadElement")) stay("hands the row on");
    const receiver = parent.callee.type === "MemberExpression" ? this.constant(parent.callee.object, place) : undefined;
    this.parameter(this.constant(parent.callee, place), receiver, index);
  }

  private field(key: ES.Node, computed: boolean, place: Place): void {
    const name = writtenKey(key, computed) ?? this.constant(key, place);
    if ((typeof name !== "string" && typeof name !== "number") || name === "__proto__") stay("reads a computed field");
    this.fields.add(String(name));
  }

  /** The value of an expression that is the same in every call. */
  private constant(node: ES.Node, place: Place): unknown {
    const { fn, source, receiver } = place;
    this.reliesOnCaptures = true;
    switch (node.type) {
      case "Identifier":
        if (source.locals.has(node)) return source.locals.get(node) === source.self ? fn : stay("is not constant");
        return (lookUp(surroundingsOf(fn), node.name) ?? stay("is a global")).value;
      case "ThisExpression": {
        let owner = source.parents.get(node);
        while (owner && (!isFunctionNode(owner) || owner.type === "ArrowFunctionExpression"))
          owner = source.parents.get(owner);
        return owner === source.node ? receiver : stay("has another `this`");
      }
      case "SequenceExpression":
        return this.constant(node.expressions.at(-1)!, place);
      case "MemberExpression":
        return this.propertyOf(
          this.constant(node.object, place),
          writtenKey(node.property, node.computed) ?? stay("is not constant"),
        );
      default:
        return stay("is not constant");
    }
  }
}
