/** The value that would stand at `position` if the first `count` were sorted, in linear time. Reorders them. None is NaN. */
export function select(values: Float64Array, position: number, count = values.length): number {
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const pivot = values[(low + high) >> 1]!;
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left]! < pivot) left++;
      while (values[right]! > pivot) right--;
      if (left > right) break;
      const held = values[left]!;
      values[left++] = values[right]!;
      values[right--] = held;
    }
    if (position <= right) high = right;
    else if (position >= left) low = left;
    else break;
  }
  return values[position]!;
}

/** Making a typed array takes longer than finding a short one's median, and a wide model needs one for each variable. */
const scratch = new Float64Array(1024);

/** The median of the values that are not NaN, or NaN where there are none. */
export function median(values: ArrayLike<number>): number {
  const known = values.length <= scratch.length ? scratch : new Float64Array(values.length);
  let count = 0;
  for (let k = 0; k < values.length; k++) if (!Number.isNaN(values[k])) known[count++] = values[k]!;
  if (count === 0) return Number.NaN;
  return (select(known, (count - 1) >> 1, count) + select(known, count >> 1, count)) / 2;
}

/** The median of each coordinate over the chosen points, which are stored one after another. */
export function medianPoint(points: Float64Array, width: number, chosen?: readonly number[]): Float64Array {
  const column = new Float64Array(chosen?.length ?? points.length / width);
  return Float64Array.from({ length: width }, (_, j) => {
    for (let k = 0; k < column.length; k++) column[k] = points[(chosen ? chosen[k]! : k) * width + j]!;
    return median(column);
  });
}

/** The least and the greatest, for lists too long to spread into `Math.min`. */
export function extremesOf(values: ArrayLike<number>): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let k = 0; k < values.length; k++) {
    low = Math.min(low, values[k]!);
    high = Math.max(high, values[k]!);
  }
  return [low, high];
}
