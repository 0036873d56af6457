import type { Fit, FittedObservation, FoundFit, NoFit, Observation } from "@quantile-io/core";
import { significant, tidy } from "@quantile-io/core/internal";
import type { Face } from "@quantile-io/geometry/internal";
import { brokenProof } from "../exact/faces/incumbent.js";
import type { Outcome, Run } from "../problem/run.js";
import { fewestRows } from "../problem/votes.js";
import { rowRecordOf } from "../rows/record.js";
import { decide } from "./decision.js";
import { inliersOf, isInlier } from "./measure.js";
import type { Evidence } from "./verify.js";

/** The fit for a verified answer. Fields stand in the order in which a reader of the JSON wants them. */
export async function foundFit(
  run: Run,
  outcome: Outcome,
  evidence: Evidence,
  stopped: Fit["stopped"],
  stated?: Pick<FoundFit, "cost" | "decision">,
): Promise<FoundFit> {
  const { problem, settings } = run;
  const { unit } = problem.frame;
  const { tight, size, distances, unmeasured, radius, own } = evidence;
  const autoTau = choosesTau(run);
  const named = (face: Face): FoundFit["tight"] => face.map((row) => problem.sides[row]!);
  const inliers = inliersOf(problem, distances, radius);
  const tau = autoTau ? tidy(radius * unit, unit) : (settings.tau as number);

  const observations = run.observations.map((observation, k): FittedObservation => {
    const inlier = isInlier(problem, k, distances[k]!, radius);
    const isBound = unmeasured?.has(k);
    const distance = distances[k]! < Infinity && (inlier || !isBound) ? tidy(distances[k]! * unit, unit) : null;
    const tight = own?.[k] && { tight: named(own[k]) };
    return { distance, inlier, ...(isBound && { unmeasured: true }), ...withoutResults(observation), ...tight };
  });
  const counts = own ? inliers.map((k) => own[k]!.length) : [tight.length];
  const reached = settings.criterion === "rank" ? size : counts.reduce((least, count) => Math.min(least, count));
  // `maxTight` bounds the constraints that are chosen, and those may make others tight.
  const upperBound = reached > (settings.maxTight ?? Infinity) ? reached : outcome.upperBound;
  if (reached > upperBound) throw brokenProof(reached, upperBound);
  const optimal = outcome.proved || (!autoTau && reached === upperBound && !outcome.unprovable);
  const lowest = outcome.proved ? tau : Math.min(tau, tidy((outcome.radiusLowerBound ?? 0) * unit, unit));
  const decision = stated ? stated.decision : await decide(run, evidence, inliers);
  return {
    formatVersion: 1,
    status: optimal ? "optimal" : "feasible",
    tau,
    ...(settings.tau === "auto" && settings.method !== "classical" && { tauLowerBound: lowest }),
    size,
    dimension: problem.dimension - size,
    upperBound,
    cost: stated?.cost ?? run.costs.named(evidence.cost, settings.costNorm),
    decision,
    tight: named(tight),
    ...(settings.method === "classical" && {
      loss: significant(observations.reduce((sum, { distance }) => sum + (distance ?? 0), 0)),
    }),
    ...shared(run, outcome, stopped ?? (unmeasured?.size ? "time-limit" : undefined)),
    observations,
  };
}

const RESULTS = ["distance", "inlier", "unmeasured", "tight", "explained", "deviation", "cluster"];

/** An observation from an earlier fit brings that fit's results along. */
function withoutResults(observation: Observation): Observation {
  if (!RESULTS.some((field) => field in observation)) return observation;
  return Object.fromEntries(Object.entries(observation).filter(([field]) => !RESULTS.includes(field))) as Observation;
}

export function noFit(
  run: Run,
  outcome: Outcome,
  radius: number | undefined,
  wouldWork: NoFit["wouldWork"],
  stopped: Fit["stopped"],
): NoFit {
  const { tau } = run.settings;
  const { unit } = run.problem.frame;
  return {
    formatVersion: 1,
    status: outcome.upperBound === 0 ? "infeasible" : "unknown",
    tau: radius === undefined ? null : typeof tau === "number" ? tau : tidy(radius * unit, unit),
    upperBound: outcome.upperBound,
    ...(wouldWork && { wouldWork }),
    ...shared(run, outcome, stopped),
    observations: run.observations,
  };
}

const choosesTau = ({ settings }: Run): boolean => settings.tau === "auto" || settings.method === "classical";

type SharedFields = Omit<NoFit, "formatVersion" | "status" | "tau" | "upperBound" | "wouldWork" | "observations">;

function shared(run: Run, { candidates, leastRadius }: Outcome, stopped: Fit["stopped"]): SharedFields {
  const { method, criterion, theta, norm, scale, costNorm, costLimits } = run.settings;
  const { frame } = run.problem;
  return {
    method,
    criterion,
    faces: run.ownFaces ? "own" : "shared",
    theta,
    quorum: fewestRows(run.problem),
    autoTau: choosesTau(run),
    norm,
    scale,
    ...(scale === "spread" && {
      spreads: Object.fromEntries(frame.names.map((name, j) => [name, frame.scale[j]! / frame.unit])),
    }),
    costNorm,
    ...(costLimits.length > 0 && { costLimits }),
    ...(stopped && { stopped }),
    warnings: run.warnings,
    ...(candidates && { candidates }),
    ...(leastRadius !== undefined &&
      leastRadius < Infinity && { leastTau: tidy(leastRadius * frame.unit, frame.unit) }),
    ...rowRecordOf(run),
    model: run.model,
  };
}
