import { AsyncLocalStorage } from "node:async_hooks";

/** Runs a session's commands one at a time, in the order in which they were given. */
export class CommandQueue {
  private tail: Promise<void> = Promise.resolve();
  private waiting = 0;
  /** Tells the running step's own work, such as a source that reads another Dataset, which must not wait for it. */
  private readonly origin = new AsyncLocalStorage<object>();
  private running?: object;

  get mustWait(): boolean {
    return this.waiting > 0 && (this.running === undefined || this.origin.getStore() !== this.running);
  }

  /** Resolves when every step given so far has ended, well or badly. */
  settled(): Promise<void> {
    return this.mustWait ? this.tail : Promise.resolve();
  }

  /** A step that does no waiting of its own. If nothing is ahead of it, it runs, or throws, before this returns. */
  now(step: () => void): void {
    if (this.mustWait) void this.add(step);
    else step();
  }

  /** If nothing is ahead of the step, it starts before this returns. Its failure is the caller's to handle. */
  async add<T>(step: () => T | Promise<T>): Promise<T> {
    if (this.waiting > 0 && !this.mustWait) return step();
    const ahead = this.mustWait ? this.tail : undefined;
    let finish!: () => void;
    this.tail = new Promise((resolve) => (finish = resolve));
    this.waiting++;
    try {
      if (ahead) await ahead;
      const result = this.origin.run((this.running = {}), step);
      return result instanceof Promise ? await result : result;
    } finally {
      this.running = undefined;
      // While it is enabled, every promise in the process costs more.
      if (--this.waiting === 0) this.origin.disable();
      finish();
    }
  }
}
