import { type Code, type CodeWriter, orNull } from "../codegen/code-writer.js";
import { internalError } from "../types/errors.js";
import type { SqlType } from "../types/sql-type.js";
import type { Codec } from "./codec.js";
import { emitConform } from "./emit-conform.js";
import { emitDecode, emitDecodeFields } from "./emit-decode.js";
import { emitEncode, emitEncodeFields } from "./emit-encode.js";
import { present } from "./emit-shapes.js";
import type { Site } from "./misfit.js";

export interface Conversion {
  readonly direction: "decode" | "encode" | "conform";
  readonly codec: Codec;
  readonly fields?: readonly number[];
  readonly path?: string;
  /** The zone in which `conform` reads text and dates as timestamps. UTC if left out. */
  readonly timeZone?: string;
}

/** Writes the code of a `Convert` node into the present block. */
export function emitConvert(
  node: Conversion,
  args: readonly (Code & { readonly type: SqlType })[],
  writer: CodeWriter,
): Code {
  const { direction, codec, fields, path = "", timeZone = "UTC" } = node;
  const site: Site = { writer, path, timeZone };
  if (fields && direction !== "conform") {
    if (codec.kind !== "struct") throw internalError("Only a struct's codec has fields.");
    if (direction === "encode")
      return asType(
        emitEncodeFields(codec, args[0].value, fields, site)[0],
        codec.fields[fields[0]].codec.type,
        writer,
      );
    const byPosition = new Map(fields.map((position, index) => [position, args[index]]));
    return present(emitDecodeFields(codec, (position) => byPosition.get(position), site));
  }
  const [arg] = args;
  if (direction === "decode") return present(emitDecode(codec, arg, site));
  const code = direction === "encode" ? emitEncode(codec, arg.value, site) : emitConform(codec, arg, arg.type, site);
  return asType(code, codec.type, writer);
}

/** A JavaScript value is never NULL: it is null. */
function asType(code: Code, type: SqlType, writer: CodeWriter): Code {
  return type.kind === "object" && code.isNull !== "false" ? present(writer.variable(orNull(code))) : code;
}
