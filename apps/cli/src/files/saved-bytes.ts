import { fileLimits } from "@quantile-io/io";
import { type Input, readInput } from "./bytes.js";

// A command looks at a saved fit to learn its kind, and then reads it. A pipe can be read only once.
const peeked = new Map<string, Input>();

export async function peekSavedFit(path: string): Promise<Input> {
  if (!peeked.has(path)) peeked.set(path, await readInput(path, { roles: ["model"], mostBytes: fileLimits.fitBytes }));
  return peeked.get(path)!;
}

export async function takeSavedFit(path: string): Promise<Input> {
  const input = await peekSavedFit(path);
  peeked.delete(path);
  return input;
}
