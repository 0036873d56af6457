import type { SparseVector } from "@quantile-io/core/internal";
import { DenseHull } from "./dense-hull.js";
import { type Face, type Region, withEqualities } from "./region.js";
import { SparseHull } from "./sparse-hull.js";

/** The affine hull of some of the `normals`' rows: the points at which they are all tight. */
export interface Hull {
  readonly width: number;
  readonly normals: readonly SparseVector[];
  readonly rank: number;
  readonly dimension: number;
  /** The independent rows. */
  readonly spanning: readonly number[];
  /** An orthonormal basis of the directions left free. Vector t is at `t * width`. */
  readonly directions: Float64Array;
  /** Arithmetic done so far, in multiplications. */
  readonly work: number;
  /** Whether it has ever met a normal that was nearly, but not quite, in the span of others. */
  illConditioned: boolean;
  /** Becomes the hull of exactly these rows. */
  span(rows: readonly number[]): this;
  /** How far a normal lies from the span. A sparse hull gives the whole length of any that lies outside. */
  residual(normal: SparseVector): number;
  /** Takes from a vector its part in the span. A sparse hull leaves whole any that lies outside. */
  removeSpan(vector: Float64Array): void;
  /** A point at which the spanning rows are tight. */
  anchor(limits: Float64Array): Float64Array;
  /** The weights on the spanning rows that give a vector of their span, which it overwrites. */
  decompose(vector: Float64Array): number[];
}

/** Up to this width, a dense basis is quick to build and quicker to change. */
const MOST_DENSE = 1000;
/** Elimination fills a matrix that has over this share of a dense basis's entries. */
const MOST_FILLED = 0.01;

const sparse = new WeakMap<Region["normals"], boolean>();
const equalityHulls = new WeakMap<Region["normals"], Hull>();

export const Hull = {
  /** Whether a basis of width² entries would dwarf these normals. Nothing else of that size may be built then. */
  isSparse({ width, normals }: Pick<Region, "width" | "normals">): boolean {
    if (width <= MOST_DENSE) return false;
    if (!sparse.has(normals)) {
      sparse.set(normals, normals.reduce((sum, { columns }) => sum + columns.length, 0) < MOST_FILLED * width ** 2);
    }
    return sparse.get(normals)!;
  },

  /** The hull of no rows yet. */
  over(width: number, normals: readonly SparseVector[]): Hull {
    return Hull.isSparse({ width, normals }) ? new SparseHull(width, normals) : new DenseHull(width, normals);
  },

  ofAll(width: number, normals: readonly SparseVector[]): Hull {
    return Hull.over(width, normals).span([...normals.keys()]);
  },

  /** The hull of a region's equalities. All callers share it, so none may change its rows. */
  ofEqualities(region: Region): Omit<Hull, "span"> {
    if (!equalityHulls.has(region.normals)) equalityHulls.set(region.normals, Hull.of(region));
    return equalityHulls.get(region.normals)!;
  },

  /** The hull of a region's equalities and a face's rows. */
  of(region: Region, face: Face = []): Hull {
    return Hull.over(region.width, region.normals).span(withEqualities(region, [])).span(withEqualities(region, face));
  },
};
