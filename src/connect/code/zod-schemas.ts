// A Zod 4 schema is full of closures that cannot be copied. Like Zod's own clone(), an executor makes it anew from
// its class and its definition.
import { isObject } from "../../closures/plain-data.js";

/** The only property of the object that stands for a schema until it is made. */
export const RECIPE_KEY = "flintset.recipe";

interface Internals {
  readonly constr: new (definition: object) => { _zod: { check?: unknown } };
  readonly def: Readonly<Record<string, unknown>>;
  readonly check?: unknown;
}

/** What makes the schema or the check, if the value is one. */
export function zodRecipe(value: object): Internals | undefined {
  const internals = Object.getOwnPropertyDescriptor(value, "_zod")?.value as Partial<Internals> | undefined;
  const { constr, def: given, check } = internals ?? {};
  if (typeof constr !== "function" || !isObject(given)) return undefined;
  // An object's shape is behind getters that remember it.
  const shape = "shape" in given && { shape: { value: { ...(given.shape as object) }, enumerable: true } };
  const def = Object.defineProperties({}, { ...Object.getOwnPropertyDescriptors(given), ...shape });
  // A check of the base class, as from superRefine(), is given its function after it is made.
  return { constr, def, check: constr.name === "$ZodCheck" ? check : undefined };
}

/** Makes the schema that a stand-in has the recipe of, after those inside it. The stand-in then inherits from it. */
export function makeZodSchema(standIn: object): void {
  const recipe = Object.getOwnPropertyDescriptor(standIn, RECIPE_KEY)?.value as Internals | undefined;
  if (!recipe) return;
  Reflect.deleteProperty(standIn, RECIPE_KEY);
  const membersOf = (owner: object): object[] =>
    Object.values(Object.getOwnPropertyDescriptors(owner))
      .map(({ value }): unknown => value)
      .filter(isObject);
  for (const member of membersOf(recipe.def)) for (const inner of [member, ...membersOf(member)]) makeZodSchema(inner);
  const schema = new recipe.constr(recipe.def);
  if (recipe.check) schema._zod.check = recipe.check;
  Object.setPrototypeOf(standIn, schema);
}
