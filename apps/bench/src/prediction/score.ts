import { applyLimits, type ByName, entry, type Model, type Range } from "@quantile-io/core";
import type { Solved } from "./cases.js";

export interface Score {
  /** The share of all rows whose prediction is optimal for the true cost. */
  readonly hits: number;
  /** The predictions' summed excess cost, as a share of the summed optima. Rows with no prediction are left out. */
  readonly regret: number | null;
  /** Rows with no prediction. */
  readonly missing: number;
  /** Predictions that break a limit or are not whole where they must be. Each is a wrong answer. */
  readonly infeasible: number;
}

/** As a share of the terms that were summed. */
const TOLERANCE = 1e-7;

/** Judges predictions by the model and the true costs alone, with no solver. */
export function score(model: Model, unseen: readonly Solved[], predictions: readonly (ByName | null)[]): Score {
  const sign = model.sense === "maximize" ? -1 : 1;
  let [hits, missing, infeasible, excess, total] = [0, 0, 0, 0, 0];
  for (const [k, { conditions, cost, objective }] of unseen.entries()) {
    const decision = predictions[k];
    if (!decision) missing++;
    else if (!isFeasible(applyLimits(model, conditions.limits), decision)) infeasible++;
    else {
      const { sum, size } = sumOf(cost, decision);
      const regret = sign * (sum - objective);
      if (regret <= TOLERANCE * size) hits++;
      else excess += regret;
      total += Math.abs(objective);
    }
  }
  return { hits: hits / unseen.length, regret: total > 0 ? excess / total : null, missing, infeasible };
}

function sumOf(coefficients: ByName, decision: ByName): { sum: number; size: number } {
  const terms = Object.entries(coefficients).map(([name, value]) => value * (entry(decision, name) ?? Number.NaN));
  return { sum: terms.reduce((a, b) => a + b, 0), size: terms.reduce((a, b) => a + Math.abs(b), 0) };
}

function isFeasible({ variables, constraints }: Model, decision: ByName): boolean {
  const holds = (coefficients: ByName, { lower, upper }: Range): boolean => {
    const { sum, size } = sumOf(coefficients, decision);
    const room = 10 * TOLERANCE * (1 + size);
    return sum >= (lower ?? -Infinity) - room && sum <= (upper ?? Infinity) + room;
  };
  return (
    constraints.every((row) => holds(row.coefficients, row)) &&
    variables.every(
      ({ name, integer, ...range }) => holds({ [name]: 1 }, range) && (!integer || Number.isInteger(decision[name])),
    )
  );
}
