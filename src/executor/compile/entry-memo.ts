import { type ValueVector, type Vector, vectorLength } from "../../batch/vector.js";
import type { Value } from "../../types/value.js";

/** The results for a longer dictionary change with most batches, and copying them would cost more than it saves. */
const MAX_KEPT_ENTRIES = 4096;

/** The results of an expression for the entries of the dictionary that it last met, filled in as rows ask for them. */
export class EntryMemo {
  private entries: Vector | undefined;
  /** For each entry: 0 if not yet computed, 1 for a value, 2 for NULL. */
  states = new Uint8Array(0);
  results: unknown[] = [];
  /** The results so far as a dictionary's entries. Generated code drops it when it adds one. */
  snapshot: ValueVector | undefined;

  use(entries: Vector): this {
    if (entries !== this.entries) {
      this.entries = entries;
      this.states = new Uint8Array(vectorLength(entries));
      this.results = new Array<unknown>(this.states.length);
    }
    return this;
  }

  /** The results for these entries, still coded if they can be. `own` has the rows whose results were not remembered. */
  vector(codes: Int32Array, own: Value[] | null): Vector {
    const { states, results } = this;
    if (own === null && states.length <= MAX_KEPT_ENTRIES && codes.length > 0) {
      this.snapshot ??= {
        kind: "values",
        data: Array.from(states, (state, code) => (state === 1 ? (results[code] as Value) : null)),
      };
      return { kind: "dictionary", codes, entries: this.snapshot };
    }
    const data = own ?? new Array<Value>(codes.length);
    data.length = codes.length;
    for (let row = 0; row < codes.length; row++) {
      const state = states[codes[row]];
      if (state !== 0 && data[row] === undefined) data[row] = state === 1 ? (results[codes[row]] as Value) : null;
    }
    return { kind: "values", data };
  }
}

/** Where generated code has a value that came from a memo. */
export interface Remembered {
  readonly memo: string;
  readonly entry: string;
  readonly isNull: string;
}
