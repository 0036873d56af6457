import type { Step } from "@quantile-io/learner/internal";
import type { Network } from "./network.js";

/** Splits the difference between two routes into its connected parts. Each is a detour that can be made alone. */
export function detoursOf({ tails, heads }: Network, { columns, values }: Step): Step[] {
  const parent = new Map<number, number>();
  const rootOf = (node: number): number => {
    let root = node;
    while (parent.has(root)) root = parent.get(root)!;
    if (root !== node) parent.set(node, root);
    return root;
  };
  for (const road of columns) {
    const [tail, head] = [rootOf(tails[road]!), rootOf(heads[road]!)];
    if (tail !== head) parent.set(head, tail);
  }
  const places = new Map<number, number[]>();
  for (const [t, road] of columns.entries()) {
    const root = rootOf(tails[road]!);
    if (!places.has(root)) places.set(root, []);
    places.get(root)!.push(t);
  }
  return [...places.values()].map((own) => ({
    columns: new Int32Array(own.map((t) => columns[t]!)),
    values: new Float64Array(own.map((t) => values[t]!)),
  }));
}
