import type { UserCode } from "./user-code.js";

export { isPlainData } from "./plain-data.js";
export {
  Accumulator,
  type AccumulatorUpdate,
  applyAccumulatorUpdates,
  Broadcast,
  takeAccumulatorUpdates,
} from "./shared-variables.js";

export interface Packed {
  readonly usesExports: boolean;
}
export type PackResult = { ok: true; packed: Packed } | { ok: false; reason: string };
export interface Comparison {
  readonly field: string;
  readonly operator: "===" | "!==" | "==" | "!=" | "<" | "<=" | ">" | ">=";
  readonly value: string | number | bigint | boolean | null | undefined;
}

// Until the analysis lands, each answer is the cautious one.
export const pack = (codes: readonly UserCode[], _alongside: readonly UserCode[] = []): PackResult =>
  codes.length === 0
    ? { ok: true, packed: { usesExports: false } }
    : { ok: false, reason: `${codes[0].role} was not analysed` };
export const unpack = (_packed: Packed, _exports?: object): unknown[] => [];
export const registerExports = (_namespace: object): void => {};
export const fieldsRead = (_fn: unknown, _parameterIndex: number): readonly string[] | undefined => undefined;
export const methodFieldsRead = (
  _object: object,
  _method: string,
  _parameterIndex: number,
): readonly string[] | undefined => undefined;
export const comparisonsOf = (_fn: unknown): readonly Comparison[] => [];
export const isPure = (_code: UserCode): boolean => false;
