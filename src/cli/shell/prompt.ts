import { createInterface, type Interface } from "node:readline";
import { setImmediate } from "node:timers/promises";
import type { Completions } from "./completion.js";
import { History, HISTORY_SIZE } from "./history.js";
import { startWatchdog } from "./watchdog.js";

const PROMPTS = { first: "flintset> ", more: "     ...> " };

/** Ctrl-C at the prompt. */
export const CANCELLED = Symbol("cancelled");

/** The lines that are typed, pasted or piped. Only a terminal gets prompts, editing and history. */
export class Prompt {
  readonly isInteractive = process.stdin.isTTY === true && process.stdout.isTTY === true;
  private readonly editor: Interface;
  private readonly waiting: (string | typeof CANCELLED)[] = [];
  private isClosed = false;
  private isBusy = false;
  private wake = (): void => {};

  /** @param complete Gets the line up to the cursor, and the whole line. */
  constructor(complete: (start: string, line: string) => Promise<Completions>) {
    const history = this.isInteractive ? new History() : undefined;
    this.editor = createInterface({
      input: process.stdin,
      output: this.isInteractive ? process.stdout : undefined,
      terminal: this.isInteractive,
      history: history?.read(),
      historySize: HISTORY_SIZE,
      crlfDelay: Infinity,
      completer: (start, done) => {
        complete(start, this.editor.line).then(
          (found) => done(null, found),
          () => done(null, [[], start]),
        );
      },
    });
    this.editor.on("line", (line) => {
      history?.add(line);
      this.push(line);
    });
    this.editor.on("SIGINT", () => (this.isBusy ? process.emit("SIGINT", "SIGINT") : this.cancel()));
    if (this.isInteractive) startWatchdog((keys) => process.stdin.emit("data", keys));
    this.editor.on("close", () => {
      this.isClosed = true;
      this.wake();
    });
  }

  /** Undefined at the end of the input. */
  async next(which: keyof typeof PROMPTS): Promise<string | typeof CANCELLED | undefined> {
    if (this.waiting.length === 0 && !this.isClosed) {
      this.editor.setPrompt(PROMPTS[which]);
      this.editor.prompt(true);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return this.waiting.shift();
  }

  /** Whether the next line has come already, and goes on with a chain of calls. */
  async continues(): Promise<boolean> {
    await setImmediate();
    const [line] = this.waiting;
    return typeof line === "string" && /^\s*\??\.[A-Za-z_$]/.test(line) && !/^\.(exit|help)\s*$/.test(line);
  }

  /**
   * Meanwhile, Ctrl-C is handled as SIGINT. It stays a key, since the real signal would also end the shell script or
   * the package runner that started this process.
   */
  async whileBusy(work: () => Promise<void>): Promise<void> {
    this.isBusy = true;
    this.editor.setPrompt("");
    try {
      await work();
    } finally {
      this.isBusy = false;
    }
  }

  /** Forgets lines that were pasted and have not run. */
  discard(): void {
    this.waiting.length = 0;
  }

  close(): void {
    this.editor.close();
  }

  private cancel(): void {
    const { editor } = this;
    const hint =
      editor.line === "" && editor.getPrompt() === PROMPTS.first ? "\nTo leave, press Ctrl-D or type .exit.\n" : "";
    editor.write(null, { ctrl: true, name: "e" });
    editor.write(null, { ctrl: true, name: "u" });
    process.stdout.write(hint);
    this.push(CANCELLED);
  }

  private push(line: string | typeof CANCELLED): void {
    this.waiting.push(line);
    this.wake();
  }
}
