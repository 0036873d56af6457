// Generated decision makers, whose true costs are known, for the learner's tests.
import { type FitOptions, fit, predictEach } from "@quantile-io/algorithms";
import {
  applyLimits,
  type ByName,
  type Conditions,
  type FoundFit,
  type Model,
  type Observation,
} from "@quantile-io/core";
import { normal, type Random, seededRandom } from "@quantile-io/core/internal";
import { solve } from "@quantile-io/geometry";
import { highs } from "@quantile-io/solver-highs";
import { expect } from "vitest";

export const solver = await highs();

export async function found(model: Model, rows: Observation[], options: Partial<FitOptions> = {}) {
  const result = await fit(model, rows, { solver, timeLimit: 600, ...options });
  expect(result.status).toMatch(/optimal|feasible/);
  return result as FoundFit;
}

export const byName = (names: readonly string[], value: (name: string) => number): ByName =>
  Object.fromEntries(names.map((name) => [name, value(name)]));

export const mapped = (values: ByName, change: (value: number, name: string) => number): ByName =>
  byName(Object.keys(values), (name) => change(values[name]!, name));

export async function optimum(model: Model, objective: ByName, { limits = {} }: Conditions): Promise<ByName> {
  const result = await solve({ ...applyLimits(model, limits), objective }, { solver });
  if (result.status !== "optimal") throw new Error(`the generated program is ${result.status}`);
  return result.decision;
}

export async function decisions(result: FoundFit, rows: readonly Conditions[]): Promise<ByName[]> {
  return (await predictEach(result, rows, { solver })).map((row) => (row.status === "optimal" ? row.decision : {}));
}

/** The share of places at which two lists hold the same decision. */
export const agreement = (these: readonly ByName[], those: readonly ByName[]) =>
  these.filter((one, k) =>
    Object.entries(those[k]!).every(([name, x]) => Math.abs(one[name]! - x) <= 1e-5 * (1 + Math.abs(x))),
  ).length / these.length;

export const times = <T>(count: number, make: (k: number) => T) => Array.from({ length: count }, (_, k) => make(k));

/** Products that share three resources, whose stocks change from row to row. */
export function workshop(seed: number, { products = 6, integer = false } = {}) {
  const random = seededRandom(seed);
  const names = times(products, (j) => `p${j}`);
  const model: Model = {
    sense: "maximize",
    objective: {},
    variables: names.map((name) => ({ name, lower: 0, upper: integer ? 1 : 10, ...(integer && { integer }) })),
    constraints: times(3, (i) => ({
      name: `r${i}`,
      coefficients: byName(names, () => 0.2 + random()),
      lower: null,
      upper: 20,
    })),
  };
  const gains = () => byName(names, () => 0.5 + random());
  const stock = () => products * (integer ? 0.7 : 7) * (0.2 + 0.6 * random());
  const conditions = (): Conditions => ({
    limits: Object.fromEntries(model.constraints.map(({ name }) => [name, { rhs: stock() }])),
  });
  /** One decision, with each value off by about a share of itself. */
  const decide = async (cost: ByName, noise = 0, given = conditions()): Promise<Observation> => ({
    ...given,
    values: mapped(await optimum(model, cost, given), (x) => x * (1 + noise * normal(random))),
  });
  return { model, names, random, gains, conditions, decide };
}

export const modes = ["bike", "bus", "car"];

/** One way to travel is taken. */
export const travel: Model = {
  sense: "minimize",
  objective: {},
  variables: modes.map((name) => ({ name, lower: 0, upper: 1, integer: true })),
  constraints: [{ name: "one", coefficients: byName(modes, () => 1), lower: 1, upper: 1 }],
};

/** A trip on which a minute weighs as `minute` francs, rain counts against the bike, and tastes vary by the logit model. */
export function trip(random: Random, { minute = 0.3, whim = 0 } = {}): Observation {
  const attributes = { minutes: byName(modes, () => 10 + 40 * random()), fare: byName(modes, () => 10 * random()) };
  const features = { rain: 5 * random() };
  const costs = modes.map(
    (mode) =>
      minute * attributes.minutes[mode]! +
      attributes.fare[mode]! +
      (mode === "bike" ? features.rain : 0) +
      whim * Math.log(-Math.log(random())),
  );
  const taken = modes[costs.indexOf(Math.min(...costs))];
  return { attributes, features, values: byName(modes, (mode) => Number(mode === taken)) };
}
