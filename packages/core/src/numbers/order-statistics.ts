/** The value that would stand at `position` if sorted, in linear time. Reorders `values`, which hold no NaN. */
export function select(values: Float64Array, position: number): number {
  let low = 0;
  let high = values.length - 1;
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

/** The median of the values that are not NaN, or NaN where there are none. */
export function median(values: ArrayLike<number>): number {
  const known = new Float64Array(values.length);
  let count = 0;
  for (let k = 0; k < values.length; k++) if (!Number.isNaN(values[k])) known[count++] = values[k]!;
  if (count === 0) return Number.NaN;
  const sample = known.subarray(0, count);
  return (select(sample, (count - 1) >> 1) + select(sample, count >> 1)) / 2;
}

/** The median of each coordinate over the chosen points, which are stored one after another. */
export function medianPoint(points: Float64Array, width: number, chosen?: readonly number[]): Float64Array {
  const column = new Float64Array(chosen?.length ?? points.length / width);
  return Float64Array.from({ length: width }, (_, j) => {
    for (let k = 0; k < column.length; k++) column[k] = points[(chosen ? chosen[k]! : k) * width + j]!;
    return median(column);
  });
}
