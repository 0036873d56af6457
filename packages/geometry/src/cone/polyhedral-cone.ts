import { dot, inner, type SparseVector } from "@quantile-io/core/internal";
import { between, normalAlong, probeVector } from "../linear/vectors.js";
import { Hull } from "../polyhedron/hull.js";

/** The vectors z with `inequality · z >= 0` for each inequality and `equality · z = 0` for each equality. All normals have length 1. */
export interface PolyhedralCone {
  readonly size: number;
  readonly inequalities: readonly SparseVector[];
  readonly equalities: readonly SparseVector[];
}

/** Directions without repeats. */
export class Directions {
  readonly normals: SparseVector[] = [];
  private readonly probe: Float64Array;
  /** By the product with the probe, rounded. Two directions may share a key, so a match is confirmed. */
  private readonly known = new Map<number, number>();

  constructor(size: number) {
    this.probe = probeVector(size);
  }

  /** The position in `normals` of a vector's direction. */
  add(vector: Float64Array): number {
    const length = Math.sqrt(inner(vector, vector));
    for (let key = Math.round((inner(vector, this.probe) / length) * 1e8); ; key++) {
      const index = this.known.get(key);
      if (index === undefined) {
        this.known.set(key, this.normals.length);
        return this.normals.push(normalAlong(vector)) - 1;
      }
      if (dot(this.normals[index]!, vector) / length > 1 - 1e-13) return index;
    }
  }
}

/** An orthonormal basis of the vectors that keep every equality. */
export function freeAxes({ size, equalities }: Pick<PolyhedralCone, "size" | "equalities">): Float64Array[] {
  const { directions, dimension } = Hull.ofAll(size, equalities);
  return Array.from({ length: dimension }, (_, t) => directions.subarray(t * size, (t + 1) * size));
}

/** A function that takes from a vector, in place, its part in the span of some normals. */
export function remover(size: number, normals: readonly SparseVector[]): (vector: Float64Array) => Float64Array {
  if (normals.length === 0) return (vector) => vector;
  const hull = Hull.ofAll(size, normals);
  return (vector) => {
    hull.removeSpan(vector);
    return vector;
  };
}

/** How far from `inside` towards `target` the inequalities allow, as a share of the way. Above 1 where the target is inside. */
export function longestStep(inequalities: readonly SparseVector[], inside: Float64Array, target: Float64Array): number {
  let share = Infinity;
  for (const inequality of inequalities) {
    const room = dot(inequality, inside);
    const fall = room - dot(inequality, target);
    if (fall > 0 && room > 0) share = Math.min(share, room / fall);
  }
  return share;
}

/** The target if no inequality is in the way from `inside`, or else a point well short of the first. */
export function shortOf(
  inequalities: readonly SparseVector[],
  inside: Float64Array,
  target: Float64Array,
): Float64Array {
  const share = longestStep(inequalities, inside, target);
  return share > 1 ? target : between(inside, target, 0.75 * share);
}
