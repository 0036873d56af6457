import { commonRemarks, type GroupColumn, type GroupSummary, groupVerdict, mostVaried } from "@quantile-io/core";
import { type Content, markup } from "../markup.js";
import { costText, numeral } from "../numbers.js";
import { folded, listOf, named, type Section, sentence, table } from "../sections/section.js";

const OPEN_ROWS = 25;
const MOST_ROWS = 500;
const MOST_COLUMNS = 5;
const MOST_ON_A_PHONE = 3;
const OPEN_REMARKS = 8;

/** A row for each group. `columns` are by the positions in `groups`. */
export function listingSection(
  groups: readonly GroupSummary[],
  columns: readonly GroupColumn[],
  word: string,
): Section {
  const kind = columns.some((column) => column.kind === "weight") ? "weight" : "cost";
  const all = columns.filter((column) => column.kind === kind);
  const shown = mostVaried(all, MOST_COLUMNS);
  const rows = groups.slice(0, MOST_ROWS).map((group, at) => ({ ...group, at }));
  const tableOf = (part: typeof rows): Content =>
    table(part, [
      { header: "Group", cell: ({ group }) => named(group) },
      { header: "Verdict", cell: (group) => markup`<span class="tag">${groupVerdict(group)}</span>` },
      { header: "Rows", numeric: true, cell: ({ rows }) => rows && numeral(rows) },
      groups.some(({ clusters }) => clusters) && {
        header: "Clusters",
        numeric: true,
        cell: ({ clusters }) => clusters,
      },
      ...shown.map(({ name, values }) => ({
        header: name,
        numeric: true,
        spare: shown.length > MOST_ON_A_PHONE,
        cell: ({ at }: (typeof rows)[number]) => (Number.isNaN(values[at]) ? undefined : costText(values[at]!)),
      })),
    ]);
  const noun = kind === "weight" ? kind : word;
  const which = shown.length < all.length ? `the ${shown.length} ${noun}s that differ most` : `its ${noun}s`;
  const cut = rows.length < groups.length && ` These are the first ${MOST_ROWS} of ${numeral(groups.length)}.`;
  return {
    id: "groups",
    heading: "Each group",
    text: markup`<p>Each group's verdict${shown.length > 0 && markup`<span${shown.length > MOST_ON_A_PHONE && markup` class="spare"`}>, with ${which}</span>`}.${cut}</p>`,
    after: [
      tableOf(rows.slice(0, OPEN_ROWS)),
      rows.length > OPEN_ROWS && folded(`${rows.length - OPEN_ROWS} more`, tableOf(rows.slice(OPEN_ROWS))),
    ],
  };
}

/** Why groups are not good. Groups with the same remarks share them. */
export function remarksSection(groups: readonly GroupSummary[]): Section | undefined {
  const paragraphs = commonRemarks(groups)
    .slice(0, MOST_ROWS)
    .map(({ text, groups: names }) => markup`<p class="warning">${listOf(names.map(named), 3)}: ${sentence(text)}</p>`);
  if (paragraphs.length === 0) return undefined;
  const rest = paragraphs.slice(OPEN_REMARKS);
  return {
    id: "remarks",
    heading: "What to look at",
    text: paragraphs.slice(0, OPEN_REMARKS),
    after: rest.length > 0 && folded(`${rest.length} more`, rest),
  };
}
