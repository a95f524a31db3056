/** Ranges this short, or that poor pivots keep from shrinking, are sorted. */
const SORTED_LENGTH = 16;
const MAX_ROUNDS = 40;

/** Moves the number of a rank to its sorted place, with none above it before it and none below it after it. */
function select(numbers: Float64Array, low: number, high: number, rank: number): void {
  for (let round = 0; round < MAX_ROUNDS && high - low > SORTED_LENGTH; round++) {
    const pivot = numbers[rank];
    let [left, right] = [low, high];
    while (left <= right) {
      while (numbers[left] < pivot) left++;
      while (numbers[right] > pivot) right--;
      if (left > right) break;
      const held = numbers[left];
      numbers[left++] = numbers[right];
      numbers[right--] = held;
    }
    if (rank <= right) high = right;
    else if (rank >= left) low = left;
    else return;
  }
  numbers.subarray(low, high + 1).sort();
}

/** Gives the number at any rank, with NaN last, and sorts only as much as the ranks asked for need. */
export function rankFinder(values: readonly number[]): (rank: number) => number {
  const numbers = new Float64Array(values);
  if (values.includes(NaN)) return (numbers.sort(), (rank) => numbers[rank]);
  const settled = [-1, numbers.length];
  return (rank) => {
    const next = settled.findIndex((place) => place >= rank);
    if (settled[next] !== rank) {
      select(numbers, settled[next - 1] + 1, settled[next] - 1, rank);
      settled.splice(next, 0, rank);
    }
    return numbers[rank];
  };
}
