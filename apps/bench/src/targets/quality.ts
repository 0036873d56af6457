import { presets, settingsOf } from "../grid.js";
import { markdownTable } from "../markdown.js";
import type { Row } from "../results/campaign.js";
import { faultOf } from "../results/faults.js";
import type { Target } from "./target.js";

/** An unproved auto tau may lie this far above the best known. */
const TAU_ALLOWANCE = 1.02;

/** How a run stands against its reference; `undefined` where it has none and nothing is amiss. */
export function againstReference(row: Row): "beats" | "reaches" | "falls short" | undefined {
  const { reference, status, size = 0, recheck } = row;
  const checked = status === "infeasible" || recheck?.verdict === "ok" || recheck?.verdict === "partial";
  if (!checked || faultOf(row) !== undefined) return "falls short";
  if (reference?.size === undefined) return undefined;
  const tauRatio = reference.bestTau ? (row.fittedTau ?? Infinity) / reference.bestTau : 1;
  const unproved = reference.proved && status === "feasible";
  if (size < reference.size || tauRatio > TAU_ALLOWANCE || unproved) return "falls short";
  return size > reference.size || tauRatio < 1 - 1e-4 ? "beats" : "reaches";
}

export const quality: Target = async (bench) => {
  const problems = bench.cases.flatMap((found) => {
    const auto = found.references.length > 0 ? [] : [{ tau: "auto", theta: 0.75, norm: "inf" } as const];
    return [...settingsOf(found, {}, presets.table1), ...auto].map((setting) => ({ ...setting, case: found }));
  });
  const results = await bench.measureAsShipped(problems);
  const comparisons = results.map(({ runs }) => againstReference(runs[0]!));
  const howMany = (wanted: (typeof comparisons)[number]): number => comparisons.filter((is) => is === wanted).length;
  const [short, unjudged, total] = [howMany("falls short"), howMany(undefined), results.length];
  const measured =
    unjudged > 0
      ? `${total - short} of ${total} rechecked; ${unjudged} have no reference`
      : `${total - short} of ${total}, of which ${howMany("beats")} beat it`;
  const header = ["case", "tau", "theta", "status", "size", "bound", "gap", "reference", "best s", "proof s", "result"];
  const rows = results.map((entry, at) => {
    const { tau, size, upperBound, fittedTau, referenceTau, runs } = entry;
    const [found, bound, known] = [fittedTau, runs[0]!.tauLowerBound, referenceTau].map((is) => is?.toPrecision(5));
    const gap = size === null || upperBound === null ? null : upperBound - size;
    return [
      entry.case,
      tau === "auto" ? `auto ${found ?? "-"}, at least ${bound ?? "-"}` : `${tau}`,
      ...[entry.theta, entry.status, size, upperBound, gap, known ? `tau ${known}` : entry.referenceSize],
      ...[entry.secondsToBest, entry.secondsToProof, comparisons[at]],
    ];
  });
  const met = short > 0 ? false : unjudged > 0 ? undefined : true;
  return {
    claims: [{ what: "Runs that reach their reference", wanted: "all", measured, met }],
    details: [
      `One run of \`search\` for each setting, on all cores, for up to ${bench.options.timeLimit} s. It must pass the ` +
        "recheck, reach the reference's size, prove what the reference proves, and come within 2% of its auto tau.",
      markdownTable(header, rows),
    ],
  };
};
