// Newton's method on the Fenchel-Young loss. The loss is convex, so where it starts changes only how long it takes.
import { type Clock, inner, sumOf } from "@quantile-io/core/internal";
import type { FenchelYoung, Setting } from "./fenchel-young.js";

const MOST_STEPS = 40;
/** Conjugate gradients leave this share of the gradient. */
const FORCING = 0.1;
/** No step moves a cost by more than about this, in the log of the odds, since the Hessian holds only nearby. */
const LONGEST = 4;
/** A step has overshot where the loss rises at its end by this share of how it fell at its start. */
const OVERSHOT = 0.5;

/** It ends with a step that promised less than `tolerance` for each decision. `isWhole` is false where the clock ended it. */
export async function minimise(
  loss: FenchelYoung,
  setting: Setting,
  { start, tolerance }: { readonly start: Float64Array; readonly tolerance: number },
  clock: Clock,
): Promise<{ weights: Float64Array; isWhole: boolean }> {
  const { scales } = loss.terms;
  const enough = tolerance * sumOf(setting.counts);
  let weights = start;
  let gradient = await loss.gradient(weights, setting, clock);
  for (let steps = 0; gradient && steps < MOST_STEPS; steps++) {
    const step = await loss.solve(gradient, setting, FORCING, clock);
    const fall = inner(gradient, step);
    const longest = step.reduce((most, value, at) => Math.max(most, Math.abs(value) * scales[at]!), 0);
    const along = (length: number): Float64Array => weights.map((weight, at) => weight - length * step[at]!);
    let length = Math.min(1, LONGEST / longest);
    if (!(fall / 2 > enough)) return { weights: fall > 0 ? along(length) : weights, isWhole: !clock.stopped };
    for (let next = along(length); ; next = along(length)) {
      gradient = await loss.gradient(next, setting, clock);
      const rise = gradient ? -inner(gradient, step) : 0;
      if (rise > OVERSHOT * fall && length > 1e-6) length *= Math.min(0.7, Math.max(0.2, fall / (fall + rise)));
      else {
        if (gradient) weights = next;
        break;
      }
    }
  }
  return { weights, isWhole: gradient !== undefined };
}
