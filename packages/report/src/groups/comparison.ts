import { type GroupColumn, type GroupSummary, type Model, mostVaried } from "@quantile-io/core";
import { costWord } from "@quantile-io/core/internal";
import { barsOf } from "../charts/bars.js";
import { dotsOf, MOST_DOTS, MOST_NAMED } from "../charts/dots.js";
import { type Markup, markup } from "../markup.js";
import { counted, numeral, zeroIfTiny } from "../numbers.js";
import { listOf, named, type Section, table } from "../sections/section.js";

const MOST_COLUMNS = 16;
const MOST_DECISIONS = 8;
const MOST_AMOUNTS = 5;

/** The groups' costs, weights or slopes in one chart. Every group must have a cost. */
export function comparisonSection(
  model: Model,
  groups: readonly GroupSummary[],
  columns: readonly GroupColumn[],
  kind: "cost" | "weight" | "slope",
): Section {
  const all = columns.filter((column) => column.kind === kind);
  const shown = mostVaried(all, MOST_COLUMNS);
  const word = costWord(model);
  const noun = kind === "cost" ? word : kind;
  const welcome = word === "gain" ? "higher" : "lower";
  const meaning = {
    cost: `The ${welcome} a variable's ${word}, the more welcome one more unit of it is.${groups[0]?.variesWith ? " These are for each group's average row." : ""}`,
    weight: `The ${welcome} an attribute's weight, the more welcome one more unit of it is.${all.length > 1 ? " Each group's weights are scaled to length 1." : ""}`,
    slope: `A slope says how a variable's ${word} changes with one more unit of a feature.`,
  }[kind];
  const parting = all.toSorted((a, b) => b.variation - a.variation).filter(({ variation }) => variation > 1e-9);
  const names = parting.slice(0, 3).map(({ name }) => named(name));
  const difference = names.length > 0 ? markup`The groups differ most in ${listOf(names, 3)}.` : "";
  const title = `Fitted ${noun}s of each group`;
  return {
    id: kind,
    heading: `The ${noun}s side by side`,
    text: markup`<p>${meaning} Only the proportions within a group matter. ${difference}</p>`,
    figure: {
      name: "cost",
      chart: dotsOf(
        title,
        noun,
        groups.map(({ group }) => group),
        shown,
      ),
      caption: [
        groups.length > MOST_NAMED &&
          `Each dot in a row is one group${groups.length > MOST_DOTS ? `, for ${MOST_DOTS} of the ${numeral(groups.length)}` : ""}. `,
        shown.length < all.length &&
          `These are the ${shown.length} of ${numeral(all.length)} ${noun}s that differ most.`,
      ]
        .filter(Boolean)
        .join(""),
    },
  };
}

export function caution(groups: readonly GroupSummary[], noun: string): Markup {
  return markup`<p class="caution"><strong>The data fixes a range of ${noun}s for each group, not one.</strong> These are from the middle of each range, and ranges can overlap. So a small difference between groups, or one whose verdict is not good, may mean nothing.${groups.some(({ clusters = 1 }) => clusters > 1) && " A group with several clusters is shown by its largest."}</p>`;
}

/** Which groups would decide alike. Unlike their costs, that does not depend on a choice within each range. */
export function decisionsSection(
  groups: readonly GroupSummary[],
  columns: readonly GroupColumn[],
): Section | undefined {
  const amounts = columns.filter(({ kind }) => kind === "decision");
  const alike = new Map<string, number[]>();
  for (const [at, { decision }] of groups.entries()) {
    if (!decision) continue;
    const key = amounts.map(({ values }) => zeroIfTiny(values[at]!).toPrecision(6)).join();
    if (!alike.has(key)) alike.set(key, []);
    alike.get(key)!.push(at);
  }
  if (alike.size === 0) return undefined;
  const decisions = [...alike.values()].sort((a, b) => b.length - a.length);
  const shown = decisions.slice(0, MOST_DECISIONS).map((members, at) => ({ members, name: `Decision ${at + 1}` }));
  const varied = mostVaried(amounts, MOST_AMOUNTS);
  const bars = shown.map(({ name, members }) => ({
    name,
    value: members.length,
    text: counted(members.length, "group"),
  }));
  const reach = decisions.length === 1 ? "the same decision" : `${numeral(decisions.length)} different decisions`;
  const cuts = [
    shown.length < decisions.length && ` These are the ${shown.length} commonest.`,
    varied.length < amounts.length && ` The table has the ${varied.length} variables that differ most.`,
  ];
  return {
    id: "decision",
    heading: "Who would decide alike",
    text: markup`<p>Under the model's own limits, the groups' fits lead to ${reach}.${cuts}</p>`,
    figure:
      decisions.length > 1 && groups.length > MOST_NAMED
        ? { name: "decision", chart: barsOf("How many groups have each best decision", bars) }
        : undefined,
    after: table(shown, [
      groups.length > MOST_NAMED && {
        header: "Decision",
        numeric: false,
        cell: (decision) => shown.indexOf(decision) + 1,
      },
      {
        header: "Groups",
        cell: ({ members }) =>
          listOf(
            members.map((at) => named(groups[at]!.group)),
            3,
          ),
      },
      ...varied.map(({ name, values }) => ({
        header: name,
        numeric: true,
        cell: ({ members }: (typeof shown)[number]) => numeral(zeroIfTiny(values[members[0]!]!)),
      })),
    ]),
  };
}
