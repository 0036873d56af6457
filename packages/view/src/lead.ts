import { clustersOf } from "./costs/clusters.js";
import { findingsOf } from "./costs/findings.js";
import type { Costs } from "./costs/measure.js";
import type { LimitsView } from "./found/limits.js";
import { isUnlearned } from "./found/rows.js";
import type { FoundView } from "./view.js";
import { quotedList, type Sentence, sentencesOf } from "./words/sentences.js";

const MOST_LIMITS = 3;
/** Where the limits that bind differ by row, the share of rows from which one is named. */
const MOSTLY = 0.5;

/** A few plain sentences on what matters most. A fit that cannot be relied on has none. */
export function leadOf(view: FoundView, costs: Costs | undefined, limits: LimitsView | undefined): Sentence[] {
  const { fit, parts, shows } = view;
  if (fit.quality?.verdict === "poor" || isUnlearned(fit)) return [];
  const ofCosts =
    !shows.cost || !costs
      ? []
      : costs.kind === "one"
        ? findingsOf(fit, costs.ranges)
        : clustersOf(fit, costs.comparison).lead;
  return sentencesOf(...ofCosts, ...parts.flatMap(({ lead = [] }) => lead), limits && bottlenecks(view, limits));
}

function bottlenecks({ fit }: FoundView, { binding }: LimitsView): Sentence | undefined {
  const names = binding.filter(({ kind, observed }) => kind === "row" && observed! >= MOSTLY).map(({ name }) => name);
  if (names.length === 0) return undefined;
  const verb = fit.faces === "own" ? "mostly press" : "press";
  return `The decisions ${verb} against the ${names.length === 1 ? "limit" : "limits"} on ${quotedList(names, MOST_LIMITS)}.`;
}
