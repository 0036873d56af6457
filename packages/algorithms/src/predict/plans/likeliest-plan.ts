// The plan x with the most expected overlap, 2 p·x / (Σ x + Σ p), for the chances p. Where all plans have one size, that is
// the plan with the largest p·x. Elsewhere that would take every variable, so Dinkelbach's method finds the best ratio:
// it maximises Σ (p − half the best ratio so far) x until the ratio stops rising.
import { inner, sumOf } from "@quantile-io/core/internal";

const MOST_ROUNDS = 5;
/** Sizes that differ by less are the same. */
const SAME_SIZE = 1e-3;

export function expectedOverlap(chances: Float64Array, plan: Float64Array): number {
  const sizes = sumOf(chances) + sumOf(plan);
  return sizes > 0 ? (2 * inner(chances, plan)) / sizes : 1;
}

/** `maximise` gives the feasible plan with the most gain, or a word for why there is none, which is passed on. */
export async function likeliestPlan<Refusal extends string>(
  chances: Float64Array,
  maximise: (gains: Float64Array) => Promise<Float64Array | Refusal>,
): Promise<Float64Array | Refusal> {
  let best: Float64Array | undefined;
  let ratio = expectedOverlap(chances, chances);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const plan = await maximise(chances.map((chance) => chance - ratio / 2));
    if (typeof plan === "string") return plan;
    const own = expectedOverlap(chances, plan);
    if (best && own <= ratio) break;
    [best, ratio] = [plan, own];
    if (Math.abs(sumOf(plan) - sumOf(chances)) < SAME_SIZE) break;
  }
  return best!;
}
