import {
  applyLimits,
  type ByName,
  InputError,
  type Model,
  type Observation,
  type Scale,
  type Side,
} from "@quantile-io/core";
import { type Clock, vectorOf } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { compileRegions } from "../polyhedron/compile-regions.js";
import { describeConflict, findConflict } from "../polyhedron/conflict.js";
import { distinctLimits } from "../polyhedron/distinct-limits.js";
import { type Frame, frameFor } from "../polyhedron/frame.js";
import { Hull } from "../polyhedron/hull.js";
import { asEqualities, type Region, rowsOf } from "../polyhedron/region.js";
import { analyseRegions } from "./implied-equalities.js";

/** Observations and their regions in one frame, as plain data that can be sent to a thread. */
export interface ObservedRegions {
  readonly frame: Frame;
  /** The name of each row of the regions. */
  readonly sides: readonly Side[];
  /** Each observation's region; `null` where it is empty. Equal limits share one object. */
  readonly regions: readonly (Region | null)[];
  /** One of them, which has their shape. Where matrices vary, no proof may rest on its coefficients. */
  readonly reference: Region;
  /** Whether observations have different regions. If not, all have `reference`. */
  readonly varies: boolean;
  /** Whether their coefficients differ too. */
  readonly matricesVary: boolean;
  /** The largest of the regions' dimensions: variables less equalities, stated or implied. */
  readonly dimension: number;
  /** The observations, one after another, with NaN where unobserved. */
  readonly points: Float64Array;
  /** Set where the clock came before the implied equalities were known. They then stand among the inequalities. */
  readonly unanalysed?: boolean;
}

/** What can be known of a model without data, so that many fits need find it only once. */
export interface ModelAnalysis {
  /** The inequalities that are tight on the whole region; `null` where the region is empty. */
  readonly implied: readonly Side[] | null;
}

interface RegionOptions {
  readonly solver: Solver;
  readonly scale: Scale;
  /** Those of an earlier fit, in place of the data's own. */
  readonly spreads?: ByName | undefined;
  /** What each observation counts for in the frame's origin and spreads. */
  readonly counts?: Float64Array | undefined;
  readonly analysis?: ModelAnalysis | undefined;
  /** For finding empty regions and implied equalities. */
  readonly clock?: Clock | undefined;
}

export async function analyseModel(model: Model, { solver }: { readonly solver: Solver }): Promise<ModelAnalysis> {
  const family = compileRegions(model, frameFor(model, new Float64Array(model.variables.length), "none"));
  const { empty, implied } = await analyseRegions(family.regions, solver);
  return { implied: empty.size > 0 ? null : implied!.map((row) => family.sides[row]!) };
}

/** Takes a checked model and checked observations. Throws an `InputError` where every region is empty. */
export async function observedRegions(
  model: Model,
  observations: readonly Observation[],
  options: RegionOptions,
): Promise<ObservedRegions> {
  const { solver, scale, spreads, counts, analysis } = options;
  const width = model.variables.length;
  const points = stack(model, observations);
  const frame = frameFor(model, points, scale, spreads, counts);
  for (let at = 0; at < points.length; at++)
    points[at] = (points[at]! - frame.origin[at % width]!) / frame.scale[at % width]!;

  const { variants, variantOf } = distinctLimits(model, observations);
  const variant = (index: number): Model => applyLimits(model, variants[index]);
  const stated = compileRegions(model, frame, variants.length, variant);
  const unchanged = variants.length === 1 && variants[0] === undefined;
  const recorded = new Array<Float64Array>(variants.length);
  for (const [k, index] of variantOf.entries()) recorded[index] ??= points.subarray(k * width, (k + 1) * width);
  const { empty, implied } =
    unchanged && analysis?.implied
      ? { empty: new Set<number>(), implied: rowsOf(stated.sides, analysis.implied) }
      : await analyseRegions(stated.regions, solver, options.clock, recorded, Math.max(0, variants.indexOf(undefined)));

  if (empty.size === variants.length) {
    const conflict = describeConflict(
      variant(0),
      await findConflict(stated.regions[0]!, stated.sides, solver, options.clock),
    );
    const reason = `no decision meets every limit${unchanged ? "" : ", in this row or any other"}. These cannot all hold: ${conflict}. Loosen one of them`;
    throw new InputError(
      reason,
      unchanged ? { input: "model" } : { input: "observations", line: observations[0]!.line },
    );
  }
  const { sides, regions } = asEqualities(stated, implied ?? []);
  const usable = regions.filter((_, index) => !empty.has(index));
  const reference = usable[0]!;
  return {
    frame,
    sides,
    regions: variantOf.map((index) => (empty.has(index) ? null : regions[index]!)),
    reference,
    varies: variants.length > 1,
    matricesVary: usable.some(({ normals }) => normals !== reference.normals),
    dimension: largestDimension(usable),
    points,
    ...(implied === undefined && { unanalysed: true }),
  };
}

function largestDimension(regions: readonly Region[]): number {
  const [first, ...others] = regions as [Region, ...Region[]];
  const hasOwnEqualities = ({ normals, inequalities }: Region): boolean =>
    normals !== first.normals && normals.some((normal, row) => row >= inequalities && normal !== first.normals[row]);
  return others
    .filter(hasOwnEqualities)
    .reduce((most, region) => Math.max(most, Hull.of(region).dimension), Hull.ofEqualities(first).dimension);
}

function stack(model: Model, observations: readonly Observation[]): Float64Array {
  const width = model.variables.length;
  const points = new Float64Array(observations.length * width);
  for (const [k, { values }] of observations.entries()) points.set(vectorOf(model, values), k * width);
  return points;
}
