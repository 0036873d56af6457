import { checkArgument } from "./call-checks.js";
import type { Fit, FoundFit, NoFit, StopReason } from "./fit.js";
import type { LearnedCost } from "./learned.js";
import type { ByName } from "./model.js";
import type { Verdict } from "./quality.js";
import { namedSlopes } from "./weights.js";

/** One group's fit without its rows: what it takes to compare groups, and small enough to keep for 100,000. */
export interface GroupSummary extends Pick<LearnedCost, "weights" | "slopes"> {
  readonly group: string;
  readonly status: Fit["status"] | "error";
  readonly verdict?: Verdict;
  /** Absent for a group that failed. */
  readonly rows?: number;
  /** How many rows lie within tau, or for the learner within the noise. Under an automatic tau, most always do. */
  readonly explained?: number;
  readonly tau?: number | null;
  /** How many clusters there are. The cost is that of the largest. */
  readonly clusters?: number;
  /** What the cost varies with from row to row. It and the decision are then those of the group's average row. */
  readonly variesWith?: "attributes" | "features";
  readonly cost?: ByName;
  readonly decision?: ByName | null;
  /** Sentences: why there is no fit, or why it is not good, and any warnings. */
  readonly remarks: readonly string[];
}

/** What `fitGroups` yields, or a saved line of it. */
export type GroupOutcome = { readonly group: string } & (
  | Omit<FoundFit, "model">
  | Omit<NoFit, "model">
  | { readonly status: "error"; readonly error: Error | string }
);

const STOPS: Record<StopReason, string> = {
  "time-limit": "The time ran out, so a better fit may exist.",
  interrupted: "The fit was interrupted, so a better one may exist.",
  "solver-failure": "The solver failed on the way, so a better fit may exist.",
};

const CURVED = "The cost is curved. The decision is its optimum, and the costs beside it are only a linear summary.";

export function summariseGroup(outcome: GroupOutcome): GroupSummary {
  checkArgument("summariseGroup", "outcome", outcome, "an object");
  const { group, status } = outcome;
  if (outcome.status === "error") {
    return { group, status, remarks: [typeof outcome.error === "string" ? outcome.error : outcome.error.message] };
  }
  const { observations, tau, stopped, warnings } = outcome;
  const known = { group, status, rows: observations.length, tau };
  const remarks = [...(stopped ? [STOPS[stopped]] : []), ...warnings];
  if (!("cost" in outcome)) {
    const none =
      status === "infeasible" ? ["No cost explains enough rows. Allow a larger tau, or a smaller theta."] : [];
    return { ...known, remarks: [...none, ...remarks] };
  }
  const { quality, curved, clusters, terms } = outcome;
  // The verdict is the curved cost's, so the decision and the weights beside it are too.
  const { decision, weights, slopes } = curved ?? outcome;
  const { cost } = outcome;
  return {
    ...known,
    verdict: quality?.verdict,
    variesWith: (["attributes", "features"] as const).find((kind) => terms?.[kind].length),
    explained: curved
      ? observations.length - curved.outliers.length
      : outcome.observations.filter(({ inlier, explained = inlier }) => explained).length,
    ...{ clusters: clusters?.length, cost, decision, weights, slopes },
    remarks: [
      ...(quality && quality.verdict !== "good" ? quality.reasons : []),
      ...(curved ? [CURVED] : []),
      ...remarks,
    ],
  };
}

/** The verdict, or why there is none. A fit that was saved before there were verdicts is just "fitted". */
export function groupVerdict(group: GroupSummary): Verdict | "fitted" | "no fit" | "failed" {
  checkArgument("groupVerdict", "group", group, "an object");
  const { verdict, status, cost } = group;
  return verdict ?? (cost ? "fitted" : status === "error" ? "failed" : "no fit");
}

/**
 * A fit scales its weights so that its own average row's cost has length 1, which differs between groups. This gives
 * the weights themselves length 1. A lone weight stays, since it has no proportions.
 */
export function withUnitWeights(group: GroupSummary): GroupSummary {
  checkArgument("withUnitWeights", "group", group, "an object");
  const weights = Object.entries(group.weights ?? {});
  const length = Math.hypot(...weights.map(([, weight]) => weight));
  if (weights.length < 2 || length === 0) return group;
  return { ...group, weights: Object.fromEntries(weights.map(([name, weight]) => [name, weight / length])) };
}

/** One number that groups are compared on, with its value in each group that has it. */
export interface GroupColumn {
  readonly kind: "weight" | "slope" | "cost" | "decision";
  /** An attribute, `VARIABLE.feature`, or a variable. */
  readonly name: string;
  /** By the groups' positions; NaN where a group has none. */
  readonly values: Float64Array;
  /** The standard deviation over the groups. */
  readonly variation: number;
}

/** The groups' weights, slopes, costs and decisions, in that order. */
export function groupColumns(groups: readonly GroupSummary[]): GroupColumn[] {
  checkArgument("groupColumns", "groups", groups, "a list");
  const entriesOf: Record<GroupColumn["kind"], (group: GroupSummary) => (readonly [string, number])[]> = {
    weight: ({ weights }) => Object.entries(weights ?? {}),
    slope: ({ slopes }) => namedSlopes(slopes),
    cost: ({ cost }) => Object.entries(cost ?? {}),
    decision: ({ decision }) => Object.entries(decision ?? {}),
  };
  return (Object.keys(entriesOf) as GroupColumn["kind"][]).flatMap((kind) => {
    const columns = new Map<string, Float64Array>();
    for (const [at, group] of groups.entries()) {
      for (const [name, value] of entriesOf[kind](group)) {
        if (!columns.has(name)) columns.set(name, new Float64Array(groups.length).fill(Number.NaN));
        columns.get(name)![at] = value;
      }
    }
    return [...columns].map(([name, values]) => ({ kind, name, values, variation: deviationOf(values) }));
  });
}

/** The `count` columns in which the groups differ most, in their given order. */
export function mostVaried(columns: readonly GroupColumn[], count: number): GroupColumn[] {
  checkArgument("mostVaried", "columns", columns, "a list");
  const chosen = new Set(columns.toSorted((a, b) => b.variation - a.variation).slice(0, count));
  return columns.filter((column) => chosen.has(column));
}

function deviationOf(values: Float64Array): number {
  const known = values.filter((value) => !Number.isNaN(value));
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
  return Math.sqrt(known.reduce((sum, value) => sum + (value - mean) ** 2, 0) / known.length);
}

/**
 * Each kind of remark as one text, with the groups that it is about, the commonest first. Where the groups' remarks
 * differ in their figures or names, the text is the first one's, and says so.
 */
export function commonRemarks(groups: readonly GroupSummary[]): { text: string; groups: string[] }[] {
  checkArgument("commonRemarks", "groups", groups, "a list");
  const kinds = new Map<string, { text: string; groups: string[]; varies: boolean }>();
  for (const { group, remarks } of groups) {
    const text = remarks.join(" ");
    if (text === "") continue;
    const key = text.replace(/"[^"]*"|-?\d[\d.,]*/g, "");
    const kind = kinds.get(key) ?? { text, groups: [], varies: false };
    kinds.set(key, kind);
    kind.groups.push(group);
    kind.varies ||= text !== kind.text;
  }
  return [...kinds.values()]
    .map(({ text, groups, varies }) => ({
      text: varies ? `${text} (The figures are the first group's.)` : text,
      groups,
    }))
    .sort((a, b) => b.groups.length - a.groups.length);
}
