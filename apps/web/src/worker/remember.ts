/** Keeps the last answer, and gives it again while the arguments are the same as JSON. An upload counts by its id. */
export function rememberLast<Arguments extends unknown[], Value>(
  compute: (...given: Arguments) => Value,
): (...given: Arguments) => Value {
  let last: { key: string; value: Value } | undefined;
  return (...given) => {
    const key = JSON.stringify(given);
    if (last?.key !== key) last = { key, value: compute(...given) };
    return last.value;
  };
}
