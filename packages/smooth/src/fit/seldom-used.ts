// While the barrier is heavy, the many rows in which a variable rests on its bound push its cost away. Once it is light,
// the few rows that do use the variable have no gradient with which to bring it back.
import type { Clock } from "@quantile-io/core/internal";
import type { Descent } from "./descent.js";

/** A record has left a bound where it is so many scales of its noise away. */
const CLEARLY_OFF = 3;
/** A variable stays in use where that gains the rows this much log-likelihood. */
const EVIDENCE = 6;
const MOST_REVIVED = 12;
const BARRIER_WEIGHTS = [1e-3, 1e-4];

/** Brings back the variables that the fit never uses, where the rows that come nearest to using them do. False if cut short. */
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

/** The change in a resting variable's cost at which it enters just those rows, and how many they are. */
function entryOf(descent: Descent, variable: number): { variable: number; change: number; rows: number } | undefined {
  const { response, noise } = descent;
  for (const [side, sign] of [["lower", 1] as const, ["upper", -1] as const]) {
    const margins: { margin: number; isOff: boolean }[] = [];
    const rests = response.rows.every(({ point, region }, k) => {
      const margin = (side === "lower" ? point.lowerDuals : point.upperDuals)[variable]!;
      const [bound, record] = [region[side][variable]!, noise.records[k]![variable]!];
      if (point.compliance[variable] === 0 || Number.isNaN(record)) return true;
      margins.push({ margin, isOff: sign * (record - bound) > CLEARLY_OFF * noise.scales[variable]! });
      return margin > Math.abs(point.z[variable]! - bound);
    });
    const rows = rests ? margins.sort((a, b) => a.margin - b.margin).findIndex(({ isOff }) => !isOff) : 0;
    if (rows > 0) return { variable, change: -sign * margins[rows]!.margin, rows };
  }
  return undefined;
}
