// Resolution is written as generators that run on a stack of their own, so that a deep plan cannot overflow the real
// one. A subquery is resolved from inside plain functions, which cannot wait for the catalog: there a look-up that is
// not yet answered throws, and the step around it is done again once the answer is in.

/** It yields another task to get that one's result, or a function to have it called until it stops suspending. */
export type Task<T> = Generator<Task<unknown> | (() => unknown), T, unknown>;

class Suspension extends Error {
  readonly until: Promise<void>;

  constructor(until: Promise<void>) {
    super("A look-up is not yet answered.");
    this.until = until;
  }
}

/** Runs a task in a frame of its own. */
export function* descend<T>(task: Task<T>): Task<T> {
  return (yield task) as T;
}

/** Runs work that may suspend. It may be run many times, so it must have no effects that count. */
export function* attempt<T>(work: () => T): Task<T> {
  return (yield work) as T;
}

/** The answers to asynchronous look-ups, each made once. */
export class Lookups {
  private readonly answers = new Map<unknown, () => unknown>();

  /** The answer for the key, if it is in. */
  peek<T>(key: unknown): T | undefined {
    return this.answers.get(key)?.() as T | undefined;
  }

  /** The answer for the key. It suspends if that is not in yet. */
  get<T>(key: unknown, start: () => Promise<T>): T {
    const answer = this.answers.get(key);
    if (answer) return answer() as T;
    throw new Suspension(
      start().then(
        (value) => void this.answers.set(key, () => value),
        (error: unknown) =>
          void this.answers.set(key, () => {
            throw error;
          }),
      ),
    );
  }
}

class TaskStack<T> {
  private readonly frames: Task<unknown>[];
  private work: (() => unknown) | undefined;

  constructor(task: Task<T>) {
    this.frames = [task];
  }

  /** Runs to the end. After a suspension it can be called again, and goes on where it stopped. */
  run(): T {
    let value: unknown;
    let failure: { error: unknown } | undefined;
    while (this.frames.length > 0) {
      if (this.work) {
        try {
          value = this.work();
        } catch (error) {
          if (error instanceof Suspension) throw error;
          failure = { error };
        }
        this.work = undefined;
      }
      const frame = this.frames[this.frames.length - 1];
      try {
        const step = failure ? frame.throw(failure.error) : frame.next(value);
        failure = undefined;
        if (step.done) {
          this.frames.pop();
          value = step.value;
        } else if (typeof step.value === "function") this.work = step.value;
        else this.frames.push(step.value);
      } catch (error) {
        this.frames.pop();
        failure = { error };
      }
    }
    if (failure) throw failure.error;
    return value as T;
  }
}

/** Runs a task from inside `attempt`, to which any suspension passes. */
export const runNested = <T>(task: Task<T>): T => new TaskStack(task).run();

export async function runTask<T>(task: Task<T>): Promise<T> {
  const stack = new TaskStack(task);
  for (;;) {
    try {
      return stack.run();
    } catch (error) {
      if (!(error instanceof Suspension)) throw error;
      await error.until;
    }
  }
}
