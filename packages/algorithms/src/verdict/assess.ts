import { type ByName, type FoundFit, type Quality, SolverError } from "@quantile-io/core";
import { Clock, costWord, seededRandom } from "@quantile-io/core/internal";
import { type Design, type HeldOut, judge, thresholds, unchecked } from "@quantile-io/learner/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";
import type { Solver } from "@quantile-io/solver";
import { designOfFit } from "../rows/design.js";
import { diagnoser } from "./diagnoses.js";
import { conditionsVary } from "./forecasts.js";
import { OtherCosts } from "./other-costs.js";
import { ModelRecords } from "./records.js";
import { sampleOf } from "./sample.js";
import { scorecardOf } from "./scorecard.js";
import { secondCluster } from "./second-cluster.js";

export interface AssessOptions {
  readonly solver: Solver;
  readonly clock: Clock;
  readonly seed: number;
  /** Without it, the design that the fit's rows give. */
  readonly design?: Design | undefined;
  /** Without it, the fit is judged on the rows that it saw. */
  readonly heldOut?: HeldOut<ByName> | undefined;
}

/** The share of a fit's time limit to keep for its verdict. */
export const VERDICT_SHARE = 0.04;
/** In seconds. A run that is out of time or interrupted still gets this long, since its fit most needs a verdict. */
const LEAST_TIME = 0.25;

/** Compares a fit's predictions with the plain baselines', on a sample of its rows. It changes nothing in the fit. */
export async function assessQuality(fit: FoundFit, options: AssessOptions): Promise<Quality> {
  const { model, observations, stopped, terms } = fit;
  const { solver, seed, heldOut, design = designOfFit(fit) } = options;
  const clock = options.clock.stopped || options.clock.remaining < LEAST_TIME ? new Clock(LEAST_TIME) : options.clock;
  const random = seededRandom(seed, 15);
  const records = new ModelRecords(model, observations, design);
  const others = new OtherCosts(model, observations, fit.integer, solver);
  try {
    const sample = await sampleOf(fit, records, others, { solver, clock: clock.share(0.6), random, heldOut });
    const scored = sample && (await scorecardOf(fit, { ...sample, records, others, leadersOnly: true, random, clock }));
    if (!sample || !scored?.card.rivals.list.length) return unchecked(stopped);

    const { card, unfinished } = scored;
    const found = heldOut?.secondCluster ?? 0;
    // Among a few options, the rows that miss agree with each other whatever made them miss.
    const looks = found < thresholds.cluster && !((fit.clusters?.length ?? 0) > 1) && !(card.isChoice && terms);
    const circumstances = {
      unseen: sample.unseen,
      varies: conditionsVary(fit),
      weights: new CostMap(model, terms).names.length * (fit.clusters?.length ?? 1),
      word: terms ? "weight" : costWord(model),
      costVaries: (terms?.attributes.length ?? 0) + (terms?.features.length ?? 0) > 0,
      curved: fit.curved !== undefined,
      stopped,
      explained: observations.filter(({ explained }) => explained).length / observations.length,
      secondCluster: looks ? secondCluster(fit, card, random) : found,
      idle: sample.idle?.count,
      byCluster: sample.byCluster,
    };
    return await judge(
      card,
      circumstances,
      diagnoser({ fit, card, records, others, unfinished, idle: sample.idle, solver, clock }),
    );
  } catch (error) {
    // The fit stands, whatever the backend makes of the programs that judge it.
    if (error instanceof SolverError) return unchecked(stopped, "solver-failure");
    throw error;
  } finally {
    others.dispose();
  }
}
