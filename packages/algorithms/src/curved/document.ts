// A fit with a curved cost, and its verdict.

import type { ByName, CurvedCost, FoundFit, Model, Side } from "@quantile-io/core";
import { byVariable, Clock, dot, significant, signOf, vectorOf } from "@quantile-io/core/internal";
import { distanceBetween, rowsOf } from "@quantile-io/geometry/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";
import { regionsOf } from "@quantile-io/smooth/internal";
import { foundFit } from "../document/document.js";
import { CurvedPredictor, type CurvedSource } from "../predict/curved/predictor.js";
import { distanceTo, quorumRadius } from "../problem/problem.js";
import type { Run } from "../problem/run.js";
import { withVerdict } from "../verdict/with-verdict.js";
import type { SmoothTrial } from "./trial.js";

/** A limit is tight within this share of its terms' size. */
const TIGHT = 1e-7;

/** The optimum in the average row, under the model's own limits. */
export async function decisionOf({ model, observations, settings }: Run, curved: CurvedSource): Promise<ByName | null> {
  const map = new CostMap(model, settings.terms);
  const setting = { model, fitted: model, map, solver: settings.solver };
  const predictor = new CurvedPredictor({ ...curved, draws: [] }, setting, []);
  try {
    const prediction = await predictor.predict(map.average(observations), new Clock());
    return prediction.status === "optimal" ? prediction.decision : null;
  } finally {
    predictor.dispose();
  }
}

/** The linear cost for which a curved one's decision is optimal, at length 1, and the limits that are tight there. */
export function marginOf({ model, settings }: Run, curved: CurvedCost): { cost: ByName; tight: Side[] } {
  const { cost, curvature, decision } = curved;
  const [x, rises] = [vectorOf(model, decision).map((value) => value || 0), vectorOf(model, curvature)];
  const margin = vectorOf(model, cost).map((first, j) => {
    const slope = first + signOf(model) * rises[j]! * x[j]!;
    return Math.abs(slope) > TIGHT * Math.abs(first) ? slope : 0;
  });
  const length = distanceBetween(margin, new Float64Array(x.length), settings.costNorm) || 1;
  return {
    cost: Object.fromEntries(model.variables.map(({ name }, j) => [name, significant(margin[j]! / length)])),
    tight: decision ? tightAt(model, x) : [],
  };
}

function tightAt(model: Model, x: Float64Array): Side[] {
  const region = regionsOf(model)(undefined);
  const magnitudes = x.map(Math.abs);
  return [...model.variables, ...model.constraints].flatMap(({ name, lower, upper }, entry) => {
    const row = region.matrix[entry - x.length];
    const [value, size] = row
      ? [dot(row, x), dot({ ...row, values: row.values.map(Math.abs) }, magnitudes)]
      : [x[entry]!, magnitudes[entry]!];
    const sides = (["lower", "upper"] as const).filter(
      (side) => Math.abs(value - region[side][entry]!) <= TIGHT * size,
    );
    return lower === upper ? [] : sides.map((side): Side => ({ kind: row ? "row" : "bound", name, side }));
  });
}

/** The released fields of a fit that has no linear cost beside its curved one. A row's distance is to its own optimum. */
export async function marginalFit(run: Run, curved: CurvedCost, fitted: readonly Float64Array[]): Promise<FoundFit> {
  const { problem, settings } = run;
  const distances = Float64Array.from(fitted, (x, k) => distanceTo(problem, k, x));
  const { cost, tight } = marginOf(run, curved);
  const face = rowsOf(problem.sides, tight).filter((row) => row >= 0 && row < problem.reference.inequalities);
  const dimension = await run.withOracle(async (oracle) => {
    oracle.setFace(face);
    return oracle.hull().dimension;
  });
  const size = Math.max(0, problem.dimension - dimension);
  const evidence = {
    tight: face,
    size,
    distances,
    radius: quorumRadius(problem, distances),
    cost: new Float64Array(0),
  };
  const outcome = { upperBound: run.trivialBound, proved: false, unprovable: true };
  const fit = await foundFit(run, outcome, evidence, run.stopped, { cost, decision: curved.decision });
  const { terms } = settings;
  return { ...fit, ...partsOf(curved), ...(terms && { terms }), observations: withExplained(fit, curved) };
}

export function partsOf({
  weights,
  slopes,
  constants,
}: CurvedCost): Pick<CurvedCost, "weights" | "slopes" | "constants"> {
  return { ...(weights && { weights }), ...(slopes && { slopes }), ...(constants && { constants }) };
}

function withExplained({ observations }: FoundFit, { outliers }: CurvedCost): FoundFit["observations"] {
  const aside = new Set(outliers);
  return observations.map((row, k) => ({ ...row, explained: !aside.has(k) }));
}

/** The verdict is the curved cost's, on the rows that a trial held out. */
export async function judgedCurved(
  run: Run,
  fit: FoundFit,
  trial?: Pick<SmoothTrial, "folds" | "scored">,
): Promise<FoundFit> {
  const { formatVersion, status, quality: _linear, curved, model, observations, ...rest } = fit;
  const named = (x: Float64Array): ByName => byVariable(model, x);
  const heldOut = trial && {
    folds: trial.folds,
    forecasts: trial.scored.map(({ row, fold, forecast }) => ({ row, fold, decision: named(forecast) })),
  };
  // The verdict needs no intervals, and so no draws.
  const plain = <T extends { readonly curved?: CurvedCost }>(owner: T): T => ({
    ...owner,
    curved: { ...owner.curved!, draws: [] },
  });
  const own = { decision: curved!.decision, observations: withExplained(fit, curved!) };
  const judged = await withVerdict(
    run,
    { ...plain(fit), ...own, ...(fit.clusters && { clusters: fit.clusters.map(plain) }) },
    heldOut,
  );
  const clusters = fit.clusters?.map((cluster, c) => ({ ...cluster, quality: judged.clusters![c]!.quality }));
  return {
    formatVersion,
    status,
    quality: judged.quality,
    curved,
    ...rest,
    ...(clusters && { clusters }),
    model,
    observations,
  };
}
