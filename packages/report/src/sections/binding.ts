import type { BindingLimit } from "@quantile-io/algorithms";
import { applyLimits, type Constraint, type FoundFit, type Model, type Side } from "@quantile-io/core";
import { entry } from "@quantile-io/core/internal";
import type { LimitsView, Rows } from "@quantile-io/view/internal";
import { barsOf } from "../charts/bars.js";
import { type Strip, spreadOf, stripsOf } from "../charts/strips.js";
import { markup } from "../markup.js";
import { counted, numeral, percent } from "../numbers.js";
import { folded, listOf, named, type Section, table } from "./section.js";

const MOST_DRAWN = 12;
const MEANING = "A limit binds when the best decision presses against it, and the rows lie on it within their noise.";

const sideName = ({ name, side }: Side): string => `${name} (${side === "lower" ? "min" : "max"})`;
const kindName = ({ kind, side }: Side): string =>
  `${side === "lower" ? "Lower" : "Upper"} ${kind === "row" ? "limit of a constraint" : "bound of a variable"}`;
const selection = (all: number, which: string): string | false =>
  all > MOST_DRAWN && ` These are ${which} ${MOST_DRAWN} of ${numeral(all)}.`;

export function bindingSection(fit: FoundFit, { all, binding, doubted }: LimitsView, rows: Rows): Section {
  const { after, ...body } = fit.faces === "own" ? ownLimits(binding) : sharedLimits(fit, all, rows);
  const doubts = doubted.map(({ lead, limits, grave }) => {
    const names = limits.map((side) => named(sideName(side)));
    return markup`<p class="${grave ? "warning" : "caution"}">${lead} ${listOf(names, 6)}.</p>`;
  });
  return { id: "binding", heading: "The limits that bind", ...body, after: [doubts, after] };
}

type Body = Omit<Section, "id" | "heading">;

function sharedLimits(fit: FoundFit, limits: readonly BindingLimit[], { ownLimits }: Rows): Body {
  const sides = limits.toSorted((a, b) => Number(a.kind === "bound") - Number(b.kind === "bound"));
  const constraints = sides.filter(({ kind, confirmed }) => confirmed && kind === "row");
  const bounds = sides.filter(({ kind, confirmed }) => confirmed && kind === "bound");
  const kinds = [
    constraints.length > 0 && counted(constraints.length, "constraint"),
    bounds.length > 0 && `${counted(bounds.length, "bound")} on single variables`,
  ];
  const chart = ownLimits
    ? stripsOf(
        "How far the rows were above each limit",
        "At the limit",
        stripsFor(fit, sides.slice(0, MOST_DRAWN), true),
      )
    : stripsOf("The fit's limits against the data", "The limit", stripsFor(fit, sides.slice(0, MOST_DRAWN), false));
  const shows = ownLimits
    ? "how far each row was above or below its own limit"
    : "each limit that the fit presses against, beside the level that the rows reached";
  const caption = ["Each limit has its own scale.", selection(sides.length, "the first")];
  return {
    text: markup`<p>${MEANING} Here that holds for ${kinds.filter(Boolean).join(" and ") || "none"}. The chart shows ${shows}.</p>`,
    figure: sides.length > 0 ? { name: "binding", chart, caption } : undefined,
    after:
      sides.length > MOST_DRAWN &&
      folded(
        `Table of ${counted(sides.length, "limit")}`,
        table<BindingLimit>(sides, [
          { header: "Name", cell: ({ name }) => named(name) },
          { header: "Kind", cell: kindName },
          {
            header: "Rows on it",
            numeric: true,
            cell: ({ observed }) => (observed === null ? null : percent(observed)),
          },
          !ownLimits && {
            header: "Limit",
            numeric: true,
            cell: (side) => numeral(locate(fit.model, side)(fit.model)[side.side] ?? 0, 6),
          },
        ]),
      ),
  };
}

/** Reads a side's row from the model under any limits. A bound is a row with one term. */
function locate(model: Model, { kind, name }: Side): (changed: Model) => Constraint {
  const at = (kind === "row" ? model.constraints : model.variables).findIndex((item) => item.name === name);
  return ({ constraints, variables }) =>
    kind === "row" ? constraints[at]! : { ...variables[at]!, coefficients: { [name]: 1 } };
}

/** The level of each side in each row; with `relative`, less that row's limit. */
function stripsFor({ model, observations }: FoundFit, sides: readonly Side[], relative: boolean): Strip[] {
  const readers = sides.map((side) => locate(model, side));
  const levels = sides.map(() => new Float64Array(observations.length));
  observations.forEach(({ values, limits }, k) => {
    const changed = applyLimits(model, limits);
    sides.forEach(({ side }, at) => {
      const row = readers[at]!(changed);
      let level = relative ? -(row[side] ?? Number.NaN) : 0;
      for (const [name, weight] of Object.entries(row.coefficients)) {
        if (weight !== 0) level += weight * (entry(values, name) ?? Number.NaN);
      }
      levels[at]![k] = level;
    });
  });
  return sides.map((side, at) => ({
    name: sideName(side),
    spread: spreadOf(levels[at]!),
    marker: relative ? 0 : (readers[at]!(model)[side.side] ?? 0),
  }));
}

function ownLimits(binding: readonly BindingLimit[]): Body {
  const shares = binding.map((side) => ({ side, share: side.observed! }));
  const bars = shares
    .slice(0, MOST_DRAWN)
    .map(({ side, share }) => ({ name: sideName(side), value: share, text: percent(share) }));
  const chart = barsOf("Share of the rows that fit in which each limit binds", bars);
  return {
    text: markup`<p>${MEANING} ${bars.length > 0 ? "Here that differs from row to row, so the chart shows how often each limit binds, among the rows that fit." : "Here that holds for none."}</p>`,
    figure:
      bars.length > 0 ? { name: "binding", chart, caption: selection(shares.length, "the most frequent") } : undefined,
    after:
      shares.length > MOST_DRAWN &&
      folded(
        `Table of ${counted(shares.length, "binding limit")}`,
        table(shares, [
          { header: "Name", cell: ({ side }) => named(side.name) },
          { header: "Kind", cell: ({ side }) => kindName(side) },
          { header: "Share of rows", numeric: true, cell: ({ share }) => percent(share) },
        ]),
      ),
  };
}
