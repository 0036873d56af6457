import { applyLimits, entry, type FittedObservation, type FoundFit, type Model, type Side } from "@quantile-io/core";
import type { Solver } from "@quantile-io/solver";
import type { Instance, Setting } from "../cases.js";
import { distancesToFace } from "./distances.js";
import { type Halfspace, labelOf, Polyhedron, rankOf } from "./polyhedron.js";

export interface Recheck {
  /** "partial": nothing is wrong, but not everything was measured. "unfinished": the recheck itself failed. */
  readonly verdict: "ok" | "partial" | "wrong" | "unfinished";
  readonly detail?: string;
}

export interface RecheckOptions extends Pick<Setting, "theta" | "norm"> {
  readonly solver: Solver;
  /** Absent where the method chooses it. */
  readonly tau?: number | undefined;
  /** Beyond this many inliers, an evenly spaced sample is measured. Default 1,000. */
  readonly mostRows?: number;
}

/** Relative to the larger of 1 and the distance. */
const TOLERANCE = 1e-5;

/** An inlier: the input's row, and what the fit says of it. */
type Claim = FittedObservation & { readonly row: number };

class WrongAnswer extends Error {}

function insist(holds: unknown, fault: string): asserts holds {
  if (!holds) throw new WrongAnswer(fault);
}

/**
 * Judges a fit from the input alone, sharing no geometry with the code that found it: the face and its size, each
 * inlier's distance, the quorum, and the cost. Optimality is judged by references and by other runs.
 */
export async function recheck(instance: Instance, fit: FoundFit, options: RecheckOptions): Promise<Recheck> {
  try {
    const gaps = await judge(instance, fit, options);
    return gaps.length === 0 ? { verdict: "ok" } : { verdict: "partial", detail: gaps.join("; ") };
  } catch (error) {
    return { verdict: error instanceof WrongAnswer ? "wrong" : "unfinished", detail: (error as Error).message };
  }
}

/** Gives what it left unmeasured. */
async function judge({ model, observations }: Instance, fit: FoundFit, options: RecheckOptions): Promise<string[]> {
  const { solver, tau = fit.tau, theta, mostRows = 1000 } = options;
  insist(fit.tau === tau, `tau is ${fit.tau}, but ${tau} was asked`);
  insist(fit.observations.length === observations.length, "the fit does not list every observation");
  const claims = fit.observations.flatMap((said, k): Claim[] => {
    const { values, limits } = observations[k]!;
    return said.inlier ? [{ ...said, values, limits, row: k + 1 }] : [];
  });
  const observed = observations.filter(({ values }) => Object.values(values).some((value) => value !== null));
  const quorum = Math.max(1, Math.ceil(theta * observed.length - 1e-9));
  insist(claims.length >= quorum, `${claims.length} inliers are fewer than the quorum of ${quorum}`);
  for (const { row, distance } of claims) {
    insist(distance !== null && distance <= tau + TOLERANCE * Math.max(1, tau), `inlier ${row} is beyond tau`);
  }

  const gaps = new Set<string>();
  const stride = Math.ceil(claims.length / mostRows);
  const sample = claims.filter((_, at) => at % stride === 0);
  if (stride > 1) gaps.add(`${sample.length} of ${claims.length} inliers measured`);
  const varies = observations.some(({ limits }) => Object.keys(limits ?? {}).length > 0);
  if (varies) gaps.add("size not measured, since the limits vary");
  for (const group of varies ? sample.map((claim) => [claim]) : [sample]) {
    const face = await faceOf(applyLimits(model, group[0]!.limits), group[0]!.tight ?? fit.tight, solver);
    if (!varies) checkSize(face, fit);
    await checkCost(face, fit, model);
    if (!(await checkDistances(face, group, options))) gaps.add("some Euclidean distances only bounded");
  }
  return [...gaps];
}

interface Face {
  readonly region: Polyhedron;
  readonly listed: ReadonlySet<Halfspace>;
  readonly closed: ReadonlySet<Halfspace>;
  /** Stated or implied. */
  readonly equalities: ReadonlySet<Halfspace>;
}

async function faceOf(model: Model, tight: readonly Side[], solver: Solver): Promise<Face> {
  const region = new Polyhedron(model, solver);
  const labels = new Set(tight.map(labelOf));
  const listed = new Set(region.halfspaces.filter(({ label }) => labels.has(label)));
  insist(listed.size === tight.length, "tight repeats a constraint, or lists one that the model lacks");
  const closed = await region.closure(listed);
  const equalities = await region.closure(new Set());
  insist(closed && equalities, "the face is empty");
  return { region, listed, closed, equalities };
}

function checkSize({ listed, closed, equalities }: Face, fit: FoundFit): void {
  for (const half of closed) {
    insist(listed.has(half) || equalities.has(half), `tight leaves out ${half.label}`);
    insist(!listed.has(half) || !equalities.has(half), `tight lists the equality ${half.label}`);
  }
  const size = rankOf(closed) - rankOf(equalities);
  insist(size === fit.size, `the size is ${size}, not ${fit.size}`);
}

async function checkCost({ region, closed, equalities }: Face, fit: FoundFit, { sense }: Model): Promise<void> {
  const cost = region.names.map((name) => (entry(fit.cost, name) ?? 0) * (sense === "maximize" ? -1 : 1));
  const proper = [...closed].filter((half) => !equalities.has(half));
  const depth = await region.depth(cost, proper, [...equalities]);
  insist(depth !== undefined && depth > 1e-9, "the cost is not strictly inside the face's cone");
}

/** Gives whether every distance was measured exactly. */
async function checkDistances(face: Face, claims: readonly Claim[], { norm }: RecheckOptions): Promise<boolean> {
  const points = claims.map(({ values }) => face.region.names.map((name) => entry(values, name) ?? null));
  const brackets = await distancesToFace(face.region, face.listed, points, norm);
  for (const [at, { least, most }] of brackets.entries()) {
    const { row, distance } = claims[at]!;
    const nearest = Math.min(Math.max(distance!, least), most);
    const agrees = Math.abs(nearest - distance!) <= TOLERANCE * Math.max(1, distance!);
    insist(agrees, `observation ${row} is ${nearest} from the face, not ${distance}`);
  }
  return brackets.every(({ least, most }) => least === most);
}
