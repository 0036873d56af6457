import type { Context } from "./messages.js";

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

/** As `rememberLast`, for work that can be cut short. What it gives then is not kept. */
export function rememberFinished<Input, Value>(
  compute: (input: Input, context: Context) => Promise<Value>,
): (input: Input, context: Context) => Promise<Value> {
  let last: { key: string; signal: AbortSignal; value: Promise<Value> } | undefined;
  return async function remembered(input, context): Promise<Value> {
    const key = JSON.stringify(input);
    if (last?.key !== key) last = { key, signal: context.signal, value: compute(input, context) };
    const kept = last;
    const value = await kept.value;
    if (!kept.signal.aborted) return value;
    if (last === kept) last = undefined;
    return context.signal.aborted ? value : remembered(input, context);
  };
}
