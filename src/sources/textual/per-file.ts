import { reading } from "../files/errors.js";
import type { DataFile } from "../format.js";

/** Looks at each file once. Errors name the file, and are not remembered. */
export function perFile<T>(look: (file: DataFile) => Promise<T>): (file: DataFile) => Promise<T> {
  const known = new Map<string, T>();
  return async (file) => {
    if (!known.has(file.path)) known.set(file.path, await reading(file.path, () => look(file)));
    return known.get(file.path)!;
  };
}
