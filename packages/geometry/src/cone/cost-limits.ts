import { type Constraint, InputError, type Model } from "@quantile-io/core";
import { dot, type SparseVector, unitOf } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { solveVerified } from "@quantile-io/solver/internal";
import { lengthOf } from "../linear/norms.js";
import { tolerances } from "../linear/tolerances.js";
import { normalAlong, probeVector } from "../linear/vectors.js";
import { compileRegions } from "../polyhedron/compile-regions.js";
import { describeConflict, findConflict } from "../polyhedron/conflict.js";
import { type Frame, plainFrame } from "../polyhedron/frame.js";
import { faceProgram } from "../polyhedron/region.js";
import type { PolyhedralCone } from "./polyhedral-cone.js";

export interface CostOptions {
  readonly solver: Solver;
  readonly frame: Frame;
  readonly sense: Model["sense"];
  /** Over the variables' names, in the model's own sense and units. */
  readonly costLimits: readonly Constraint[];
}

/** `normal · cost >= level`, or `=`, for a cost in the frame. The normal has length 1. */
export interface CostLimit {
  readonly normal: SparseVector;
  readonly level: number;
  readonly equal: boolean;
}

/** A cost in the frame is the model's cost times these, which turn gains into costs. */
export function costFactors({ frame, sense }: CostOptions): Float64Array {
  return frame.scale.map((scale) => (sense === "maximize" ? -scale : scale));
}

export function framedLimits(options: CostOptions): CostLimit[] {
  if (options.costLimits.length === 0) return [];
  const { frame, costLimits } = options;
  const costs = costModel(frame.names, costLimits);
  const scale = costFactors(options).map((factor) => 1 / factor);
  const { normals, limits, inequalities } = compileRegions(costs, { ...plainFrame(costs), scale }).regions[0]!;
  return normals
    .map((normal, row) => ({ normal, level: limits[row]!, equal: row >= inequalities }))
    .filter(({ normal }) => normal.columns.length > 0);
}

/**
 * The costs that have a positive multiple within the limits. Where a limit has a nonzero right side, the cone has one
 * more coordinate, which multiplies every right side and must stay above 0.
 */
export function limitCone(options: CostOptions): PolyhedralCone {
  const limits = framedLimits(options);
  const width = options.frame.names.length;
  const largest = limits.reduce((most, { level }) => Math.max(most, Math.abs(level)), 0);
  const widen = ({ normal, level }: CostLimit): SparseVector =>
    level === 0
      ? normal
      : {
          columns: Int32Array.from([...normal.columns, width]),
          values: unitOf(Float64Array.from([...normal.values, -level / largest])),
        };
  const inequalities = limits.filter(({ equal }) => !equal).map(widen);
  if (largest > 0) inequalities.push(normalAlong(new Float64Array(width + 1).fill(1, width)));
  return {
    size: largest > 0 ? width + 1 : width,
    inequalities,
    equalities: limits.filter(({ equal }) => equal).map(widen),
  };
}

/** A cost that meets the limits as a vector of their cone, with any last coordinate well within its range. */
export function liftedInto({ size, inequalities, equalities }: PolyhedralCone, cost: Float64Array): Float64Array {
  const vector = new Float64Array(size);
  vector.set(cost);
  if (size === cost.length) return vector;
  let [least, most] = [0, Infinity];
  for (const normal of [...inequalities, ...equalities]) {
    if (normal.columns.at(-1) !== cost.length) continue;
    const rate = normal.values.at(-1)!;
    const root = -dot(normal, vector) / rate;
    if (equalities.includes(normal)) return vector.fill(root, cost.length);
    if (rate > 0) least = Math.max(least, root);
    else most = Math.min(most, root);
  }
  return vector.fill(most < Infinity ? (least + most) / 2 : least + 1, cost.length);
}

/** The multiple of a cost that is nearest to 1 and within the limits, and whether any is. */
export function allowedMultiple(limits: readonly CostLimit[], cost: Float64Array): { multiple: number; met: boolean } {
  let [least, most, met] = [0, Infinity, true];
  const length = lengthOf(cost);
  // A large enough multiple of a rounding error would meet any limit.
  const roundingError = (tolerances.noise / 100) * length;
  for (const { normal, level, equal } of limits) {
    for (const sign of equal ? [1, -1] : [1]) {
      const [value, wanted] = [sign * dot(normal, cost), sign * level];
      if (wanted === 0) met &&= value >= -tolerances.slack * length;
      else if (wanted > 0 && value > roundingError) least = Math.max(least, wanted / value);
      else if (wanted > 0) met = false;
      else if (value < 0) most = Math.min(most, wanted / value);
    }
  }
  return { multiple: Math.min(most, Math.max(least, 1)), met: met && least <= most * (1 + tolerances.slack) };
}

/** Whether some positive multiple of a cost in the frame meets the limits. */
export function meetsLimits(cost: Float64Array, options: CostOptions): boolean {
  return allowedMultiple(framedLimits(options), cost).met;
}

/** Throws an `InputError` where well-formed limits contradict each other, or allow no cost but zero. */
export async function checkCostLimits(model: Model, costLimits: readonly Constraint[], solver: Solver): Promise<void> {
  if (costLimits.length === 0) return;
  const frame = plainFrame(model);
  const costs = costModel(frame.names, costLimits);
  const { regions, sides } = compileRegions(costs, frame);
  const region = regions[0]!;
  const refuse = (reason: string): never => {
    throw new InputError(reason, { input: "costLimits" });
  };
  const conflict = await findConflict(region, sides, solver);
  if (conflict.length > 0) {
    refuse(
      `no cost meets every cost limit. These cannot all hold: ${describeConflict(costs, conflict)}. Loosen one of them`,
    );
  }
  if (region.limits.some((limit, row) => (row < region.inequalities ? limit > 0 : limit !== 0))) return;
  for (const sign of [1, -1]) {
    const probe = probeVector(region.width).map((value) => sign * value);
    const answer = await solveVerified(solver, faceProgram(region, [], probe));
    if (answer.status !== "optimal" || answer.x.some((value) => Math.abs(value) > tolerances.noise)) return;
  }
  refuse("the cost limits allow only a cost of zero, which makes every decision optimal; loosen one of them");
}

/** The limits as a model whose variables are the costs. */
function costModel(names: readonly string[], constraints: readonly Constraint[]): Model {
  const variables = names.map((name) => ({ name, lower: null, upper: null }));
  return { sense: "minimize", objective: {}, variables, constraints };
}
