import { type ByName, type Conditions, InputError, type Model } from "@quantile-io/core";
import { refuseIntegers } from "@quantile-io/geometry/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";
import type { Pricing } from "../carry-over.js";
import { isBare } from "../cluster-costs.js";
import { eachRow } from "../each-row.js";
import { knownClusters } from "../known-clusters.js";
import type { Predictable, PredictOptions, PredictRows } from "../options.js";
import type { Interval, Prediction } from "../prediction.js";
import { CurvedPredictor } from "./predictor.js";

/** `preparePredictions` for a fit that has a curved cost. */
export function curvedPredictions(
  fit: Predictable,
  model: Model,
  pricing: Pricing,
  options: PredictOptions,
): PredictRows {
  if (pricing.added.length > 0) {
    const reason = `the fit has no curvature for the variable "${pricing.added[0]}". Remove it, or fit again with \`shape: linear\``;
    throw new InputError(reason, { input: "model" });
  }
  const wasInteger = new Set(fit.model.variables.filter(({ integer }) => integer).map(({ name }) => name));
  refuseIntegers({ ...model, variables: model.variables.filter(({ name }) => !wasInteger.has(name)) }, options.relax);
  const map = new CostMap(fit.model, pricing.terms);
  const { solver, samples = 0 } = options;
  const setting = { model, fitted: fit.model, map, learnedLimits: fit.learnedLimits, solver, withSpread: samples > 0 };
  const completed = (row: Conditions): Conditions =>
    map.varies && isBare(row) ? { ...row, ...map.average(fit.observations ?? []) } : row;

  const costs = fit.clusters?.map(({ share, curved }) => ({ share, curved: curved! })) ?? [
    { share: 1, curved: fit.curved! },
  ];
  const clusterOf = knownClusters(fit);

  return eachRow((clock, conditions) => {
    const predictors = costs.map(({ curved }) => new CurvedPredictor(curved, setting, conditions));
    const predictRow = async (row: Conditions): Promise<Prediction> => {
      const cluster = clusterOf(row);
      const likeliest = await predictors[cluster ?? 0]!.predict(row, clock);
      if (likeliest.status !== "optimal" || costs.length === 1) return likeliest;
      if (cluster !== undefined) return { ...likeliest, cluster };
      const clusters = [];
      for (const [c, { share }] of costs.entries()) {
        const own = c === 0 ? likeliest : await predictors[c]!.predict(row, clock);
        if (own.status !== "optimal") return own;
        clusters.push({ share, decision: own.decision, interval: own.interval! });
      }
      const interval = covering(clusters.map(({ interval }) => interval));
      return {
        ...likeliest,
        interval,
        clusters: clusters.map(({ share, decision }) => ({ share, decision })),
        chance: costs[0]!.share,
      };
    };
    return {
      predict: (row) => predictRow(completed(row)),
      dispose() {
        for (const predictor of predictors) predictor.dispose();
      },
    };
  });
}

/** A row of an unknown cluster may lie in the interval of any. */
function covering(intervals: readonly Interval[]): Interval {
  const end = (side: keyof Interval, pick: (...values: number[]) => number): ByName =>
    Object.fromEntries(
      Object.keys(intervals[0]![side]).map((name) => [name, pick(...intervals.map((one) => one[side][name]!))]),
    );
  return { low: end("low", Math.min), high: end("high", Math.max) };
}
