import { addScaled, dot, inner, type SparseVector } from "@quantile-io/core/internal";
import { tolerances } from "../linear/tolerances.js";
import { probeVector } from "../linear/vectors.js";
import { Hull } from "../polyhedron/hull.js";
import type { Face, Region } from "../polyhedron/region.js";

/** The costs whose optimum over the region includes the face. */
export interface FaceCone {
  readonly region: Region;
  /** Closed: it lists every inequality that is tight on the face. */
  readonly face: Face;
}

/** A row's normal, and the length of its part beyond the equalities. */
export interface Generator {
  readonly row: number;
  readonly normal: SparseVector;
  readonly length: number;
}

/** The hull of a region's equalities, where it has any. */
function equalityHull(region: Region): Omit<Hull, "span"> | undefined {
  return region.inequalities < region.normals.length ? Hull.ofEqualities(region) : undefined;
}

/** A cost without its combination of equalities, which no decision depends on. */
export function beyondEqualities(region: Region, cost: Float64Array): Float64Array {
  const rest = cost.slice(0, region.width);
  equalityHull(region)?.removeSpan(rest);
  return rest;
}

/** Whether a cost is zero or a combination of equalities, and so makes every decision optimal. */
export function isTrivial(region: Region, cost: Float64Array): boolean {
  const rest = beyondEqualities(region, cost);
  return !(inner(rest, rest) > tolerances.rank ** 2 * inner(cost, cost, region.width));
}

/** The equalities that every region has with the same coefficients. */
export function sharedEqualities(regions: readonly Region[]): SparseVector[] {
  const { normals, inequalities } = regions[0]!;
  return normals.filter(
    (normal, row) => row >= inequalities && regions.every((region) => region.normals[row] === normal),
  );
}

/** The face's rows, without those that add nothing to the equalities. */
export function bindingRows({ region, face }: FaceCone): Generator[] {
  const hull = equalityHull(region);
  return face
    .map((row) => {
      const normal = region.normals[row]!;
      return { row, normal, length: hull ? hull.residual(normal) : Math.min(1, normal.columns.length) };
    })
    .filter(({ length }) => length > tolerances.rank);
}

/** The binding rows, with one of any that point the same way. Their order does not depend on the model's. */
export function generatorsOf(cone: FaceCone): Generator[] {
  const { region } = cone;
  // Repeats do no harm, and in a large model each test for one would cost a pass over the variables.
  if (Hull.isSparse(region)) return bindingRows(cone);
  const probe = beyondEqualities(region, probeVector(region.width));
  const signed = bindingRows(cone)
    .map((generator) => ({ ...generator, sign: dot(generator.normal, probe) / generator.length }))
    .sort((a, b) => a.sign - b.sign);
  const repeats = (a: (typeof signed)[number], b: (typeof signed)[number] | undefined): boolean => {
    if (!b || a.sign - b.sign > tolerances.rank) return false;
    const gap = mixOf(region, [a, b], [1, -1]);
    return inner(gap, gap) < tolerances.slack ** 2;
  };
  return signed.filter((generator, at) => !repeats(generator, signed[at - 1]));
}

/** A weighted sum of the generators, each taken at length 1 beyond the equalities. Weights default to 1. */
export function mixOf(region: Region, generators: readonly Generator[], weights?: readonly number[]): Float64Array {
  const sum = new Float64Array(region.width);
  generators.forEach(({ normal, length }, at) => {
    addScaled(sum, normal, (weights?.[at] ?? 1) / length);
  });
  return beyondEqualities(region, sum);
}

/** The cones without repeats. Limits play no part in a cone, so regions that share their normals are alike. */
export function distinctCones(cones: readonly FaceCone[]): FaceCone[] {
  const numbers = new Map<SparseVector, number>();
  const numberOf = (normal: SparseVector): number => numbers.get(normal) ?? numbers.set(normal, numbers.size).size - 1;
  const keyOf = ({ region: { normals, inequalities }, face }: FaceCone): string =>
    [...face.map((row) => normals[row]!), ...normals.slice(inequalities)].map(numberOf).join();
  return cones.length === 1 ? [...cones] : [...new Map(cones.map((cone) => [keyOf(cone), cone])).values()];
}
