import { mix, spread } from "./hash.js";
import { ABSENT, grownSlots, withRoom } from "./slots.js";

/** Numbers distinct keys of `width` 32-bit words, in the order in which they first come. */
export class WordKeys {
  size = 0;
  private slots: Int32Array = new Int32Array(0);
  private stored = new Int32Array(0);

  constructor(private readonly width: number) {}

  get memory(): number {
    return this.slots.byteLength + this.stored.byteLength;
  }

  /** `words` holds the keys one after another. */
  ids(words: Int32Array, length: number, insert: boolean): Int32Array {
    const { width } = this;
    const room = this.size + (insert ? length : 0);
    const slots = (this.slots = grownSlots(this.slots, room + 1));
    const stored = (this.stored = withRoom(this.stored, room * width));
    const mask = slots.length - 2;
    const ids = new Int32Array(length);
    // Hashing apart from probing leaves a short loop, in which the CPU can wait for several slots at once.
    for (let row = 0, at = 0; row < length; row++) {
      let hash = 0;
      for (const end = at + width; at < end; at++) hash = mix(hash, words[at]);
      ids[row] = spread(hash);
    }
    let size = this.size;
    for (let row = 0, at = 0; row < length; row++, at += width) {
      const hash = ids[row];
      let slot = (hash << 1) & mask;
      let id: number;
      for (; (id = slots[slot] - 1) !== ABSENT; slot = (slot + 2) & mask) {
        if (slots[slot + 1] !== hash) continue;
        let same = 0;
        while (same < width && stored[id * width + same] === words[at + same]) same++;
        if (same === width) break;
      }
      if (id === ABSENT && insert) {
        id = size++;
        slots[slot] = size;
        slots[slot + 1] = hash;
        for (let word = 0; word < width; word++) stored[id * width + word] = words[at + word];
      }
      ids[row] = id;
    }
    this.size = size;
    return ids;
  }
}
