import {
  allWeights,
  type ByName,
  type CurvedCost,
  type Fit,
  InputError,
  isFound,
  type LimitChange,
  type Limits,
  type Model,
  type Observation,
  type Side,
  type Variable,
} from "@quantile-io/core";
import { checkModel, checkObservations, entry, limitTarget } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";
import type { JsonPath } from "../json/parse.js";
import { type Fault, showPath } from "../json/validate.js";
import { choiceFaults } from "./choice-faults.js";

/** The ways in which the parts of a well-shaped fit contradict each other. Only the first is reliable. */
export function* contradictions(fit: Fit): Generator<Fault> {
  const { model, observations, costLimits = [] } = fit;
  yield* refusals(["model"], () => checkModel(model));
  yield* refusals(["costLimits"], () =>
    checkModel({ ...model, variables: limitedCosts(fit), constraints: costLimits }),
  );
  yield* observationFaults(model, observations);
  if (fit.quorum < 1 || fit.quorum > observations.length) {
    yield fault(["quorum"], `is ${fit.quorum}, but there are ${observations.length} observations`);
  }
  if (fit.spreads) yield* nameFaults(model, fit.spreads, ["spreads"], false);

  const sideFaults = sideChecker(
    model,
    observations.flatMap(({ limits }) => (limits ? [limits] : [])),
  );
  yield* sideFaults(fit.candidates ?? [], ["candidates"]);
  for (const [index, { supporters }] of (fit.candidates ?? []).entries()) {
    if (supporters.some((position) => position >= observations.length)) {
      yield fault(["candidates", index, "supporters"], "lists an observation that is not there");
    }
  }
  if (!isFound(fit)) return;

  yield* nameFaults(model, fit.cost, ["cost"], true);
  if (fit.decision) yield* nameFaults(model, fit.decision, ["decision"], true);
  for (const [path, reason] of choiceFaults(fit)) yield fault(path, reason);
  yield* sideFaults(fit.tight, ["tight"]);
  if (fit.curved) yield* curvedFaults(fit, fit.curved, ["curved"]);
  if (fit.size + fit.dimension > model.variables.length) {
    yield fault(["size"], `and "dimension" add up to more than the ${model.variables.length} variables`);
  }
  for (const [index, { cost, decision, tight, curved }] of (fit.clusters ?? []).entries()) {
    yield* nameFaults(model, cost, ["clusters", index, "cost"], true);
    if (decision) yield* nameFaults(model, decision, ["clusters", index, "decision"], true);
    yield* sideFaults(tight, ["clusters", index, "tight"]);
    const own = { model, observations: fit.observations.filter(({ cluster }) => cluster === index) };
    if (curved) yield* curvedFaults(own, curved, ["clusters", index, "curved"]);
    else if (fit.curved) yield fault(["clusters", index], 'lacks "curved", which the fit has');
  }
  let inliers = 0;
  for (const [index, { inlier, distance, tight, cluster }] of fit.observations.entries()) {
    if (typeof cluster === "number" && fit.clusters && !fit.clusters[cluster]) {
      yield fault(["observations", index, "cluster"], "is no position among the fit's clusters");
    }
    if (inlier) inliers++;
    if (inlier && distance === null) yield fault(["observations", index], "is an inlier with no distance");
    if (tight) yield* sideFaults(tight, ["observations", index, "tight"]);
  }
  if (inliers < fit.quorum) yield fault(["quorum"], `is ${fit.quorum}, but only ${inliers} observations are inliers`);
}

function* curvedFaults(
  { model, observations }: Pick<Fit, "model" | "observations">,
  curved: CurvedCost,
  path: JsonPath,
): Generator<Fault> {
  for (const field of ["cost", "curvature", "sizes", "decision"] as const)
    if (curved[field]) yield* nameFaults(model, curved[field], [...path, field], true);
  if ([...curved.outliers, ...curved.examples.map(({ row }) => row)].some((row) => row >= observations.length))
    yield fault(path, "lists an observation that is not there");
  const count = Object.keys(allWeights(curved)).length;
  for (const [index, { weights, curvatures }] of (curved.draws ?? []).entries()) {
    if (weights.length !== count || curvatures.length !== model.variables.length)
      yield fault([...path, "draws", index], "must have a number for each weight and each variable");
  }
}

/** What cost limits may name, as variables. A fit that found no cost does not list its weights, so any name will do. */
function limitedCosts(fit: Fit): Variable[] {
  const weights = "cost" in fit ? [allWeights(fit)] : (fit.costLimits ?? []).map(({ coefficients }) => coefficients);
  const names = new Set([...fit.model.variables.map(({ name }) => name), ...weights.flatMap(Object.keys)]);
  return Array.from(names, (name) => ({ name, lower: null, upper: null }));
}

function* observationFaults(model: Model, observations: readonly Observation[]): Generator<Fault> {
  const [whole] = refusals(["observations"], () => checkObservations(model, observations));
  if (!whole) return;
  // Core's message counts the lines of the decisions file, so the culprit's position is found by halving.
  let [from, to] = [0, observations.length];
  const faultsWithin = (end: number): Fault[] => [
    ...refusals(["observations", from], () => checkObservations(model, observations.slice(from, end))),
  ];
  while (to - from > 1) {
    const middle = (from + to) >> 1;
    if (faultsWithin(middle).length > 0) to = middle;
    else from = middle;
  }
  const [single = whole] = faultsWithin(to);
  yield { ...single, reason: single.reason.replace("observation 1: ", "") };
}

/** What one of core's checks throws, as a fault at this path. */
export function* refusals(path: JsonPath, check: () => void): Generator<Fault> {
  try {
    check();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    yield { path, reason: `in ${showPath(path)}, ${error.reason.replace(/;.*/s, "")}` };
  }
}

function* nameFaults(model: Model, values: ByName, path: JsonPath, complete: boolean): Generator<Fault> {
  const names = new Set(model.variables.map(({ name }) => name));
  for (const [name, value] of Object.entries(values)) {
    if (!names.has(name)) yield fault(path, `has ${quote(name)}, which is no variable of the model`);
    if (!Number.isFinite(value)) yield fault([...path, name], "must be a finite number");
  }
  for (const name of complete ? names : [])
    if (entry(values, name) === undefined) yield fault(path, `lacks ${quote(name)}`);
}

/** A side exists where the model has that limit, or some observation's limits add it. */
function sideChecker(model: Model, changes: Iterable<Limits>) {
  const known = new Set<string>();
  const add = (kind: string, name: string, range: LimitChange): void => {
    for (const side of ["lower", "upper"] as const)
      if (typeof range[side] === "number") known.add(`${side} ${kind} ${name}`);
  };
  const items = { row: model.constraints, bound: model.variables };
  for (const [kind, list] of Object.entries(items)) for (const item of list) add(kind, item.name, item);
  for (const limits of changes) {
    for (const [key, change] of Object.entries(limits)) {
      if (change.lower === undefined && change.upper === undefined) continue;
      const { kind, index } = limitTarget(model, key, change);
      add(kind, items[kind][index]!.name, change);
    }
  }
  return function* (sides: readonly Side[], path: JsonPath): Generator<Fault> {
    for (const [index, { kind, name, side }] of sides.entries()) {
      if (known.has(`${side} ${kind} ${name}`)) continue;
      yield fault([...path, index], `is the ${side} limit of ${quote(name)}, which the model does not have`);
    }
  };
}

export function fault(path: JsonPath, reason: string): Fault {
  return { path, reason: `${showPath(path)} ${reason}` };
}
