import { UserCode } from "../../closures/user-code.js";

/** Where blocks lie in a stage or a task. They hold no code, and may hold millions of values. */
const OPAQUE_MEMBERS = new Set(["block", "blocks"]);

/** Copies plain data as far as needed to put something else in the place of some objects. */
function replaceIn<T>(root: T, replacement: (value: object) => unknown): T {
  const done = new Map<object, unknown>();
  function visit(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    let result = done.get(value) ?? replacement(value);
    if (result === undefined) {
      result = value;
      if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) {
        for (const [key, member] of Object.entries(value)) {
          const changed = OPAQUE_MEMBERS.has(key) ? member : visit(member);
          if (Object.is(changed, member)) continue;
          if (result === value) result = Array.isArray(value) ? [...value] : { ...value };
          (result as Record<string, unknown>)[key] = changed;
        }
      }
    }
    done.set(value, result);
    return result;
  }
  return visit(root) as T;
}

export function codesIn(root: unknown): UserCode[] {
  const codes: UserCode[] = [];
  replaceIn(root, (value) => (value instanceof UserCode ? (codes.push(value), value) : undefined));
  return codes;
}

export function withoutCodes<T>(root: T, codes: readonly UserCode[]): T {
  return replaceIn(root, (value) => (value instanceof UserCode ? { userCodeIndex: codes.indexOf(value) } : undefined));
}

export function withCodes<T>(root: T, codes: readonly UserCode[]): T {
  return replaceIn(root, (value) => ("userCodeIndex" in value ? codes[value.userCodeIndex as number] : undefined));
}
