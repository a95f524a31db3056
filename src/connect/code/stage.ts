// A run of JavaScript steps, as the bytes that go from the client to each executor.
import { deserialize, serialize } from "node:v8";
import { unpack } from "../../closures/index.js";
import type { Packed, PackedProperty } from "../../closures/packed.js";
import { UserCode } from "../../closures/user-code.js";
import { codesIn, withCodes, withoutCodes } from "../../executor/threads/code-boxes.js";
import type { Plan } from "../../plan/plan.js";
import type { RowCheck } from "../../sources/checked-relation.js";
import { DataType } from "../../types/data-types.js";
import type { Settings } from "../../types/settings.js";
import type { SqlType } from "../../types/sql-type.js";
import { capture, type External, SYMBOL_KEY } from "./capture.js";
import { classId } from "./classes.js";
import { helperFunction } from "./helper-functions.js";
import { HelperCode, type HelperSpec } from "./helper.js";
import { LIBRARY_MODULE, type ModuleIndex } from "./modules.js";
import { ObjectFormat } from "./objects.js";
import { makeZodSchema } from "./zod-schemas.js";

export interface Stage {
  /** The columns that Spark gives. */
  readonly input: readonly SqlType[];
  /** Applies a reader's codec to them first. */
  readonly check?: RowCheck;
  /** What the embedded executor runs. Its only leaf, a `values` node, stands for the rows from Spark. */
  readonly plan: Plan;
  readonly settings: Pick<Settings, "ansi" | "caseSensitive" | "timeZone"> & { readonly memoryLimit?: string };
}

interface Parcel {
  /** Each `UserCode` in it is an index: into `roles`, and past their end into `helpers`. */
  readonly stage: Stage;
  readonly roles: readonly string[];
  readonly helpers: readonly HelperSpec[];
  readonly packed: Packed;
  readonly externals: readonly External[];
  readonly classIds: readonly number[];
  readonly hasAccumulators: boolean;
}

export interface OpenStage extends Stage {
  readonly objects: ObjectFormat;
  readonly hasAccumulators: boolean;
}

/** @param classes Those of earlier stages. It gains the ones that this stage's code can make instances of. */
export function packStage(
  stage: Stage,
  classes: Set<object>,
  modules: ModuleIndex,
): { bytes: Buffer; hasAccumulators: boolean } {
  const own = codesIn(stage);
  const helpers = own.filter((code) => code instanceof HelperCode);
  const users = [...new Set([...own, ...codesIn(helpers.map(({ value }) => value))])].filter(
    (code) => !(code instanceof HelperCode),
  );
  const { prototypes, ...captured } = capture(users, classes, modules);
  for (const prototype of prototypes) classes.add(prototype);
  const parcel: Parcel = {
    ...captured,
    stage: withoutCodes(stage, [...users, ...helpers]),
    roles: users.map(({ role }) => role),
    helpers: helpers.map(({ value }) => withoutCodes(value, users)),
    classIds: prototypes.map(classId),
  };
  return { bytes: serialize(parcel), hasAccumulators: captured.hasAccumulators };
}

async function valueOf(external: External, library: object): Promise<unknown> {
  if ("dataType" in external) return DataType.fromJson(external.dataType);
  if ("symbol" in external) return external.isGlobal ? Symbol.for(external.symbol) : Symbol(external.symbol);
  const namespace: unknown = external.specifier === LIBRARY_MODULE ? library : await import(external.specifier);
  return external.path.reduce((owner, key) => Reflect.get(owner as object, key) as unknown, namespace);
}

function withSymbols(property: PackedProperty): PackedProperty {
  const symbol: unknown =
    property.key.startsWith(SYMBOL_KEY) && Reflect.get(Symbol, property.key.slice(SYMBOL_KEY.length));
  return typeof symbol === "symbol" ? { ...property, key: symbol as never } : property;
}

export async function openStage(bytes: Uint8Array, partition: number, library: object): Promise<OpenStage> {
  const { stage, roles, helpers, packed, externals, classIds, hasAccumulators } = deserialize(bytes) as Parcel;
  const exports: Record<string, unknown> = { ...library };
  for (const [at, external] of externals.entries()) exports[`$${at}`] = await valueOf(external, library);
  const parts = packed.parts.map((part) =>
    "properties" in part ? { ...part, properties: part.properties.map(withSymbols) } : part,
  );
  const values = unpack({ ...packed, parts }, exports);
  const prototypes = values.slice(roles.length, roles.length + classIds.length) as object[];
  for (const standIn of values.slice(roles.length + classIds.length)) makeZodSchema(standIn as object);
  const ids = new Map(prototypes.map((prototype, at) => [prototype, classIds[at]]));
  const objects = new ObjectFormat({
    idOf: (prototype) => ids.get(prototype),
    prototypeOf: (id) => prototypes[classIds.indexOf(id)],
  });
  const users = roles.map((role, at) => new UserCode(values[at], role));
  const added = helpers.map((spec) => helperFunction(withCodes(spec, users), partition, objects));
  return { ...withCodes(stage, [...users, ...added]), objects, hasAccumulators };
}
