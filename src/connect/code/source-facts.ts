// What a function's text tells about whether a copy of it can run elsewhere.
import type * as ES from "estree";
import { containerOf, isObject } from "../../closures/plain-data.js";
import { isWritten, type Source, writtenKey } from "../../closures/source.js";

const MUTATORS = new Set("push pop shift unshift splice sort reverse fill copyWithin set add delete clear".split(" "));

/** The names of all the properties that it may read: after a dot, in a pattern, or as a string. */
export function propertiesNamed({ nodes }: Source): string[] {
  return nodes.flatMap((node) => {
    if (node.type === "MemberExpression") return writtenKey(node.property, node.computed) ?? [];
    if (node.type === "Property") return writtenKey(node.key, node.computed) ?? [];
    return node.type === "Literal" && typeof node.value === "string" ? node.value : [];
  });
}

/** An arrow function's `this` is not among its variables, so it cannot be found. */
export function usesOuterThis({ nodes, parents, node: root }: Source): boolean {
  const isOuter = (node: ES.Node | undefined): boolean =>
    node === undefined || (!/^(Function|Class)(Expression|Declaration)$/.test(node.type) && isOuter(parents.get(node)));
  return (
    root.type === "ArrowFunctionExpression" && nodes.some((node) => node.type === "ThisExpression" && isOuter(node))
  );
}

/** Whether this use of a captured variable assigns to a part of it, or calls a method that changes a collection in it. */
export function changesAt(use: ES.Identifier, captured: unknown, source: Source): boolean {
  let [node, value]: [ES.Node, unknown] = [use, captured];
  let isKnown = true;
  for (
    let member;
    (member = source.parents.get(node))?.type === "MemberExpression" && member.object === node;
    node = member
  ) {
    if (isWritten(member, source)) return true;
    const key = writtenKey(member.property, member.computed);
    const call = source.parents.get(member);
    if (call?.type === "CallExpression" && call.callee === member)
      return (
        MUTATORS.has(key ?? "") && (isKnown ? isObject(value) && containerOf(value) !== undefined : key === "push")
      );
    isKnown &&= key !== undefined;
    value = isKnown && isObject(value) ? Object.getOwnPropertyDescriptor(value, key!)?.value : undefined;
  }
  return false;
}
