/** Thrown when code cannot be proved to mean the same on another thread. The message follows the code's role. */
export class Stay extends Error {}

export function stay(because: string): never {
  throw new Stay(because);
}

/** The result of an analysis, or undefined if it gave up. */
export function unlessStaying<T>(analyse: () => T): T | undefined {
  try {
    return analyse();
  } catch (error) {
    if (error instanceof Stay) return undefined;
    throw error;
  }
}
