// What `flintset run` hands to a program. It is kept on the global object, since the program may import another copy
// of flintset than the command's.
type Entries = readonly (readonly [key: string, value: string])[];

const KEY = Symbol.for("flintset.submittedSettings");

export const submittedSettings = (): Entries => (Reflect.get(globalThis, KEY) as Entries | undefined) ?? [];

export function submitSettings(settings: Entries): void {
  Reflect.defineProperty(globalThis, KEY, { value: settings, configurable: true });
}
