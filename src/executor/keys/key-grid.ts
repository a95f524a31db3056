import { CodeWriter } from "../../codegen/code-writer.js";

/** Fills in the ids that the cells know, or with `learns`, notes the ids in the cells. Negative if any row has no cell or id. */
type Visit = (
  words: readonly Int32Array[],
  bounds: Int32Array,
  cells: Int32Array,
  ids: Int32Array,
  learns: boolean,
) => number;

const MAX_CELLS = 1 << 18;
/** Keys that still miss after this many batches are spread too thinly for a grid to pay. */
const MAX_MISSES = 48;
const visitsByWidth: Visit[] = [];

function compileVisit(width: number): Visit {
  const writer = new CodeWriter();
  const words = Array.from({ length: width }, (_, word) => word);
  for (const word of words)
    writer.line(
      `const column${word} = words[${word}], low${word} = bounds[${2 * word}], span${word} = bounds[${2 * word + 1}];`,
    );
  writer.line("let signs = 0;");
  writer.block("for (let row = 0; row < ids.length; row++)", () => {
    for (const word of words) {
      writer.line(`const w${word} = (column${word}[row] - low${word}) | 0;`);
      writer.line(`if (w${word} < 0 || w${word} >= span${word}) return -1;`);
    }
    writer.line(
      `const cell = ${words.slice(1).reduce((cell, word) => `(Math.imul(${cell}, span${word}) + w${word} | 0)`, "w0")};`,
    );
    writer.line("if (learns) cells[cell] = ids[row] + 1; else signs |= ids[row] = cells[cell] - 1;");
  });
  writer.line("return signs;");
  return writer.compile(["words", "bounds", "cells", "ids", "learns"]);
}

/** Remembers the ids of keys whose words each have few values, in an array with a cell for every combination. */
export class KeyGrid {
  /** For each word, its least value and how many follow from there. */
  private readonly bounds: Int32Array;
  private cells = new Int32Array(0);
  private misses = 0;
  private readonly visit: Visit;

  constructor(width: number) {
    this.bounds = new Int32Array(2 * width);
    this.visit = visitsByWidth[width] ??= compileVisit(width);
  }

  /** Fills in the ids, if it knows them all. */
  find(words: readonly Int32Array[], ids: Int32Array): boolean {
    const knows = this.visit(words, this.bounds, this.cells, ids, false) >= 0;
    this.misses = knows ? 0 : this.misses + 1;
    return knows;
  }

  /** Gives false if the grid is of no more use. */
  learn(words: readonly Int32Array[], ids: Int32Array): boolean {
    if (this.misses > MAX_MISSES) return false;
    if (this.visit(words, this.bounds, this.cells, ids, true) >= 0) return true;
    let count = 1;
    for (const [word, column] of words.entries()) {
      const span = this.bounds[2 * word + 1];
      let low = span === 0 ? Infinity : this.bounds[2 * word];
      let high = span === 0 ? -Infinity : low + span - 1;
      for (let row = 0; row < column.length; row++) {
        low = Math.min(low, column[row]);
        high = Math.max(high, column[row]);
      }
      if ((count *= high - low + 1) > MAX_CELLS) return false;
      this.bounds.set([low, high - low + 1], 2 * word);
    }
    this.cells = new Int32Array(count);
    this.visit(words, this.bounds, this.cells, ids, true);
    return true;
  }
}
