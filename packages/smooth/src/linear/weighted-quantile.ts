/** The least value with at least `share` of the weight at or below it, in linear time. Reorders both lists. */
export function weightedQuantile(values: Float64Array, weights: Float64Array, share: number): number {
  let wanted = 0;
  for (let k = 0; k < weights.length; k++) wanted += share * weights[k]!;
  // A sum that is exactly the share must count as reaching it, whatever the order of its terms.
  wanted *= 1 - 1e-12;
  const swap = (a: number, b: number): void => {
    const value = values[a]!;
    const weight = weights[a]!;
    values[a] = values[b]!;
    weights[a] = weights[b]!;
    values[b] = value;
    weights[b] = weight;
  };
  let pivot = Number.NaN;
  for (let low = 0, high = values.length; low < high; ) {
    pivot = values[(low + high) >> 1]!;
    let [less, more, below, equal] = [low, high, 0, 0];
    for (let k = low; k < more; ) {
      if (values[k]! > pivot) swap(k, --more);
      else if (values[k]! < pivot) {
        below += weights[k]!;
        swap(k++, less++);
      } else equal += weights[k++]!;
    }
    if (below >= wanted && less > low) high = less;
    else if (below + equal >= wanted) break;
    else [low, wanted] = [more, wanted - below - equal];
  }
  return pivot;
}

/** The same of the values that are not NaN, without changing the lists. NaN where there are none. */
export function quantileOf(values: Float64Array, weights: Float64Array, share: number): number {
  const [known, theirs] = [new Float64Array(values.length), new Float64Array(values.length)];
  let count = 0;
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) continue;
    known[count] = values[k]!;
    theirs[count++] = weights[k]!;
  }
  return weightedQuantile(known.subarray(0, count), theirs.subarray(0, count), share);
}
