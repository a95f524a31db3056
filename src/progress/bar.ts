import type { Settings } from "../types/settings.js";
import { progressLine } from "./line.js";
import type { ProgressEvent, ProgressHandler } from "./watch.js";

/** A query that ends sooner than this draws nothing. */
const DELAY_MILLISECONDS = 500;
/** A query that has been silent for this long is waiting for its reader, who may need the terminal. */
const SILENCE_MILLISECONDS = 1500;
const ERASE_LINE = "\r\x1b[2K";
const NEWLINE = 10;

type Write = (chunk: string | Uint8Array, ...rest: never[]) => boolean;

/**
 * The last line of the terminal. While it is held, whatever the program prints erases the bar first, and the bar is
 * not drawn over a line that the program has begun.
 */
class StatusLine {
  private isDrawn = false;
  private isMidLine = false;
  private isDrawing = false;
  private readonly undo: (() => void)[] = [];

  constructor() {
    for (const stream of [process.stdout, process.stderr]) if (stream.isTTY) this.intercept(stream);
    process.on("exit", this.erase);
  }

  draw(text: string): void {
    if (this.isMidLine) return;
    this.write(ERASE_LINE + text);
    this.isDrawn = true;
  }

  release(): void {
    this.erase();
    process.off("exit", this.erase);
    for (const undo of this.undo) undo();
  }

  readonly erase = (): void => {
    if (this.isDrawn) this.write(ERASE_LINE);
    this.isDrawn = false;
  };

  private write(text: string): void {
    this.isDrawing = true;
    process.stderr.write(text);
    this.isDrawing = false;
  }

  private intercept(stream: { write: Write }): void {
    const original = stream.write;
    const write: Write = (chunk, ...rest) => {
      if (!this.isDrawing && chunk?.length > 0) {
        this.erase();
        this.isMidLine = (typeof chunk === "string" ? chunk.charCodeAt(chunk.length - 1) : chunk.at(-1)) !== NEWLINE;
      }
      return original.call(stream, chunk, ...rest);
    };
    stream.write = write;
    // Another wrapper that came later calls this one, which must then stay.
    this.undo.push(() => stream.write === write && (stream.write = original));
  }
}

let held: { readonly line: StatusLine; readonly queryId: number; readonly silence: NodeJS.Timeout } | undefined;

function release(): void {
  clearTimeout(held?.silence);
  held?.line.release();
  held = undefined;
}

/** Of queries that run at the same time, the one that drew first keeps the line. */
function show(event: ProgressEvent): void {
  if (held && held.queryId !== event.queryId) return;
  if (event.done) return release();
  const { queryId, elapsedMilliseconds } = event;
  held ??= { line: new StatusLine(), queryId, silence: setTimeout(release, SILENCE_MILLISECONDS).unref() };
  held.silence.refresh();
  if (elapsedMilliseconds >= DELAY_MILLISECONDS) held.line.draw(progressLine(event, process.stderr.columns || 80));
}

/** The handler that draws on standard error, if that is a terminal and the settings allow it. */
export function terminalBar(settings: Settings): ProgressHandler | undefined {
  const isWanted = settings.get("spark.ui.showConsoleProgress")?.trim().toLowerCase() !== "false";
  return isWanted && process.stderr.isTTY && process.env.TERM !== "dumb" ? show : undefined;
}
