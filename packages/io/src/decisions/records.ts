/**
 * Makes records with these keys. A copy of a parsed template keeps V8's compact layout, where adding keys one by one
 * would make a hash table for each row, and it takes `__proto__` as any other key.
 */
export function recordMaker<T>(keys: readonly string[]): () => Record<string, T> {
  // Past this many keys V8 makes a hash table anyway, and copies it slowly.
  if (keys.length >= 128 && !keys.includes("__proto__")) return () => ({});
  const template = JSON.parse(JSON.stringify(Object.fromEntries(keys.map((key) => [key, null]))));
  return () => ({ ...template });
}
