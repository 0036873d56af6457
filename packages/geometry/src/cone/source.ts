import {
  allWeights,
  type ByName,
  type Constraint,
  type FoundFit,
  InputError,
  type Model,
  type Norm,
  type Observation,
  type Side,
} from "@quantile-io/core";
import { type Clock, checkModel, checkObservations, entry, largestCluster, suggest } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import { observedRegions } from "../observed/observed-regions.js";
import { rowsOf } from "../polyhedron/region.js";
import type { CostOptions } from "./cost-limits.js";
import { distinctCones, type FaceCone } from "./face-cone.js";

/** The parts of a found fit that define its cone of costs. */
export interface ConeSource {
  readonly model: Model;
  /** Every inequality that is tight on the face. */
  readonly tight: readonly Side[];
  /** Needed only where limits or coefficients vary. A row counts unless `inlier` is false, with its own `tight` if it has one. */
  readonly observations?: readonly (Partial<Observation> & {
    readonly inlier?: boolean;
    readonly tight?: readonly Side[];
  })[];
  readonly costLimits?: readonly Constraint[];
  /** Default "2". */
  readonly costNorm?: Norm;
  readonly spreads?: ByName;
  /** A cost that is known to be strictly inside the cone. */
  readonly cost?: ByName;
}

/** Throws an `InputError` unless the source has a well-formed model and a face. */
export function checkConeSource(source: ConeSource): void {
  if (!Array.isArray(source?.tight)) {
    throw new InputError('this fit has no cost; give one whose status is "optimal" or "feasible"');
  }
  checkModel(source.model);
  const { model, costLimits = [], terms } = source as FoundFit;
  const weights =
    terms && Object.keys(allWeights(source as FoundFit)).map((name) => ({ name, lower: null, upper: null }));
  checkModel({ ...model, variables: weights ?? model.variables, objective: {}, constraints: costLimits }, "costLimits");
}

/** The clock ended a search of the cone, or came before the cone was known. */
export class OutOfTime extends Error {}

/** The distinct cones of a source's inliers, in the frame that its fit used. Throws `OutOfTime` at the clock. */
export async function conesOfSource(
  source: ConeSource,
  solver: Solver,
  clock?: Clock,
): Promise<{ cones: FaceCone[]; options: CostOptions }> {
  checkConeSource(source);
  checkSolver(solver);
  const { model, spreads, costLimits = [] } = source;
  const rows: ConeSource["observations"] = largestCluster(source as FoundFit).observations;
  const given: NonNullable<ConeSource["observations"]> = rows?.length ? rows : [{}];
  const zeros = Object.fromEntries(model.variables.map(({ name }) => [name, 0]));
  const observations = given.map(({ values = zeros, limits, line }) => ({ values, limits, line }));
  checkObservations(model, observations);
  const scale = spreads ? "spread" : "none";
  const { frame, sides, regions, unanalysed } = await observedRegions(model, observations, {
    solver,
    scale,
    spreads,
    clock,
  });
  if (unanalysed) throw new OutOfTime();

  const faces = new Map<string, number[]>();
  const faceOf = (tight: readonly Side[], inequalities: number): number[] => {
    const key = JSON.stringify(tight);
    if (!faces.has(key)) {
      const rows = rowsOf(sides, tight);
      const stray = tight[rows.indexOf(-1)];
      if (stray)
        throw new InputError(`the ${stray.side} limit of "${stray.name}" is called tight, but the model has none`);
      faces.set(
        key,
        rows.filter((row) => row < inequalities),
      );
    }
    return faces.get(key)!;
  };
  const cones: FaceCone[] = [];
  let shared: FaceCone["region"]["normals"] | undefined;
  given.forEach(({ inlier = true, tight }, k) => {
    const region = regions[k];
    const repeats = !tight && region?.normals === shared;
    if (!region || !inlier || repeats) return;
    if (!tight) shared = region.normals;
    cones.push({ region, face: faceOf(tight ?? source.tight, region.inequalities) });
  });
  if (cones.length === 0) throw new InputError("this fit has no inlier, so it has no cone of costs");
  return { cones: distinctCones(cones), options: { solver, frame, sense: model.sense, costLimits } };
}

/** A cost by name as a list. A variable that it leaves out costs nothing. */
export function costValues(names: readonly string[], cost: ByName): Float64Array {
  if (typeof cost !== "object" || cost === null) throw new InputError("give a cost by variable name, as { x: 1 }");
  const known = new Set(names);
  for (const [name, value] of Object.entries(cost)) {
    if (!known.has(name)) throw new InputError(`"${name}" is no variable of the model${suggest(name, known)}`);
    if (!Number.isFinite(value)) throw new InputError(`the cost of "${name}" is ${value}; give a finite number`);
  }
  return Float64Array.from(names, (name) => entry(cost, name) ?? 0);
}
