// The paper caps the number of tight constraints at h, and draws costs from the cone that results. Any h constraints of
// the best face solve that capped program, so this takes several random subsets in place of a solver's arbitrary one.
import { fit } from "@quantile-io/algorithms";
import { InputError } from "@quantile-io/core";
import { costCone, solve } from "@quantile-io/geometry";
import { boxChart } from "@quantile-io/report";
import { generate } from "../generator.js";
import { seededRandom, shuffle } from "../random.js";
import { median } from "../statistics.js";
import { type Context, type Findings, found, gapBetween, UNHURRIED } from "./experiment.js";
import { STABILITY_INSTANCE } from "./stability-instance.js";

const SETTINGS = { instance: STABILITY_INSTANCE, tau: 3, theta: 0.75, subsets: 10, costsEach: 5 };

export async function forwardStability({ solver, seed, onStep }: Context, settings = SETTINGS): Promise<Findings> {
  const { instance, tau, theta, subsets, costsEach } = settings;
  const { model, observations } = generate({ ...instance, seed });
  const best = found(await fit(model, observations, { solver, tau, theta, seed, ...UNHURRIED }));
  if (!best) throw new InputError(`seed ${seed} gives an instance with no fit at tau ${tau}; choose another`);
  const inliers = best.observations.filter(({ inlier }) => inlier);

  const random = seededRandom(seed, 3);
  const data: { tight: number; subset: number; distance: number }[] = [];
  for (let subset = 1; subset <= subsets; subset++) {
    onStep?.(`Subset ${subset} of ${subsets}`);
    const order = shuffle([...best.tight], random);
    for (let tight = 1; tight <= order.length; tight++) {
      const cone = await costCone({ model, tight: order.slice(0, tight) }, { solver });
      for (const objective of await cone.sample(costsEach, { seed: seed + subset })) {
        const optimum = await solve({ ...model, objective }, { solver });
        if (optimum.status !== "optimal") throw new Error(`a cost of the cone left the model ${optimum.status}`);
        const distance = Math.max(...inliers.map(({ values }) => gapBetween(optimum.decision, values)));
        data.push({ tight, subset, distance });
      }
    }
  }

  const boxes = best.tight.map((_, at) => ({
    name: String(at + 1),
    values: data.filter(({ tight }) => tight === at + 1).map(({ distance }) => distance),
  }));
  const summary = boxes.map(({ name, values }) => ({
    tight: Number(name),
    least: Math.min(...values),
    median: median(values),
    most: Math.max(...values),
    "share within tau": values.filter((distance) => distance <= tau).length / values.length,
  }));
  const distance = await boxChart({
    title: "How far a fitted cost's optimum lies from the data",
    x: { label: "tight constraints" },
    y: { label: "distance to the farthest inlier", log: true },
    boxes,
    references: [{ y: tau, label: `tau = ${tau}` }],
  });
  return { data, summary, charts: { distance } };
}
