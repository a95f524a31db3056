// Parquet's schema as shapes that rows are assembled by, with the rules for lists and maps from before they were specified.
import { arrayType, type Field, field, mapType, NULL, type SqlType, structType } from "../../types/sql-type.js";
import { checkedSize, checkNesting } from "../columnar/limits.js";
import { utf8 } from "../columnar/open-file.js";
import { type LeafType, leafTypeOf, type TypeChoices } from "./leaf-types.js";
import { Converted, Repetition, type SchemaElement } from "./thrift.js";

/** `defined` is the definition level from which a value is not null. A list has items from the level after it. */
export type Shape = Leaf | StructShape | ListShape;

export interface Leaf extends LeafType {
  readonly kind: "leaf";
  readonly defined: number;
  /** How many lists it is inside. */
  readonly repeated: number;
  /** Its place among a row group's column chunks. */
  readonly index: number;
}

export interface StructShape {
  readonly kind: "struct";
  readonly type: SqlType;
  readonly defined: number;
  readonly children: readonly Shape[];
}

export interface ListShape {
  readonly kind: "list" | "map";
  readonly type: SqlType;
  readonly defined: number;
  /** The repetition level of an item that is not the first. */
  readonly repeated: number;
  /** The element, or the key and the value. A map may have keys alone. */
  readonly children: readonly Shape[];
}

export const leavesOf = (shape: Shape): Leaf[] => (shape.kind === "leaf" ? [shape] : shape.children.flatMap(leavesOf));

interface Node {
  readonly name: string;
  readonly element: SchemaElement;
  readonly isRepeated: boolean;
  readonly defined: number;
  readonly repeated: number;
  readonly children: readonly Node[];
  readonly leaf?: Leaf;
}

/** The elements are listed depth first. */
function treeOf(elements: readonly SchemaElement[], choices: TypeChoices): Node {
  let [next, leaves] = [0, 0];
  function read(depth: number, definedAbove: number, repeatedAbove: number): Node {
    checkNesting(depth / 2);
    const element = elements[checkedSize(next++, elements.length - 1, "a place in the schema")];
    const repetition = depth === 0 ? Repetition.required : (element.field_3 ?? Repetition.required);
    const isRepeated = repetition === Repetition.repeated;
    const [defined, repeated] = [
      definedAbove + Number(repetition !== Repetition.required),
      repeatedAbove + Number(isRepeated),
    ];
    const count = checkedSize(element.field_5 ?? 0, elements.length - next, "a group's number of fields");
    const node = { name: utf8(element.field_4), element, isRepeated, defined, repeated };
    if (count > 0 || depth === 0)
      return { ...node, children: Array.from({ length: count }, () => read(depth + 1, defined, repeated)) };
    return {
      ...node,
      children: [],
      leaf: { ...leafTypeOf(element, choices), kind: "leaf", defined, repeated, index: leaves++ },
    };
  }
  return read(0, 0, 0);
}

function listOf(items: Node, element: Shape): Shape {
  return {
    kind: "list",
    type: arrayType(element.type),
    defined: items.defined - 1,
    repeated: items.repeated,
    children: [element],
  };
}

/** Whether a list's repeated field is itself the element, and not a wrapper around it. */
function isElement(items: Node, list: Node): boolean {
  if (items.children.length !== 1) return true;
  if (items.name === "list" && items.children[0].name === "element" && !items.children[0].isRepeated) return false;
  return items.children[0].isRepeated || items.name === "array" || items.name === `${list.name}_tuple`;
}

/** One value of a node, even where the node repeats. */
function valueShape(node: Node): Shape {
  if (node.leaf) return node.leaf;
  const { field_6: converted, field_10: logical } = node.element;
  const [items] = node.children;
  const holdsItems = node.children.length === 1 && items.isRepeated;
  if (holdsItems && (logical?.field_3 || converted === Converted.list)) {
    return listOf(items, isElement(items, node) ? valueShape(items) : fieldShape(items.children[0]));
  }
  const isMap = logical?.field_2 ?? (converted === Converted.map || converted === Converted.mapKeyValue);
  if (holdsItems && isMap && (items.children.length === 1 || items.children.length === 2)) {
    const children = items.children.map(fieldShape);
    const type = mapType(children[0].type, children[1]?.type ?? NULL);
    return { kind: "map", type, defined: node.defined, repeated: items.repeated, children };
  }
  const children = node.children.map(fieldShape);
  return { kind: "struct", type: structType(fieldsOf(node, children)), defined: node.defined, children };
}

const fieldShape = (node: Node): Shape => (node.isRepeated ? listOf(node, valueShape(node)) : valueShape(node));
const fieldsOf = (node: Node, shapes: readonly Shape[]): Field[] =>
  shapes.map(({ type }, i) => field(node.children[i].name, type));

export function readSchema(
  elements: readonly SchemaElement[],
  choices: TypeChoices,
): { fields: Field[]; shapes: Shape[] } {
  const root = treeOf(elements, choices);
  const shapes = root.children.map(fieldShape);
  return { fields: fieldsOf(root, shapes), shapes };
}
