import type { ValueVector } from "../../batch/vector.js";
import type { TextWindow } from "./window.js";

const LONGEST_KEY = 256;
/** The bytes of a last word that belong to the key, by the key's length modulo 4. */
const TAIL_MASKS = Int32Array.of(0, 0xff, 0xffff, 0xffffff);

/** Gives each distinct run of bytes a code, and makes one string for it. It compares four bytes at a time. */
export class StringDictionary {
  private readonly values: (string | null)[] = [];
  private readonly otherCodes = new Map<string | null, number>();
  private shared: ValueVector = { kind: "values", data: [] };
  /** Offsets into `keys`, or 0 for a free slot. */
  private slots = new Int32Array(64);
  /** For each key: its hash, length and code, and then its words. */
  private keys = new Int32Array(256);
  private used = 1;

  get size(): number {
    return this.values.length;
  }

  /** The same object for as long as no entry is added. */
  entries(): ValueVector {
    if (this.shared.data.length !== this.values.length) this.shared = { kind: "values", data: this.values.slice() };
    return this.shared;
  }

  codeOfValue(value: string | null): number {
    let code = this.otherCodes.get(value);
    if (code === undefined) this.otherCodes.set(value, (code = this.values.push(value) - 1));
    return code;
  }

  codeOfBytes(window: TextWindow, start: number, end: number): number {
    const { view } = window;
    const length = end - start;
    if (length > LONGEST_KEY) return this.codeOfValue(window.text(start, end));
    const tailAt = end - (length & 3);
    const tail = view.getInt32(tailAt, true) & TAIL_MASKS[length & 3];
    let hash = tail ^ length;
    for (let at = start; at < tailAt; at += 4)
      hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) ^ view.getInt32(at, true);
    hash = Math.imul(hash ^ (hash >>> 15), 0x297a2d39);
    hash ^= hash >>> 16;

    const { slots, keys } = this;
    for (let slot = hash & (slots.length - 1); slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const key = slots[slot];
      if (keys[key] !== hash || keys[key + 1] !== length) continue;
      let at = start;
      let word = key + 3;
      for (; at < tailAt && keys[word] === view.getInt32(at, true); at += 4) word++;
      if (at === tailAt && keys[word] === tail) return keys[key + 2];
    }
    return this.add(window, start, end, hash);
  }

  private add(window: TextWindow, start: number, end: number, hash: number): number {
    const [key, length] = [this.used, end - start];
    this.used += 4 + (length >> 2);
    if (this.used > this.keys.length) {
      const larger = new Int32Array(this.used * 2);
      larger.set(this.keys);
      this.keys = larger;
    }
    const code = this.values.push(window.text(start, end)) - 1;
    this.keys.set([hash, length, code], key);
    for (let word = 0; word <= length >> 2; word++) {
      this.keys[key + 3 + word] = window.view.getInt32(start + word * 4, true);
    }
    this.keys[this.used - 1] &= TAIL_MASKS[length & 3];
    if (this.values.length * 4 > this.slots.length) {
      const held = this.slots.filter((other) => other !== 0);
      this.slots = new Int32Array(this.slots.length * 4);
      for (const other of held) this.place(other);
    }
    this.place(key);
    return code;
  }

  private place(key: number): void {
    const mask = this.slots.length - 1;
    let slot = this.keys[key] & mask;
    while (this.slots[slot] !== 0) slot = (slot + 1) & mask;
    this.slots[slot] = key;
  }
}
