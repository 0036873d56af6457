import {
  type GroupSummary,
  groupColumns,
  groupVerdict,
  InputError,
  type Model,
  withUnitWeights,
} from "@quantile-io/core";
import { costWord, refuseUnknownOptions } from "@quantile-io/core/internal";
import { type Markup, markup } from "../markup.js";
import { counted, numeral } from "../numbers.js";
import { page } from "../page.js";
import { named, tiles } from "../sections/section.js";
import { loadPainter } from "../svg/painter.js";
import { caution, comparisonSection, decisionsSection } from "./comparison.js";
import { listingSection, remarksSection } from "./listing.js";

export interface GroupsReportOptions {
  /** The column that the rows were grouped by. */
  readonly groupBy?: string | undefined;
  /** Default "What was each group optimising?". */
  readonly title?: string | undefined;
}

/** Draws the fits of many groups together, as one HTML file. `summariseGroup` makes each from a result of `fitGroups`. */
export async function groupsReport(
  model: Model,
  groups: readonly GroupSummary[],
  options: GroupsReportOptions = {},
): Promise<string> {
  refuseUnknownOptions("groupsReport", options, ["groupBy", "title"]);
  const { groupBy, title = "What was each group optimising?" } = options;
  if (!model?.variables || !Array.isArray(groups) || !groups.every((group) => Array.isArray(group?.remarks))) {
    throw new InputError("a report of groups needs the model, and a list of what summariseGroup() gives");
  }
  const scaled = groups.map(withUnitWeights);
  const fitted = scaled.filter(({ cost }) => cost);
  // A poor fit's costs mean nothing, and would pass for the greatest difference between the groups.
  const usable = fitted.filter(({ verdict }) => verdict !== "poor");
  const compared = usable.length > 0 ? usable : fitted;
  const columns = groupColumns(compared);
  // Each group has an average row of its own, so what follows from that row would compare the rows and not the groups.
  const variesWith = compared[0]?.variesWith;
  const kinds = (["weight", "cost", "slope"] as const).filter(
    (kind) => columns.some((column) => column.kind === kind) && !(kind === "cost" && variesWith === "attributes"),
  );
  const sections = [
    ...kinds.map((kind, at) => ({
      ...comparisonSection(model, compared, columns, kind),
      after: at === 0 && caution(compared, kind === "cost" ? costWord(model) : kind),
    })),
    variesWith ? undefined : decisionsSection(compared, columns),
    listingSection(groups, groupColumns(scaled), costWord(model)),
    remarksSection(groups),
  ].filter((section) => section !== undefined);
  return page(title, overview(model, groups, groupBy), sections, await loadPainter());
}

function overview(model: Model, groups: readonly GroupSummary[], groupBy: string | undefined): Markup {
  const count = (...verdicts: string[]): number =>
    groups.filter((group) => verdicts.includes(groupVerdict(group))).length;
  const word = costWord(model);
  const figures = [
    ["Good", count("good"), `the ${word}s predict the rows`],
    ["Weak", count("weak"), "use with care"],
    [
      "Poor",
      count("poor"),
      count("good", "weak", "fitted") > 0 ? "left out of the comparisons" : "do not rely on these",
    ],
    ["No fit", count("no fit", "failed"), `no ${word}s were found`],
  ] as const;
  const rows = groups.reduce((sum, group) => sum + (group.rows ?? 0), 0);
  const unjudged = count("fitted");
  const good = count("good");
  const lead =
    unjudged === groups.length
      ? markup`<strong>${counted(unjudged, "group")}</strong> ${unjudged === 1 ? "has" : "have"} a fit.`
      : markup`<strong>${numeral(good)} of the ${counted(groups.length, "group")}</strong> ${good === 1 ? "has" : "have"} a good fit.`;
  return markup`<p class="lead">${lead}</p>
<p>qio split ${counted(rows, "recorded decision")} ${groupBy === undefined ? "into groups" : markup`by ${named(groupBy)}`}, and for each group looked for ${word}s under which its decisions are nearly the best possible.${unjudged > 0 && ` There is no verdict for ${counted(unjudged, "fit")} from an earlier version of qio.`}</p>
${tiles(figures.map(([term, value, remark]) => [term, numeral(value), remark]))}`;
}
