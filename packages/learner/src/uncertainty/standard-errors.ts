// The logit loss's standard errors. A ridge predicts better, but it biases the weights and hides their spread, so the
// errors are those of the maximum-likelihood estimate, which is reported beside the fitted weights.

import type { ByName, LearnedCost } from "@quantile-io/core";
import { Clock, inner } from "@quantile-io/core/internal";
import { descend, penalised } from "../descent/descend.js";
import { minimise, type Objective } from "../descent/lbfgs.js";
import { likelihoodObjective } from "../descent/objectives.js";
import type { Sample } from "../descent/sample.js";
import { addSquare, cholesky, inverseOf, solveLower, solveUpper, transformed } from "../linear/cholesky.js";
import { SEPARATION_RIDGE } from "../logit/estimate.js";
import { endingAt } from "../logit/runaway.js";
import { tuning } from "../tuning.js";
import { coordinatesOf, pulledBack, type WeightSpace, weightsAt } from "../weights/space.js";

/** Up to this many weights, the whole covariance is saved. */
const MOST_COVARYING = 40;
const LETTING_GO = { steps: 30, tolerance: 1e-9 };
/** The squared move once the ridge against separation is let go, in standard errors, above which the likelihood has no maximum. */
const RUNS_AWAY = 0.25;
const STEP = 1e-5;

export interface Reporting {
  readonly names: readonly string[];
  /** How many of them are attributes. */
  readonly attributes: number;
  /** The reported weights are the fitted ones times this. */
  readonly factor: number;
}

export interface Likelihood {
  readonly sample: Sample;
  readonly floor: number;
  /** As in a `Focus`. */
  readonly others: Float64Array | undefined;
  /** Each of the table's rows' person, where they are known. */
  readonly people: Int32Array | undefined;
}

/** Nothing where there are too many weights, or the likelihood has no peak. */
export function errorsOf(
  likelihood: Likelihood,
  weights: Float64Array,
  { names, attributes, factor }: Reporting,
): Pick<LearnedCost, "standardErrors" | "covariance" | "unshrunk" | "runaway"> {
  const { table, space, counts } = likelihood.sample;
  if (!space.axes?.length) return {};
  const loss = likelihoodObjective(table, { counts, others: likelihood.others }, likelihood.floor);
  const fitted = coordinatesOf(space, weights);
  const held = descend(penalised(space, loss, SEPARATION_RIDGE), fitted, new Clock(), tuning.descent.effort.alone);
  // A limit cuts an interval off, which is the reader's to do. Its barrier would narrow the other side too.
  const information = hessianOf(penalised({ ...space, barriers: [] }, loss, SEPARATION_RIDGE), held);
  const root = cholesky(information);
  if (held.some((_, a) => root[a * held.length + a] === 0)) return {};
  const unridged = penalised(space, loss, 0);
  const move = moveToPeak(unridged, held, root);
  const runsAway = transformed(information, move)[0]! > RUNS_AWAY;
  const estimate = runsAway ? held : held.map((value, a) => value + move[a]!);

  // The estimate is stated at the fitted weights' length, so that a weight over its error is a fair test of it.
  const scale = factor * Math.sqrt(inner(fitted, fitted) / inner(estimate, estimate));
  if (!Number.isFinite(scale)) return {};
  const inverse = inverseOf(root);
  const byPerson = squaresByPerson(likelihood, weightsAt(space, estimate));
  const plain = byPerson ? transformed(byPerson, inverse) : inverse;
  const lossAt = (step: number): number =>
    unridged(
      held.map((value, a) => value + step * move[a]!),
      new Float64Array(held.length),
    );
  const spread = transformed(runsAway ? endingAt(plain, information, move, lossAt) : plain, weightsMap(space, scale));
  const named = (value: (j: number) => number, among = names): ByName =>
    Object.fromEntries(among.map((name, j) => [name, Number(value(j).toPrecision(6))]));
  const stated = (u: Float64Array): ByName => {
    const values = weightsAt(space, u);
    return named((j) => scale * values[j]!);
  };
  const listed = names.slice(0, names.length <= MOST_COVARYING ? names.length : attributes);
  const size = space.scales.length;
  return {
    standardErrors: named((j) => Math.sqrt(Math.max(0, spread[j * size + j]!))),
    covariance: Object.fromEntries(listed.map((name, i) => [name, named((j) => spread[i * size + j]!, listed)])),
    unshrunk: stated(estimate),
    ...(runsAway && { runaway: stated(move) }),
  };
}

/** The move to an objective's minimum. It is sought in standard errors, in which a runaway is no flatter than the rest. */
function moveToPeak(objective: Objective, from: Float64Array, root: Float64Array): Float64Array {
  const moveOf = (errors: Float64Array): Float64Array => solveUpper(root, errors.slice());
  const inErrors: Objective = (errors, gradient) => {
    const value = objective(
      moveOf(errors).map((step, a) => from[a]! + step),
      gradient,
    );
    solveLower(root, gradient);
    return value;
  };
  return moveOf(minimise(inErrors, new Float64Array(from.length), { ...LETTING_GO, isStopped: () => false }));
}

/** By differences of the gradient, row by row. */
function hessianOf(objective: Objective, at: Float64Array): Float64Array {
  const { length } = at;
  const [base, hessian] = [new Float64Array(length), new Float64Array(length * length)];
  objective(at, base);
  for (let a = 0; a < length; a++) {
    const gradient = new Float64Array(length);
    objective(at.with(a, at[a]! + STEP), gradient);
    for (let b = 0; b < length; b++) {
      const half = (gradient[b]! - base[b]!) / STEP / 2;
      hessian[a * length + b]! += half;
      hessian[b * length + a]! += half;
    }
  }
  return hessian;
}

/** The matrix that takes coordinates to the weights times `scale`. */
function weightsMap(space: WeightSpace, scale: number): Float64Array {
  const { length } = space.axes!;
  const map = new Float64Array(space.scales.length * length);
  for (let a = 0; a < length; a++) {
    for (const [j, value] of weightsAt(space, new Float64Array(length).fill(scale, a, a + 1)).entries())
      map[j * length + a] = value;
  }
  return map;
}

/** The middle of the sandwich, by which one person's rows count as one draw. It needs more people than weights. */
function squaresByPerson(
  { sample, floor, others, people }: Likelihood,
  weights: Float64Array,
): Float64Array | undefined {
  const { table, space, counts } = sample;
  const { length } = space.axes!;
  // Among clusters, a group's rows already count together.
  if (!people || others) return undefined;
  const groupsBy = new Map<number, number[]>();
  for (const [g, count] of counts.groups.entries()) {
    const person = people[table.groupStarts[g]!]!;
    if (count > 0) (groupsBy.get(person) ?? groupsBy.set(person, []).get(person)!).push(g);
  }
  if (groupsBy.size <= length) return undefined;
  const own = { ...counts, groups: new Float64Array(counts.groups.length) };
  const loss = likelihoodObjective(table, { counts: own }, floor);
  const squares = new Float64Array(length * length);
  for (const groups of groupsBy.values()) {
    const gradient = new Float64Array(weights.length);
    for (const g of groups) own.groups[g] = counts.groups[g]!;
    loss(weights, gradient);
    own.groups.fill(0);
    addSquare(squares, pulledBack(space, gradient), groupsBy.size / (groupsBy.size - 1));
  }
  return squares;
}
