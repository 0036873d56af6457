import type { Side } from "@quantile-io/core";
import { dot, type SparseVector } from "@quantile-io/core/internal";
import type { Program } from "@quantile-io/solver";
import { tolerances } from "../linear/tolerances.js";

/**
 * A feasible region in a frame, as plain data. Row i says `normals[i] · x >= limits[i]`, and from `inequalities` on it
 * says `=`. Variables' bounds are rows like any other. Normals have length 1, or no entries. Regions that differ only
 * in their limits share one `normals` array.
 */
export interface Region {
  readonly width: number;
  readonly inequalities: number;
  readonly normals: readonly SparseVector[];
  /** -Infinity where this region lacks a limit that another one has. */
  readonly limits: Float64Array;
}

/** The inequalities that are made tight, by row. */
export type Face = readonly number[];

/** Regions whose rows mean the same, with each row's name. */
export interface RegionFamily {
  readonly sides: readonly Side[];
  readonly regions: readonly Region[];
}

export function slackAt(region: Region, row: number, x: Float64Array): number {
  return dot(region.normals[row]!, x) - region.limits[row]!;
}

/** The smallest face that holds a point of the region. */
export function tightAt(region: Region, x: Float64Array): number[] {
  const face: number[] = [];
  for (let row = 0; row < region.inequalities; row++) if (slackAt(region, row, x) <= tolerances.slack) face.push(row);
  return face;
}

/** The face's rows and the equalities. */
export function withEqualities(region: Region, face: Face): number[] {
  const rows: number[] = [];
  for (let row = region.inequalities; row < region.normals.length; row++) rows.push(row);
  return rows.concat(face);
}

/** The limits of every row once the face's rows are tight. */
export function rowLimits(region: Region, face: Face): { lower: Float64Array; upper: Float64Array } {
  const upper = new Float64Array(region.limits.length).fill(Infinity);
  for (const row of withEqualities(region, face)) upper[row] = region.limits[row]!;
  return { lower: region.limits, upper };
}

/** Minimise a cost over a face. */
export function faceProgram(region: Region, face: Face, cost: ArrayLike<number>): Program {
  const { lower, upper } = rowLimits(region, face);
  return {
    cost,
    lower: new Float64Array(region.width).fill(-Infinity),
    upper: new Float64Array(region.width).fill(Infinity),
    rows: region.normals.map((normal, row) => ({ ...normal, lower: lower[row]!, upper: upper[row]! })),
  };
}

/** The same regions with some inequalities counted among the equalities. */
export function asEqualities(family: RegionFamily, implied: Face): RegionFamily {
  if (implied.length === 0) return family;
  const moved = new Set(implied);
  const order = [...[...family.sides.keys()].filter((row) => !moved.has(row)), ...implied];
  const reordered = new Map<Region["normals"], Region["normals"]>();
  const regions = family.regions.map((region): Region => {
    const normals = reordered.get(region.normals) ?? order.map((row) => region.normals[row]!);
    reordered.set(region.normals, normals);
    const limits = Float64Array.from(order, (row) => region.limits[row]!);
    return { width: region.width, inequalities: region.inequalities - implied.length, normals, limits };
  });
  return { sides: order.map((row) => family.sides[row]!), regions };
}

/** Finds rows by name. A side that is not among them gives -1. */
export function rowsOf(sides: readonly Side[], wanted: readonly Side[]): number[] {
  const key = ({ kind, side, name }: Side): string => `${kind} ${side} ${name}`;
  const rows = new Map(sides.map((side, row) => [key(side), row]));
  return wanted.map((side) => rows.get(key(side)) ?? -1);
}
