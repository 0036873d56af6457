import type { BindingLimit } from "@quantile-io/algorithms";
import type { FoundFit, Range, Side } from "@quantile-io/core";
import { countOf, formatNumber, formatShare } from "../terminal/numbers.js";
import { listOf, listPieces, wrap } from "../terminal/text.js";

const MOST_BOUNDS = 4;
const MOST_TIGHT = 16;

/** The limits that the rows lie on, apart from those that only the fit presses against. */
export function summariseBinding(fit: FoundFit, limits: readonly BindingLimit[], most: number): string {
  const describe = describer(fit);
  const line = (lead: string, pieces: readonly string[]): string[] =>
    pieces.length === 0 ? [] : [wrap([...lead.split(" "), ...pieces])];
  const confirmed = limits.filter((limit) => limit.confirmed);
  const shares = confirmed
    .toSorted((a, b) => b.observed! - a.observed!)
    .map((limit) => `${describe(limit)} (${formatShare(limit.observed!, { decimals: 0 })})`);
  const unconfirmed = limits.filter(({ confirmed, observed }) => !confirmed && observed !== null);
  const unseen = limits.filter(({ observed }) => observed === null);
  return [
    ...(fit.faces === "own"
      ? line("Limits that bind, and in what share of the rows that fit:", listPieces(shares, most))
      : line("Limits that bind in the rows:", listPieces(grouped(confirmed, describe), most))),
    ...line(
      "The fit presses against limits that the rows do not lie on:",
      listPieces(unconfirmed.map(describe), most >> 1),
    ),
    ...line("It also presses against limits on unobserved values:", listPieces(unseen.map(describe), most >> 1)),
  ].join("\n");
}

/** What is tight on a fit's face, whatever its rows say. */
export function tightLimits(fit: FoundFit): string {
  return wrap(listPieces(grouped(fit.tight, describer(fit)), MOST_TIGHT), "  ");
}

/** Many bounds of one side are counted, and come first so that a long list keeps them. */
function grouped(sides: readonly Side[], describe: (side: Side) => string): string[] {
  const counted = (["lower", "upper"] as const).flatMap((side) => {
    const names = sides.filter((one) => one.kind === "bound" && one.side === side).map(({ name }) => name);
    const text = `${countOf(names.length, "variable")} at their ${side} bound (${listOf(names, 1)})`;
    return names.length > MOST_BOUNDS ? { side, text } : [];
  });
  const rest = sides.filter(({ kind, side }) => kind === "row" || !counted.some((many) => many.side === side));
  return [...counted.map(({ text }) => text), ...rest.map(describe)];
}

/** Such as "oven <= 420", or "oven at its upper limit" where the rows bring their own. */
function describer({ model, observations }: FoundFit): (side: Side) => string {
  const ranges: Record<Side["kind"], ReadonlyMap<string, Range>> = {
    row: new Map(model.constraints.map((row) => [row.name, row])),
    bound: new Map(model.variables.map((variable) => [variable.name, variable])),
  };
  const varying = new Set<string>();
  for (const { limits } of observations) for (const key in limits) varying.add(key);
  return ({ kind, name, side }) => {
    const limit = ranges[kind].get(name)?.[side] ?? null;
    if (limit === null || varying.has(name) || varying.has(`${kind}:${name}`)) return `${name} at its ${side} limit`;
    return `${name} ${side === "lower" ? ">=" : "<="} ${formatNumber(limit, 6)}`;
  };
}
