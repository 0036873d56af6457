import { fit } from "@quantile-io/algorithms";
import type { Model, Observation } from "@quantile-io/core";
import { type Series, seriesChart } from "@quantile-io/report";
import { stability } from "@quantile-io/stability";
import { generate } from "../generator.js";
import { seededRandom } from "../random.js";
import { type Context, type Findings, found, UNHURRIED } from "./experiment.js";
import { STABILITY_INSTANCE } from "./stability-instance.js";

const SETTINGS = {
  instance: STABILITY_INSTANCE,
  thetas: [0.75, 0.85, 1],
  taus: Array.from({ length: 11 }, (_, step) => (20 + step) / 10),
};
/** As many as `stability` tries, so that the two estimates compare. */
const TRIALS = 10;
const LARGEST_GAMMA = 1024;
const PRECISION = 0.01;

export async function inverseStability(context: Context, settings = SETTINGS): Promise<Findings> {
  const { solver, seed, onStep } = context;
  const { instance, thetas, taus } = settings;
  const { model, observations } = generate({ ...instance, seed });
  const data: { theta: number; tau: number; tight: number; estimate: number | null; bound: number | null }[] = [];
  for (const theta of thetas) {
    for (const tau of taus) {
      onStep?.(`theta ${theta}, tau ${tau}`);
      const best = found(await fit(model, observations, { solver, tau, theta, seed, ...UNHURRIED }));
      const measured = best && (await stability(best, { solver, estimate: true, seed, ...UNHURRIED }));
      const [estimate, bound] = [measured?.inverseEstimate ?? null, measured?.inverseBound ?? null];
      data.push({ theta, tau, tight: best?.tight.length ?? 0, estimate, bound });
    }
  }
  onStep?.("The classical model");
  const classical = await classicalShift(model, observations, context);

  const series = thetas.flatMap((theta): Series[] => {
    const points = (field: "estimate" | "bound"): [number, number][] =>
      data.filter((row) => row.theta === theta).map((row) => [row.tau, row[field] ?? Number.NaN]);
    return [
      { name: `theta ${theta}`, points: points("estimate"), style: "line-points", dashed: false },
      { name: `theta ${theta}, lower bound`, points: points("bound"), dashed: true },
    ];
  });
  const shift = await seriesChart({
    title: "The shift of the data that removes every fitted cost",
    x: { label: "tau" },
    y: { label: "total shift", log: true },
    series,
    references: classical === null ? [] : [{ y: classical, label: "classical" }],
  });
  const rows = [
    ...data.map((row) => ({ method: "quantile", ...row })),
    { method: "classical", theta: null, tau: null, tight: 1, estimate: classical, bound: null },
  ];
  return {
    data: rows,
    summary: rows.filter(({ tau }) => tau === null || tau === taus[0] || tau === taus.at(-1)),
    charts: { shift },
  };
}

/** The smallest of some random shifts of one observation, as at theta 1, after which the classical model picks another facet. */
async function classicalShift(
  model: Model,
  observations: Observation[],
  { solver, seed }: Context,
): Promise<number | null> {
  const facetOf = async (rows: Observation[]): Promise<string> =>
    JSON.stringify(found(await fit(model, rows, { solver, method: "classical", ...UNHURRIED }))?.tight);
  const original = await facetOf(observations);
  const random = seededRandom(seed, 4);
  let least = Infinity;
  for (let trial = 0; trial < TRIALS; trial++) {
    const k = Math.floor(random() * observations.length);
    const steps = Object.entries(observations[k]!.values).map(([name, value]) => ({
      name,
      value: value!,
      step: random(),
    }));
    const length = Math.max(...steps.map(({ step }) => step));
    const changes = async (gamma: number): Promise<boolean> => {
      const values = Object.fromEntries(steps.map(({ name, value, step }) => [name, value + gamma * step]));
      return (await facetOf(observations.with(k, { values }))) !== original;
    };
    let [low, high] = [0, Math.min(LARGEST_GAMMA, least / length)];
    if (!(await changes(high))) continue;
    while (high - low > PRECISION * Math.max(high, PRECISION)) {
      const middle = (low + high) / 2;
      if (await changes(middle)) high = middle;
      else low = middle;
    }
    least = high * length;
  }
  return least < Infinity ? least : null;
}
