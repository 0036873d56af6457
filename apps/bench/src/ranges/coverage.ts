// How often ranges hold the true weights, and how wide they are.
import { type FitOptions, fit } from "@quantile-io/algorithms";
import { type ByName, entry, isFound } from "@quantile-io/core";
import { type CostRanges, costRanges } from "@quantile-io/geometry";
import { markdownTable } from "../markdown.js";
import { drawFrom } from "../prediction/cases.js";
import { median } from "../statistics.js";
import type { RangeCase } from "./cases.js";

/** One range that has an end. One without would hold any truth. */
export interface Checked {
  readonly kind: CostRanges["kind"];
  readonly holds: boolean;
  /** As a share of the true weight. `null` where one side is open. */
  readonly width: number | null;
}

export interface Coverage {
  readonly name: string;
  readonly has: string;
  readonly checked: readonly Checked[];
}

/** Ends that differ from the truth by less than this share of it are the solver's rounding. */
const ROUNDING = 1e-6;

export function checkRanges(
  { per, kind, ranges }: Pick<CostRanges, "per" | "kind" | "ranges">,
  truth: ByName,
): Checked[] {
  return Object.entries(ranges).flatMap(([name, { lowest, highest }]) => {
    if (name === per || entry(truth, name) === undefined || (lowest === null && highest === null)) return [];
    const value = truth[name]! / Math.abs(truth[per]!);
    const beyond = Math.max((lowest ?? -Infinity) - value, value - (highest ?? Infinity));
    const width = lowest === null || highest === null ? null : (highest - lowest) / Math.abs(value);
    return { kind, holds: beyond <= ROUNDING * Math.abs(value), width };
  });
}

/** Fits one case to its end, so that no figure depends on the machine. */
export async function checkCase(
  { family, per }: RangeCase,
  seed: number,
  { solver, loss }: Pick<FitOptions, "solver" | "loss">,
): Promise<Checked[]> {
  const { model, options, observations, unseen } = await drawFrom(family, { seed, unseen: 1 }, solver);
  const result = await fit(model, observations, { ...options, solver, loss, shape: "linear", timeLimit: Infinity });
  if (!isFound(result)) throw new Error(`the case of seed ${seed} has no fit`);
  const { cost, weights = cost } = unseen[0]!;
  return checkRanges(await costRanges(result, { solver, per, timeLimit: Infinity }), weights);
}

export function coverageTable(results: readonly Coverage[]): string {
  const percent = (share: number | null): number | null => share && Math.round(100 * share);
  const rows = results.map(({ name, has, checked }) => [
    name,
    has,
    ...["exact", "likely", "confidence"].map((wanted) => checked.filter(({ kind }) => kind === wanted).length),
    percent(checked.filter(({ holds }) => holds).length / checked.length),
    percent(median(checked.map(({ width }) => width ?? Infinity))),
  ]);
  return markdownTable(["case", "Has", "exact", "likely", "confidence", "% that hold", "width, % of truth"], rows);
}
