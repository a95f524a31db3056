import { ByteInput } from "../byte-input.js";
import { scratchBytes } from "../scratch.js";
import { damaged, decompressHadoopBlocks } from "./decompress.js";

const MAX_RATIO = 256;
/** A far copy from exactly this distance ends a stream. */
const FAR = 16384;

/** LZO1X. What an instruction below 16 means depends on how many literals came just before it. */
export function decompressLzo(bytes: Uint8Array, limit: number): Uint8Array {
  const input = new ByteInput(bytes);
  const output = scratchBytes(Math.min(limit, bytes.length * MAX_RATIO));
  let size = 0;
  let literals = 0;

  function copyLiterals(count: number): void {
    if (size + count > output.length) throw damaged("LZO");
    for (let i = 0; i < count; i++) output[size++] = input.byte();
    literals = count;
  }

  function repeat(distance: number, length: number, thenLiterals: number): void {
    if (distance > size || size + length > output.length) throw damaged("LZO");
    for (const end = size + length; size < end; size++) output[size] = output[size - distance];
    copyLiterals(thenLiterals & 3);
  }

  function lengthIn(code: number, mask: number): number {
    if (code & mask) return code & mask;
    for (let length = mask; ; length += 255) {
      const byte = input.byte();
      if (byte !== 0) return length + byte;
    }
  }

  /** False at the end of a stream. */
  function step(code: number): boolean {
    if (code >= 64) repeat((input.byte() << 3) + ((code >> 2) & 7) + 1, (code >> 5) + 1, code);
    else if (code >= 16) {
      const length = lengthIn(code, code >= 32 ? 31 : 7) + 2;
      const word = input.byte() | (input.byte() << 8);
      const distance = (word >> 2) + (code >= 32 ? 1 : FAR + ((code & 8) << 11));
      if (code < 32 && distance === FAR) return false;
      repeat(distance, length, word);
    } else if (literals === 0) copyLiterals(lengthIn(code, 15) + 3);
    else repeat((input.byte() << 2) + (code >> 2) + (literals < 4 ? 1 : 2049), literals < 4 ? 2 : 3, code);
    return true;
  }

  while (input.remaining > 0) {
    copyLiterals(bytes[input.at] > 17 ? input.byte() - 17 : 0);
    while (step(input.byte()));
  }
  return output.subarray(0, size);
}

export const decompressHadoopLzo = (bytes: Uint8Array, limit: number): Uint8Array =>
  decompressHadoopBlocks(bytes, limit, decompressLzo) ?? decompressLzo(bytes, limit);
