const INSERTION_LIMIT = 40;

/** A stable sort of `rows` by `words`, in ranges, with the spare arrays that it needs. */
export class RadixSorter {
  readonly words: Uint32Array;
  private readonly spareWords: Uint32Array;
  private readonly spareRows: Int32Array;
  private readonly counts = new Int32Array(2049);

  constructor(readonly rows: Int32Array) {
    this.words = new Uint32Array(rows.length);
    this.spareWords = new Uint32Array(rows.length);
    this.spareRows = new Int32Array(rows.length);
  }

  sort(from: number, to: number): void {
    const { words, rows, spareWords, spareRows } = this;
    if (to - from <= INSERTION_LIMIT) return this.insertionSort(from, to);
    let varying = 0;
    let isSorted = true;
    for (let i = from + 1; i < to; i++) {
      varying |= words[i] ^ words[from];
      if (words[i] < words[i - 1]) isSorted = false;
    }
    if (isSorted) return;
    const bits = to - from < 1024 ? 6 : 11;
    let isInSpare = false;
    for (let shift = 31 - Math.clz32(varying & -varying); shift < 32 && varying >>> shift !== 0; shift += bits) {
      if (isInSpare) this.pass(spareWords, spareRows, words, rows, from, to, shift, bits);
      else this.pass(words, rows, spareWords, spareRows, from, to, shift, bits);
      isInSpare = !isInSpare;
    }
    if (!isInSpare) return;
    words.set(spareWords.subarray(from, to), from);
    rows.set(spareRows.subarray(from, to), from);
  }

  private pass(
    words: Uint32Array,
    rows: Int32Array,
    nextWords: Uint32Array,
    nextRows: Int32Array,
    from: number,
    to: number,
    shift: number,
    bits: number,
  ): void {
    const mask = (1 << bits) - 1;
    const counts = this.counts.fill(0, 0, mask + 2);
    counts[0] = from;
    for (let i = from; i < to; i++) counts[((words[i] >>> shift) & mask) + 1]++;
    for (let digit = 1; digit <= mask; digit++) counts[digit] += counts[digit - 1];
    for (let i = from; i < to; i++) {
      const at = counts[(words[i] >>> shift) & mask]++;
      nextWords[at] = words[i];
      nextRows[at] = rows[i];
    }
  }

  private insertionSort(from: number, to: number): void {
    const { words, rows } = this;
    for (let i = from + 1; i < to; i++) {
      const word = words[i];
      const row = rows[i];
      let at = i;
      for (; at > from && words[at - 1] > word; at--) {
        words[at] = words[at - 1];
        rows[at] = rows[at - 1];
      }
      words[at] = word;
      rows[at] = row;
    }
  }
}
