// An unknown limit that lies beyond every fitted decision has no gradient. Either outliers made it start too far out, or
// it really never binds.
import { type Clock, median } from "@quantile-io/core/internal";
import type { Descent } from "./descent.js";
import { sideOf, useOf } from "./first-limits.js";

/** A limit binds where lifting it costs the rows this much log-likelihood. */
const EVIDENCE = 6;
/** A limit is tried at the recorded use in such a share of the rows, those that the fit would take farthest. */
const FARTHEST = [0.15, 0.04];

/** Brings in the idle limits that then make the rows likelier, and tells whether there were any. */
export async function tightenIdleLimits(descent: Descent, clock: Clock): Promise<boolean> {
  const { parameters, theta: before } = descent;
  let rise = 0;
  for (const u of await idleLimits(descent, clock)) {
    for (const share of FARTHEST) {
      const value = useWhereFarthest(descent, u, share) / parameters.limitUnits[u]!;
      if (Number.isNaN(value)) continue;
      const tightened = descent.theta.with(parameters.starts.limits + u, value);
      const total = await descent.riseAt(tightened, clock);
      if (total !== undefined && total < rise - EVIDENCE) [descent.theta, rise] = [tightened, total];
    }
  }
  return descent.theta !== before;
}

/** Lifts the unknown limits that the rows can do without, and tells whether there were any. */
export async function liftIdleLimits(descent: Descent, clock: Clock): Promise<boolean> {
  const idle = await idleLimits(descent, clock);
  descent.theta = descent.theta.map((value, at) =>
    idle.includes(at - descent.parameters.starts.limits) ? Number.NaN : value,
  );
  return idle.length > 0;
}

async function idleLimits(descent: Descent, clock: Clock): Promise<number[]> {
  const idle: number[] = [];
  let [theta, rise] = [descent.theta, 0];
  for (const [u, places] of descent.table.unknowns.entries()) {
    if (sideOf(places) === "both") continue;
    const lifted = theta.with(descent.parameters.starts.limits + u, Number.NaN);
    const total = await descent.riseAt(lifted, clock);
    if (total === undefined || total - rise >= EVIDENCE) continue;
    [theta, rise] = [lifted, total];
    idle.push(u);
  }
  return idle;
}

function useWhereFarthest({ table, response }: Descent, unknown: number, share: number): number {
  const uses = response.rows.flatMap(({ point, open }, k) =>
    open
      .filter((place) => place.unknown === unknown)
      .map(({ entry, side }) => ({
        reach: (side === "upper" ? 1 : -1) * point.z[entry]! * response.form.units[entry]!,
        recorded: useOf(table.rows[k]!, entry),
      })),
  );
  const farthest = uses.sort((a, b) => b.reach - a.reach).slice(0, Math.ceil(share * uses.length));
  return median(farthest.map(({ recorded }) => recorded));
}
