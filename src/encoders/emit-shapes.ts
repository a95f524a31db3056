// The shapes of code that decoding, encoding and conforming share.
import { type Code, type CodeWriter, orNull } from "../codegen/code-writer.js";
import { isFloating, type SqlType } from "../types/sql-type.js";
import type { Codec, StructCodec, UnionMember } from "./codec.js";
import { CHECK_FAILED, inField, refusal, showValue, type Site } from "./misfit.js";

export const present = (value: string): Code => ({ value, isNull: "false" });

/** A value from inside an array, a map or a struct, where NULL is null. */
export function member(source: string, nullable: boolean, writer: CodeWriter): Code {
  const value = writer.variable(source);
  return { value, isNull: nullable ? writer.variable(`${value} === null`) : "false" };
}

/** Variables for a result that starts as NULL. A number starts as one, so that V8 need not box it. */
export function nullResult(type: SqlType, writer: CodeWriter): Code {
  const isNumber = isFloating(type) || type.kind === "int" || type.kind === "long" || type.kind === "date";
  return { value: writer.variable(isNumber ? "0" : "null"), isNull: writer.variable("true") };
}

export function assign(target: Code, source: Code, writer: CodeWriter): void {
  writer.line(`${target.value} = ${source.value}; ${target.isNull} = ${source.isNull};`);
}

export const listOf = (codes: readonly Code[], writer: CodeWriter): string =>
  writer.variable(`[${codes.map(orNull).join(", ")}]`);

/** Writes a loop that makes an array as long as `source`, of what `item` gives for each element. */
export function mapped(source: string, writer: CodeWriter, item: (element: string) => string): string {
  const [result, index] = [writer.variable("[]"), writer.name()];
  writer.block(`for (let ${index} = 0; ${index} < ${source}.length; ${index}++)`, () => {
    writer.line(`${result}.push(${item(writer.variable(`${source}[${index}]`))});`);
  });
  return result;
}

/** Writes a branch for each member of a union, chosen by the tag, and gives the variable that holds its result. */
export function byTag(codec: StructCodec, tag: string, site: Site, branch: (member: UnionMember) => string): string {
  const { writer } = site;
  const { members, tag: position } = codec.union!;
  const result = writer.variable("null");
  for (const [index, one] of members.entries()) {
    const test = one.tags.map((value) => `${tag} === ${writer.constant(value)}`).join(" || ");
    writer.block(`${index > 0 ? "else " : ""}if (${test})`, () => writer.line(`${result} = ${branch(one)};`));
  }
  const known = members.flatMap((one) => one.tags.map(showValue)).join(", ");
  const tagSite = inField(site, codec.fields[position].name);
  writer.line(`else ${refusal(tagSite, codec, tag, `but must be one of ${known}`, CHECK_FAILED)}`);
  return result;
}

export const positionOf = (codec: StructCodec, name: string): number =>
  codec.fields.findIndex((one) => one.name === name);

/** Code for a union's struct, from the struct of one of its members. */
export function widenedMember(union: StructCodec, { codec }: UnionMember, struct: string): string {
  const positions = union.fields.map(({ name }) => positionOf(codec, name));
  return `[${positions.map((at) => (at < 0 ? "null" : `${struct}[${at}]`)).join(", ")}]`;
}

export const absentValue = (codec: Codec): string => (codec.absent ? "undefined" : "null");
