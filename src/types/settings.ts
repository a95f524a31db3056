/** What gives an expression its meaning, besides its arguments. It is plain data, kept in each resolved call. */
export interface EvalMode {
  readonly ansi: boolean;
  readonly timeZone: string;
}

/** A session's settings as they stand when an action starts. */
export interface Settings extends EvalMode {
  readonly caseSensitive: boolean;
  /** The most threads that run tasks. With 1, all work stays on the calling thread. */
  readonly threads: number;
  /** Any other setting, as the text that it was set to. */
  get(key: string): string | undefined;
}
