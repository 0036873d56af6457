import type { FoundFit, Side } from "@quantile-io/core";
import { listed, percent } from "@quantile-io/core/internal";
import { countOf, type LimitsView, limitDescriber } from "@quantile-io/view/internal";
import { listPieces, wrap } from "../terminal/text.js";

const MOST_BOUNDS = 4;
const MOST_TIGHT = 16;

/** The limits that the rows lie on, and then those that only the fit presses against. */
export function summariseBinding(fit: FoundFit, { binding, doubted }: LimitsView, most: number): string {
  const describe = limitDescriber(fit);
  const line = (lead: string, pieces: readonly string[]): string[] =>
    pieces.length === 0 ? [] : [wrap([...lead.split(" "), ...pieces])];
  const shares = (): string[] =>
    described(binding, (limit) => `${describe(limit)} (${percent(limit.observed!)})`, most);
  return [
    ...(fit.faces === "own"
      ? line("Limits that bind, and in what share of the rows that fit:", shares())
      : line("Limits that bind in the rows:", grouped(binding, describe, most))),
    ...doubted.flatMap(({ lead, limits }) => line(lead, described(limits, describe, most >> 1))),
  ].join("\n");
}

/** What is tight on a fit's face, whatever its rows say. */
export function tightLimits(fit: FoundFit): string {
  return wrap(grouped(fit.tight, limitDescriber(fit), MOST_TIGHT), "  ");
}

/** A list in pieces, for which only the items that it shows are described. */
function described<Item>(items: readonly Item[], describe: (item: Item) => string, most: number): string[] {
  return listPieces(
    items.map((item, at) => (at <= most ? describe(item) : "")),
    most,
  );
}

/** Many bounds of one side are counted, and come first so that a long list keeps them. */
function grouped(sides: readonly Side[], describe: (side: Side) => string, most: number): string[] {
  const counted = (["lower", "upper"] as const).flatMap((side) => {
    const names = sides.filter((one) => one.kind === "bound" && one.side === side).map(({ name }) => name);
    const text = `${countOf(names.length, "variable")} at their ${side} bound (${listed(names, 1)})`;
    return names.length > MOST_BOUNDS ? { side, text } : [];
  });
  const rest = sides.filter(({ kind, side }) => kind === "row" || !counted.some((many) => many.side === side));
  const items = [...counted.map(({ text }) => text), ...rest];
  return described(items, (item) => (typeof item === "string" ? item : describe(item)), most);
}
