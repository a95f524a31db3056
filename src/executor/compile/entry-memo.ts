import { type Vector, vectorLength } from "../../batch/vector.js";

/** The results of an expression for the entries of the dictionary that it last met, filled in as rows ask for them. */
export class EntryMemo {
  private entries: Vector | undefined;
  /** For each entry: 0 if not yet computed, 1 for a value, 2 for NULL. */
  states = new Uint8Array(0);
  results: unknown[] = [];

  use(entries: Vector): this {
    if (entries !== this.entries) {
      this.entries = entries;
      this.states = new Uint8Array(vectorLength(entries));
      this.results = new Array<unknown>(this.states.length);
    }
    return this;
  }
}
