import { XorShiftRandom } from "../../values/xorshift.js";
import { checkCount } from "../plans.js";

/** Random positions below `size`. Without replacement it is the start of a shuffle, of which only the swaps are kept. */
export function drawPositions(withReplacement: boolean, count: number, size: number, seed: number): number[] {
  checkCount("The size of a sample", count, 0);
  const random = new XorShiftRandom(seed);
  const from = (least: number): number => least + Math.floor(random.nextDouble() * (size - least));
  if (withReplacement) return Array.from({ length: size === 0 ? 0 : count }, () => from(0));
  const swapped = new Map<number, number>();
  return Array.from({ length: Math.min(count, size) }, (_, at) => {
    const other = from(at);
    const position = swapped.get(other) ?? other;
    swapped.set(other, swapped.get(at) ?? at);
    return position;
  });
}
