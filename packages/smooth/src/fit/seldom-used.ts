// While the barrier is heavy, the many rows in which a variable rests on its bound push its cost away. Once it is light,
// the few rows that do use the variable have no gradient with which to bring it back.
import type { Clock } from "@quantile-io/core/internal";
import type { Descent } from "./descent.js";

/** A record has left a bound where it is so many scales of its noise away. */
const CLEARLY_OFF = 3;
/** A variable stays in use where that gains the rows this much log-likelihood. */
const EVIDENCE = 6;
/** A variable is seldom used where it rests in this share of the rows. */
const MOSTLY = 0.9;
const MOST_REVIVED = 12;
const BARRIER_WEIGHTS = [1e-3, 1e-4];

/** Brings back the variables that the fit seldom uses, where the rows that come nearest to using them do. False if cut short. */
export async function reviveSeldomUsed(descent: Descent, clock: Clock): Promise<boolean> {
  if (!descent.table.hasConstants) return true;
  const { attributes, variables } = descent.parameters;
  const revived = Array.from({ length: variables }, (_, j) => entryOf(descent, j) ?? [])
    .flat()
    .sort((a, b) => b.rows - a.rows)
    .slice(0, MOST_REVIVED);
  if (revived.length === 0) return true;
  const before = descent.theta;
  descent.theta = before.slice();
  for (const { variable, change } of revived) descent.theta[attributes + variable]! += change;
  const isWhole = await descent.run(BARRIER_WEIGHTS, clock);

  const gain = await descent.riseAt(before, clock);
  let [kept, rise] = [gain !== undefined && gain >= EVIDENCE ? descent.theta : before, 0];
  for (const { variable } of kept === before ? [] : revived) {
    const without = kept.with(attributes + variable, before[attributes + variable]!);
    const total = await descent.riseAt(without, clock);
    if (total !== undefined && total - rise < EVIDENCE) [kept, rise] = [without, total];
  }
  if (kept === descent.theta) return isWhole;
  descent.theta = kept;
  return (await descent.run(BARRIER_WEIGHTS.slice(-1), clock)) && isWhole;
}

/** The change in a resting variable's cost at which it enters the rows that use it, and by how many those lead. */
function entryOf(descent: Descent, variable: number): { variable: number; change: number; rows: number } | undefined {
  const { response, noise } = descent;
  for (const [side, sign] of [["lower", 1] as const, ["upper", -1] as const]) {
    const margins = response.rows.flatMap(({ point, region }, k) => {
      const margin = point[`${side}Duals`][variable]!;
      const [bound, record] = [region[side][variable]!, noise.records[k]![variable]!];
      if (point.compliance[variable] === 0 || Number.isNaN(record)) return [];
      const isOff = sign * (record - bound) > CLEARLY_OFF * noise.scales[variable]!;
      return margin > Math.abs(point.z[variable]! - bound) ? { margin, isOff } : [];
    });
    if (margins.length < MOSTLY * response.rows.length) continue;
    // The cut with the most rows before it that have left the bound, less those that have not.
    let [lead, rows, cut] = [0, 0, 0];
    for (const [at, { isOff }] of margins.sort((a, b) => a.margin - b.margin).entries()) {
      if (lead > rows) [rows, cut] = [lead, at];
      lead += isOff ? 1 : -1;
    }
    if (rows > 0) return { variable, change: -sign * margins[cut]!.margin, rows };
  }
  return undefined;
}
