import {
  commonRemarks,
  type GroupColumn,
  type GroupSummary,
  groupColumns,
  groupVerdict,
  type Model,
  mostVaried,
  withUnitWeights,
} from "@quantile-io/core";
import { costWord, listed } from "@quantile-io/core/internal";
import { countOf, formatNumber } from "@quantile-io/view/internal";
import { table } from "../terminal/table.js";
import { screenWidth, shorten, wrap } from "../terminal/text.js";

/** Where a file has them all. */
const MOST_GROUPS = 30;
const MOST_REMARKS = 4;
const WIDEST_NAME = 24;

export interface GroupsView {
  readonly model: Model;
  readonly groupBy: string;
  readonly groups: readonly GroupSummary[];
  /** Whether a file holds every group, so that a long table may be cut. */
  readonly saved: boolean;
}

/** Each group's verdict, with as many of its costs, or else its attributes' weights, as the screen has room for. */
export function groupsTable({ model, groupBy, groups, saved }: GroupsView): string {
  const shown = saved && groups.length > MOST_GROUPS + 2 ? groups.slice(0, MOST_GROUPS) : groups;
  const kind = groups.some(({ weights }) => Object.keys(weights ?? {}).length > 0) ? "weight" : "cost";
  const all = groupColumns(groups.map(withUnitWeights)).filter((column) => column.kind === kind);
  const clustered = groups.some(({ clusters }) => clusters);
  const lay = (columns: readonly GroupColumn[]): string =>
    table(
      [groupBy, "verdict", "rows", ...(clustered ? ["clusters"] : []), ...columns.map(({ name }) => name)].map(
        (header) => shorten(header, WIDEST_NAME),
      ),
      shown.map((group, at) => [
        shorten(group.group, WIDEST_NAME),
        groupVerdict(group),
        group.rows ?? null,
        ...(clustered ? [group.clusters ?? null] : []),
        ...columns.map(({ values }) => formatCost(values[at]!)),
      ]),
    );
  const fits = (count: number): boolean =>
    lay(mostVaried(all, count))
      .split("\n")
      .every((line) => line.length <= screenWidth());
  let count = Math.min(1, all.length);
  while (count < all.length && fits(count + 1)) count++;

  const lines = [lay(mostVaried(all, count))];
  if (shown.length < groups.length) lines.push(`  and ${countOf(groups.length - shown.length, "more group")}`);
  if (count > 0) {
    const noun = kind === "weight" ? kind : costWord(model);
    const which = count < all.length ? `: the ${count} of ${formatNumber(all.length)} that differ most` : "";
    const sentences = [
      `The last columns are ${noun}s${which}.`,
      ...(kind === "weight" && all.length > 1 ? ["Each group's are scaled to length 1."] : []),
      ...(kind === "cost" && groups.some(({ variesWith }) => variesWith)
        ? ["They are for each group's average row."]
        : []),
      `A ${model.sense === "maximize" ? "higher" : "lower"} one means that one more unit is more welcome.`,
      ...(clustered ? ["They are those of each group's largest cluster."] : []),
      "Each is central in a range that the data leaves open, so small differences may mean nothing.",
    ];
    lines.push("", wrap(sentences.join(" ")));
  }
  const remarks = remarksOf(groups);
  if (remarks.length > 0) lines.push("", ...remarks);
  if (!saved)
    lines.push("", wrap("--csv FILE saves every number, --report FILE draws them, and --out FILE keeps the fits."));
  return lines.join("\n");
}

/** Three decimals let the eye compare. A number that they would hide keeps two digits. */
function formatCost(value: number): string | null {
  if (Number.isNaN(value)) return null;
  if (Math.abs(value) < 1e-12) return "0";
  return Math.abs(value) < 1e-3 ? value.toExponential(1) : value.toFixed(3);
}

/** The commonest remarks, each once, after the groups that it is about. */
function remarksOf(groups: readonly GroupSummary[]): string[] {
  const remarks = commonRemarks(groups);
  const lines = remarks.slice(0, MOST_REMARKS).map(({ text, groups: names }) => {
    const shortNames = names.map((name) => shorten(name, WIDEST_NAME));
    return wrap(`${listed(shortNames, 3)}: ${text}`);
  });
  const others = remarks.slice(MOST_REMARKS).reduce((sum, remark) => sum + remark.groups.length, 0);
  return others === 0 ? lines : [...lines, `--csv and --report have the remarks on ${countOf(others, "more group")}.`];
}
