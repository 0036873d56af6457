// The unit in which the online learner measures each variable's error. It must stay the same from batch to batch, and
// must be the variable's noise alone: its spread in the data also holds its answer to changing limits.
import { type ByName, entry, type LearnerState, type Model, type Observation } from "@quantile-io/core";
import { median } from "@quantile-io/core/internal";
import { medianDecision } from "@quantile-io/geometry";
import { fit } from "../fit.js";
import { fitOptionsOf, type LearnOptions } from "./state.js";

/** Under `scale: "auto"`, one tau in the model's own units serves until the spreads differ by this factor. */
const UNEVEN = 4;
/** An error below this share of a variable's largest value comes from rounding. */
const EXACT = 1e-6;
/** A variable that shows no noise is allowed at most this share of its value and of its range. */
const QUIET = 0.01;

/** Each variable's noise in these decisions; nothing where the model's own units serve. */
export async function estimateSpreads(
  state: LearnerState,
  observations: readonly Observation[],
  options: LearnOptions,
): Promise<ByName | undefined> {
  const { model, scale } = state;
  const middle = medianDecision(observations);
  const observed = Object.keys(middle).filter((name) => !state.unobserved.includes(name));
  const errors = await errorsOf(state, observations, middle, options);
  const noise = new Map(observed.flatMap((name) => (errors(name) > 0 ? [[name, errors(name)]] : [])));
  const spreads = completed(model, noise, middle);
  if (scale === "spread") return spreads;
  const sizes = observed.map((name) => spreads[name]!);
  return noise.size > 0 && Math.max(...sizes) > UNEVEN * Math.min(...sizes) ? spreads : undefined;
}

/** Gives a variable's standard deviation, or 0 or NaN where it shows none. */
async function errorsOf(
  state: LearnerState,
  observations: readonly Observation[],
  middle: ByName,
  options: LearnOptions,
): Promise<(name: string) => number> {
  const valuesOf = (name: string): number[] => observations.map(({ values }) => entry(values, name) ?? Number.NaN);
  const rounding = (name: string): number =>
    EXACT * valuesOf(name).reduce((most, v) => Math.max(most, Math.abs(v) || 0), 0);
  if (new Set(observations.map(({ limits }) => JSON.stringify(limits))).size === 1) {
    // Exact values, such as unused zeros, would hide the noise of the rest.
    return (name) =>
      1.4826 *
      median(
        valuesOf(name)
          .map((value) => Math.abs(value - middle[name]!))
          .filter((error) => error > rounding(name)),
      );
  }
  const { spreads: _, ...settings } = fitOptionsOf({ ...state, spreads: undefined }, options);
  const plain = observations.map(({ tau: _own, ...rest }) => rest);
  const result = await fit(state.model, plain, { ...settings, faces: "own", loss: "quantile" });
  const noise = "cost" in result ? result.noise : undefined;
  return (name) => ((entry(noise, name) ?? 0) > rounding(name) ? noise![name]! : 0);
}

/** A spread for every variable. One with no noise gets an amount that is small beside all that it is compared with. */
function completed({ variables, constraints }: Model, noise: ReadonlyMap<string, number>, middle: ByName): ByName {
  const noiseInRows = constraints.map(({ coefficients }) =>
    Math.hypot(...Object.entries(coefficients).map(([name, value]) => value * (noise.get(name) ?? 0))),
  );
  return Object.fromEntries(
    variables.map(({ name, lower, upper }) => {
      if (noise.has(name)) return [name, noise.get(name)!];
      const amounts = [
        QUIET * Math.abs(entry(middle, name) ?? 0),
        QUIET * ((upper ?? Infinity) - (lower ?? -Infinity)),
        ...constraints.map(({ coefficients }, i) => noiseInRows[i]! / Math.abs(entry(coefficients, name) ?? 0)),
      ].filter((amount) => amount > 0 && amount < Infinity);
      return [name, amounts.length > 0 ? amounts.reduce((a, b) => Math.min(a, b)) : 1];
    }),
  );
}
