// The only way to see what a function has captured is to ask V8's inspector. A session on the same thread answers
// synchronously and opens no port.
import type { Runtime, Session } from "node:inspector";
import { requireHere } from "../types/host.js";
import { stay } from "./stay.js";

export type AnyFunction = (...args: never[]) => unknown;

/** A function's surroundings at one moment. */
export interface Surroundings {
  /** The variables of each enclosing scope, innermost first, without the global object. */
  readonly scopes: readonly Record<string, unknown>[];
  readonly moduleScope?: object;
  readonly bound?: { readonly target: unknown; readonly receiver: unknown; readonly args: readonly unknown[] };
}

const GROUP = "flintset";
/** Values pass between this module and the inspector through this object. */
const hatch: { subject?: unknown; found?: unknown[] } = Object.create(null);
let connection: { session: Session; hatchId: string } | undefined;

function post<T>(session: Session, method: string, parameters: object): T {
  let answer: object | undefined;
  session.post(method, parameters, (error, result) => (answer = error ? undefined : result));
  return (answer as T | undefined) ?? stay("cannot be examined, because node:inspector did not answer");
}

function connect(): NonNullable<typeof connection> {
  let session: Session;
  try {
    const inspector = requireHere()("node:inspector") as typeof import("node:inspector");
    session = new inspector.Session();
    session.connect();
  } catch {
    stay("cannot be examined, because node:inspector is not available");
  }
  // The inspector can first reach an object only through a global, which is gone before any other code runs.
  const name = "flintset inspector hatch";
  Reflect.defineProperty(globalThis, name, { value: hatch, configurable: true });
  try {
    const { result } = post<Runtime.EvaluateReturnType>(session, "Runtime.evaluate", {
      expression: `this["${name}"]`,
      silent: true,
    });
    return { session, hatchId: result.objectId ?? stay("cannot be examined from inside a vm context") };
  } catch (error) {
    session.disconnect();
    throw error;
  } finally {
    Reflect.deleteProperty(globalThis, name);
  }
}

function internalSlots(fn: AnyFunction): Map<string, unknown> {
  const { session, hatchId } = (connection ??= connect());
  const onHatch = (functionDeclaration: string, args: object[]): Runtime.RemoteObject =>
    post<Runtime.CallFunctionOnReturnType>(session, "Runtime.callFunctionOn", {
      objectId: hatchId,
      functionDeclaration,
      arguments: args,
      objectGroup: GROUP,
    }).result;
  try {
    hatch.subject = fn;
    const { objectId } = onHatch("function () { return this.subject; }", []);
    const { internalProperties = [] } = post<Runtime.GetPropertiesReturnType>(session, "Runtime.getProperties", {
      objectId,
      ownProperties: true,
    });
    const slots = internalProperties.filter(({ name }) => /Scopes|Bound|Target/.test(name));
    onHatch(
      "function (...found) { this.found = found; }",
      slots.map(({ value }) => ({
        objectId: value?.objectId,
        value: value?.value as unknown,
        unserializableValue: value?.unserializableValue,
      })),
    );
    return new Map(slots.map(({ name }, index) => [name, hatch.found![index]]));
  } finally {
    hatch.subject = hatch.found = undefined;
    post(session, "Runtime.releaseObjectGroup", { objectGroup: GROUP });
  }
}

export function surroundingsOf(fn: AnyFunction): Surroundings {
  const slots = internalSlots(fn);
  if (slots.has("[[TargetFunction]]")) {
    const args = Array.from(slots.get("[[BoundArgs]]") as unknown[]);
    return {
      scopes: [],
      bound: { target: slots.get("[[TargetFunction]]"), receiver: slots.get("[[BoundThis]]"), args },
    };
  }
  const scopes = Array.from(
    (slots.get("[[Scopes]]") ?? []) as { description: string; object: Record<string, unknown> }[],
  );
  if (scopes.some(({ description }) => description.startsWith("With"))) stay("was made inside a `with` statement");
  const global = scopes.find(({ description }) => description === "Global");
  if (global && global.object.Object !== Object) stay("was made in another vm context");
  return {
    scopes: scopes.filter((scope) => scope !== global).map(({ object }) => object),
    moduleScope: scopes.find(({ description }) => description === "Module")?.object,
  };
}

/** The value of a captured variable, or undefined if the name is a global. */
export function lookUp({ scopes, moduleScope }: Surroundings, name: string): { value: unknown } | undefined {
  const scope = scopes.find((variables) => Object.hasOwn(variables, name));
  if (!scope) return undefined;
  // Newer versions of V8 throw for a variable whose declaration has not run yet. Older ones show it as undefined.
  try {
    const value = scope[name];
    if (value !== undefined || scope !== moduleScope) return { value };
  } catch {
    // The reason is the same.
  }
  return stay(`uses \`${name}\`, which has no value yet`);
}
