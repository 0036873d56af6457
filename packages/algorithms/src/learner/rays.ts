import type { SparseVector } from "@quantile-io/core/internal";
import type { Dataset, Example } from "./dataset.js";
import { stepped } from "./neighbours.js";

const MOST_RAYS = 500;

/** Directions in which a row's decision can go on for ever. */
export class Rays {
  /** No weights may gain along one. */
  readonly gradients: SparseVector[] = [];
  private readonly keys = new Set<number>();

  constructor(private readonly dataset: Dataset) {}

  add({ instance: { lower, upper }, terms }: Example, way: SparseVector): void {
    const { dataset, gradients, keys } = this;
    // The way to the side of the box also moves variables that have bounds, which a ray does not.
    const isEndless = (value: number, j: number): boolean => !Number.isFinite(value > 0 ? upper[j] : lower[j]);
    const ray = { ...way, values: way.values.map((value, t) => (isEndless(value, way.columns[t]!) ? value : 0)) };
    const key = dataset.keyOf(stepped(new Float64Array(lower.length), ray));
    if ((keys.has(key) && !dataset.map.varies) || gradients.length >= MOST_RAYS) return;
    keys.add(key);
    gradients.push(dataset.gradient(terms, ray));
  }
}
