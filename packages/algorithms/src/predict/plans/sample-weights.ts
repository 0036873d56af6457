import type { FoundFit } from "@quantile-io/core";
import { type Clock, countsOf, seededRandom, signOf } from "@quantile-io/core/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";
import { Sandwich } from "@quantile-io/smooth/internal";
import { PlanTable } from "../../problem/plan-table.js";
import { designOf } from "../../rows/design.js";

/** Weights that the fit's rows leave open, on the scale of its own. The loss is built again, so the fit need not store them. */
export async function drawWeights(fit: FoundFit, count: number, seed: number, clock: Clock): Promise<Float64Array[]> {
  const { model, observations, terms, logitScale, learner } = fit;
  const decisions = designOf(observations, fit);
  const counts = countsOf(fit) ?? decisions.counts;
  const plans = new PlanTable(model, observations, terms, decisions.counts);
  const toLogOdds = signOf(model) * logitScale!;
  const weights = plans.loss.terms.centred(new CostMap(model, terms).listed(fit).map((weight) => toLogOdds * weight));
  const setting = { counts, ridge: learner!.ridge!, blocks: plans.blocksOf(decisions, counts) };
  const sandwich = await Sandwich.at(plans.loss, weights, setting, clock);
  const random = seededRandom(seed, 16);
  const draws: Float64Array[] = [];
  while (sandwich && draws.length < count && !clock.stopped)
    draws.push(plans.loss.terms.uncentred(await sandwich.draw(random, clock)).map((weight) => weight / toLogOdds));
  return draws;
}
