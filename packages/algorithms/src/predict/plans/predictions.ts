import type { ByName, Conditions, FoundFit, Model } from "@quantile-io/core";
import { Clock, inner, significant, signOf } from "@quantile-io/core/internal";
import { Chances, regionsOf } from "@quantile-io/smooth/internal/optimum";
import type { ClusterCosts } from "../cluster-costs.js";
import { eachRow } from "../each-row.js";
import type { PredictOptions, PredictRows } from "../options.js";
import { type Prediction, roundedChance, type Spread } from "../prediction.js";
import { differences, Predictor } from "../predictor.js";
import { type Plan, Planner } from "./planner.js";

/** `preparePredictions` for a fit of the entropy candidate. `clusters` has its one cost, and no samples. */
export async function planPredictions(
  fit: FoundFit,
  model: Model,
  clusters: ClusterCosts,
  { solver, relax, samples = 0, seed = 0, signal: drawing }: PredictOptions & { readonly relax: boolean },
): Promise<PredictRows> {
  const { weights } = clusters.list[0]!;
  const draws =
    samples > 0
      ? await (await import("./sample-weights.js")).drawWeights(fit, samples, seed, new Clock(Infinity, drawing))
      : [];
  const toLogOdds = signOf(model) * fit.logitScale!;
  const regionOf = regionsOf(model);

  return eachRow((clock) => {
    const options = { solver, relax, signal: clock.signal };
    const [planner, predictor] = [new Planner(model, options), new Predictor(model, options)];
    const predictRow = async (row: Conditions): Promise<Prediction> => {
      const costOf = clusters.costIn(row);
      const chances = Chances.within(regionOf(row.limits));
      const planWith = async (own: Float64Array): Promise<Plan | undefined> =>
        chances?.solve(costOf(own).map((cost) => toLogOdds * cost))
          ? planner.planFor(chances.values, row.limits)
          : undefined;
      const plan = await planWith(weights);
      if (plan === "stopped") return { status: plan };
      // Where these limits allow no plan of 0s and 1s there are no chances, and the backend says what they do allow.
      if (plan === undefined || typeof plan === "string") {
        predictor.moveTo(row.limits);
        return predictor.solve(costOf(weights));
      }
      const named: ByName = planner.named(chances!.values.map(roundedChance));
      const others: Float64Array[] = [];
      for (const draw of draws) {
        await clock.breathe();
        const other = clock.stopped ? "stopped" : await planWith(draw);
        if (other === "stopped") return { status: other };
        if (other instanceof Float64Array) others.push(other);
      }
      return {
        status: "optimal",
        objective: significant(inner(costOf(weights), plan)),
        decision: planner.named(plan),
        chances: named,
        ...(others.length > 0 && { spread: spreadOf(plan, others, planner) }),
      };
    };
    return {
      predict: predictRow,
      dispose() {
        planner.dispose();
        predictor.dispose();
      },
    };
  });
}

function spreadOf(plan: Float64Array, others: readonly Float64Array[], planner: Planner): Spread {
  const ends = (pick: (a: number, b: number) => number): ByName =>
    planner.named(plan.map((value, j) => others.reduce((end, other) => pick(end, other[j]!), value)));
  const agreeing = others.filter((other) => differences(plan, other).length === 0);
  return { agreement: agreeing.length / others.length, unbounded: 0, lowest: ends(Math.min), highest: ends(Math.max) };
}
