import type { Check, Codec } from "./codec.js";
import { absentValue } from "./emit-shapes.js";
import { CHECK_FAILED, emitCall, refusal, showValue, type Site } from "./misfit.js";

const RELATIONS = { "<": "less than", "<=": "at most", ">": "more than", ">=": "at least", "===": "exactly" };
const MAX_LISTED = 12;
/** Up to here, comparing with each value is faster than a Set. */
const MAX_COMPARED = 8;

const countCodePoints = (text: string): number => (/[\ud800-\udbff]/.test(text) ? [...text].length : text.length);

function lengthOf(codec: Codec, js: string, codePoints: boolean | undefined, { writer }: Site): string {
  if (codec.form === "record") return `Object.keys(${js}).length`;
  if (codec.form === "set" || codec.form === "map") return `${js}.size`;
  return codePoints && codec.type.kind === "string" ? `${writer.constant(countCodePoints)}(${js})` : `${js}.length`;
}

/** The condition under which the value passes, what to say if it does not, and code for more words. */
function requirement(check: Check, codec: Codec, js: string, site: Site): [string, string, string?] {
  const { writer } = site;
  switch (check.kind) {
    case "compare":
      return [
        `${js} ${check.op} ${writer.constant(check.bound)}`,
        `but must be ${RELATIONS[check.op]} ${showValue(check.bound)}`,
      ];
    case "length":
      return [
        `${lengthOf(codec, js, check.codePoints, site)} ${check.op} ${writer.constant(check.bound)}`,
        `but its length must be ${RELATIONS[check.op]} ${check.bound}`,
      ];
    case "oneOf": {
      const { values } = check;
      const listed = values.slice(0, MAX_LISTED).map(showValue).join(", ") + (values.length > MAX_LISTED ? ", …" : "");
      const test =
        values.length > MAX_COMPARED
          ? `${writer.constant(new Set(values))}.has(${js})`
          : values.map((value) => `${js} === ${writer.constant(value)}`).join(" || ") || "false";
      return [test, `but must be ${values.length === 1 ? "" : "one of "}${listed}`];
    }
    case "pattern": {
      // A global expression would go on from where its last match ended.
      const pattern = new RegExp(check.pattern.source, check.pattern.flags.replace("g", ""));
      const name = writer.constant(pattern);
      return [
        `${pattern.sticky ? `${name}.lastIndex = 0, ` : ""}${name}.test(${js})`,
        `which is not ${check.expected}`,
      ];
    }
    case "finite":
      return [`Number.isFinite(${js})`, "but must be a finite number"];
    case "notNaN":
      return [`${js} === ${js}`, "but must be a number"];
    case "integer":
      return [`Number.isInteger(${js})`, "but must be a whole number"];
    case "predicate":
      return [emitCall(site, check.test, js), "which the schema refuses", writer.constant(check.message)];
    case "parser": {
      const message = emitCall(site, check.complain, js);
      return [`${message} === undefined`, "which the schema refuses", message];
    }
  }
}

/** Tests a JavaScript value of the codec's stored form. */
export function emitChecks(codec: Codec, js: string, site: Site): void {
  for (const check of codec.checks ?? []) {
    const [test, complaint, detail] = requirement(check, codec, js, site);
    site.writer.line(`if (!(${test})) ${refusal(site, codec, js, complaint, CHECK_FAILED, detail)}`);
  }
}

/** Follows an `if` on a value that is not NULL, with the checks that were put on the nullable schema itself. */
export function emitElseNullChecks(codec: Codec, site: Site): void {
  const checks = codec.checks?.filter((check) => "seesNull" in check && check.seesNull) ?? [];
  if (checks.length > 0) site.writer.block("else", () => emitChecks({ ...codec, checks }, absentValue(codec), site));
}
