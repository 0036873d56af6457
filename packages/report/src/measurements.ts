import { tauPath } from "@quantile-io/algorithms";
import { type ByName, type FoundFit, SolverError, type TauPath } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import { countedRows } from "@quantile-io/core/internal";
import { costCone } from "@quantile-io/geometry";
import type { Solver } from "@quantile-io/solver";
import type { Stability } from "@quantile-io/stability";
import { stabilityWithoutDiameters } from "@quantile-io/stability/internal";
import { type Costs, type FoundView, measureCosts } from "@quantile-io/view/internal";
import { namesToDraw } from "./sections/cost.js";

/** What a report shows that the fit does not hold. */
export interface Measurements {
  readonly costs: Costs | undefined;
  readonly stability?: Stability;
  readonly path?: TauPath | undefined;
  /** With two variables: costs that span the cone. */
  readonly coneEdges: readonly ByName[];
}

/** With more sizes than this, a few seconds settle too little of the path to be worth drawing. */
const MOST_SIZES = 60;

export interface Measuring {
  readonly solver: Solver;
  readonly clock: Clock;
  readonly per: string | undefined;
}

/** The measurements without those that take seconds: stability and the tau path. */
export async function quickMeasurements({ fit, kind, shows }: FoundView, measuring: Measuring): Promise<Measurements> {
  if (!shows.cost) return { costs: undefined, coneEdges: [] };
  const costs = await measureCosts(fit, { ...measuring, names: namesToDraw(fit) });
  const flat = kind !== "clusters" && isFlat(fit) && fit.learner?.loss !== "logit";
  return { costs, coneEdges: (flat && (await unlessFailed(edgesOf(fit, measuring.solver)))) || [] };
}

/** Whether the fit's region and cost can be drawn in a plane. */
export const isFlat = ({ model, terms, integer }: FoundFit): boolean =>
  model.variables.length === 2 && !terms && !integer;

export async function allMeasurements(view: FoundView, measuring: Measuring): Promise<Measurements> {
  const { fit } = view;
  const { solver, clock } = measuring;
  const quick = await quickMeasurements(view, measuring);
  if (!view.shows.stability) return quick;
  // The path repeats the search for each size, so it is hopeless where one search already ran out of time.
  const wantsPath = fit.faces === "shared" && fit.stopped !== "time-limit" && fit.size + fit.dimension <= MOST_SIZES;
  const timeLimit = clock.timeLimitFor(wantsPath ? 0.5 : 1);
  return {
    ...quick,
    stability: await stabilityWithoutDiameters(fit, { solver, timeLimit, signal: clock.signal }),
    path: wantsPath && !clock.stopped ? await unlessFailed(pathOf(fit, solver, clock)) : undefined,
  };
}

async function pathOf(fit: FoundFit, solver: Solver, clock: Clock): Promise<TauPath> {
  const { model, observations, theta, norm, scale, faces, costLimits } = fit;
  const unobserved = model.variables
    .map(({ name }) => name)
    .filter((name) => !observations.some(({ values }) => Object.hasOwn(values, name)));
  const settings = { theta, norm, scale, faces, costLimits, unobserved, relax: true };
  const path = await tauPath(model, countedRows(fit), {
    ...settings,
    solver,
    timeLimit: clock.timeLimitFor(),
    signal: clock.signal,
  });
  // The fit had more time, and its face serves every size up to its own.
  const tauBySize = path.tauBySize.map((tau, at) => (at < fit.size ? Math.min(tau ?? Infinity, fit.tau) : tau));
  return { ...path, tauBySize };
}

async function edgesOf(fit: FoundFit, solver: Solver): Promise<ByName[]> {
  const { rays = [], lines = [] } = (await costCone(fit, { solver })).generators() ?? {};
  const opposite = (cost: ByName): ByName =>
    Object.fromEntries(Object.entries(cost).map(([name, value]) => [name, -value]));
  return [...rays, ...lines, ...lines.map(opposite)];
}

/** A solver's failure on an extra costs the reader that extra, and not the page. */
async function unlessFailed<T>(extra: Promise<T>): Promise<T | undefined> {
  try {
    return await extra;
  } catch (error) {
    if (error instanceof SolverError) return undefined;
    throw error;
  }
}
