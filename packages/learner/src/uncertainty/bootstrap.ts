import { type Clock, normal, type Random } from "@quantile-io/core/internal";
import { descend, penalised } from "../descent/descend.js";
import { likelihoodObjective } from "../descent/objectives.js";
import type { Sample } from "../descent/sample.js";
import { weightsAt } from "../weights/space.js";

/** The weighted likelihood bootstrap: a fit to rows that count by chance, with the ridge centred on a draw from the prior. */
export function bootstrapped(
  { table, space, counts }: Sample,
  { ridge, floor, start }: { readonly ridge: number; readonly floor: number; readonly start: Float64Array },
  random: Random,
  clock: Clock,
): Float64Array {
  const groups = counts.groups.map((count) => count + Math.sqrt(count) * (-Math.log(1 - random()) - 1));
  const drawn = { ...counts, groups: groups.map((count) => Math.max(0, count)) };
  const centre = start.map((_, a) => normal(random) / Math.sqrt(2 * ridge * (space.penalties?.[a] ?? 1)));
  const objective = penalised(space, likelihoodObjective(table, { counts: drawn }, floor), ridge, centre);
  return weightsAt(space, descend(objective, start, clock));
}
