// −Σ log(floor + likelihood). It starts as a logit model, to which every row contributes. The temperature falls and the
// floor rises in stages, until a row either fits or is ignored, and the loss counts the rows that are not explained.
import { inner, sumOf } from "@quantile-io/core/internal";
import { descend, finished, penalised, startAt } from "../descent/descend.js";
import type { Objective } from "../descent/lbfgs.js";
import { type Focus, likelihoodObjective, totalLoss } from "../descent/objectives.js";
import type { Sample } from "../descent/sample.js";
import { Shortlist } from "../pools/shortlist.js";
import { costsOf, matchesOf, type Table } from "../pools/table.js";
import { tuning } from "../tuning.js";
import { bootstrapped } from "../uncertainty/bootstrap.js";
import { likelyCone } from "../uncertainty/likely-cone.js";
import { coordinatesOf, weightsAt } from "../weights/space.js";
import type { EstimateOptions, Loss } from "./loss.js";

const { ridge, floor, firstTolerance, doubled, floorAmongClusters, stretch, patience, leastGain, claimed } =
  tuning.quantile;
const STAGES = Math.round(2 * Math.log10(ridge.first / ridge.last));
/** A stage descends again where its weights gained only from what the shortlist left out. */
const ATTEMPTS = 3;
/** The ridge of a redrawn fit, at which the rows' say is firm but not yet absolute. */
const REDRAWN_RIDGE = 1e-3;

export const quantileLoss: Loss = {
  record: { loss: "quantile" },
  floor: tuning.outlierLikelihood,
  isCount: true,
  hasChances: false,
  reach: 0,
  sweeps: 1,
  estimate: anneal,
  likelihoods: matchesOf,
  countFor: (count, responsibility, share) => (responsibility < claimed * share * count ? 0 : count),
  forClusters: () => quantileLoss,
  uncertainty: ({ members, pools, weights }, { names }) => likelyCone(members, pools, weights, names),
  redrawn(sample, weights, random, clock) {
    const u = coordinatesOf(sample.space, weights);
    const factor = Math.sqrt(u.length / (2 * REDRAWN_RIDGE) / (inner(u, u) || 1));
    const start = u.map((value) => value * factor);
    return bootstrapped(sample, { ridge: REDRAWN_RIDGE, floor: this.floor, start }, random, clock);
  },
};

/** Gives the best stage's weights. */
async function anneal({ table, space, counts }: Sample, options: EstimateOptions): Promise<Float64Array> {
  const { clock, start, others, resume = tuning.rounds.resume.early } = options;
  const judged: Focus = { counts, others: others?.(tuning.outlierLikelihood) };
  const first = start ? Math.round(resume * STAGES) : 0;
  const last = tuning.descent.tolerance;
  const loosest = Math.min(firstTolerance.most, firstTolerance.perRow * sumOf(counts.groups));
  const tolerance = { first: Math.max(last, loosest), last };
  let u = startAt(space, start);
  const costs = costsOf(table, weightsAt(space, u));
  let best: { weights: Float64Array; loss: number; stage: number } | undefined;
  for (let stage = first, steps = 0; stage <= STAGES && !(best && clock.stopped); stage += steps) {
    const between = (ends: { first: number; last: number }): number =>
      ends.first * (ends.last / ends.first) ** (stage / STAGES);
    const [penalty, level] = [between(ridge), Math.min(others ? floorAmongClusters : floor.last, between(floor))];
    // At a minimum the ridge's term is of the order of 1, so each stage can start at about its final length.
    const factor = stage > first ? stretch ** steps : Math.sqrt(2 / penalty / inner(u, u));
    steps = stage < doubled && u.length < tuning.descent.steps ? 2 : 1;
    if (Number.isFinite(factor)) u = u.map((value) => value * factor);
    const ridged = (part: Table): Objective =>
      penalised(space, likelihoodObjective(part, { counts, others: others?.(level) }, level), penalty);
    const lossOf = (matches: Float64Array): number => totalLoss(table, judged, matches, tuning.outlierLikelihood);
    const shortlist = new Shortlist(table);
    let [weights, reached] = [weightsAt(space, u), Infinity];
    for (let attempt = 0, isFlattered = true; attempt < ATTEMPTS && isFlattered; attempt++) {
      const part = shortlist.around(costs, attempt === 0 && Number.isFinite(factor) ? factor : 1);
      u = descend(ridged(part), u, clock, 1, between(tolerance));
      weights = finished(space, u);
      reached = lossOf(matchesOf(table, weights, costs));
      isFlattered = part !== table && lossOf(matchesOf(part, weights)) < reached - tuning.rounds.gain;
    }
    if (!best || reached < best.loss - leastGain) best = { weights, loss: reached, stage };
    else if (stage >= best.stage + patience.stages && stage >= patience.after * STAGES) break;
    await clock.breathe();
  }
  return best!.weights;
}
