import { groupBy } from "../statistics.js";
import { describeContender } from "../trial/trial.js";
import { describeProblem } from "./campaign.js";
import { exceeds } from "./faults.js";
import type { Summary } from "./summary.js";

/** Seconds until a contender reached the goal; `null` if it never did. `contenders` ran the same problem. */
export type Goal = (entry: Summary, contenders: readonly Summary[]) => number | null;

export const toProof: Goal = (entry) => entry.secondsToProof;

/** The largest size that any contender found, and under auto the smallest tau for it. */
export const toBestFound: Goal = (entry, contenders) => {
  const size = entry.size ?? 0;
  const beats = (other: Summary): boolean =>
    (other.size ?? 0) > size || (other.size === size && exceeds(entry.fittedTau ?? 0, other.fittedTau ?? Infinity));
  return contenders.some(beats) ? null : (entry.secondsToBest ?? entry.secondsToProof);
};

export interface Curve {
  readonly name: string;
  readonly points: [number, number][];
}

/** Dolan and Moré's profile: the share of problems that each contender solves within a factor of the fastest. */
export function performanceProfile(summaries: readonly Summary[], goal: Goal): Curve[] {
  const problems = groupBy(summaries, describeProblem);
  const factors = new Map<Summary, number>();
  for (const entries of problems) {
    const contenders = entries.filter(({ recheck }) => recheck !== "wrong");
    const times = contenders.map((entry) => goal(entry, contenders) ?? Infinity);
    const fastest = Math.min(...times);
    for (const [at, entry] of contenders.entries()) {
      if (times[at]! < Infinity) factors.set(entry, times[at] === fastest ? 1 : times[at]! / fastest);
    }
  }
  const end = 2 * [...factors.values()].reduce((most, factor) => Math.max(most, factor), 1);
  return groupBy(summaries, describeContender).map((entries) => {
    const own = entries.flatMap((entry) => factors.get(entry) ?? []).sort((a, b) => a - b);
    const shareWithin = (limit: number): number => own.filter((factor) => factor <= limit).length / problems.length;
    const steps = [...new Set([1, ...own, end])];
    return { name: describeContender(entries[0]!), points: steps.map((factor) => [factor, shareWithin(factor)]) };
  });
}

export async function profileChart(title: string, curves: readonly Curve[]): Promise<string> {
  const { seriesChart } = await import("@quantile-io/report");
  return seriesChart({
    title,
    x: { label: "Time, as a multiple of the fastest", log: true },
    y: { label: "Share of problems", domain: [0, 1] },
    series: curves.map((curve) => ({ ...curve, style: "step" })),
  });
}
