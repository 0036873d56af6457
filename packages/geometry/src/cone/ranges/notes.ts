import { entry, type FoundFit } from "@quantile-io/core";
import { figure, listed, runawayOf, weightWord } from "@quantile-io/core/internal";
import { roundedOutwards } from "./for-reading.js";
import type { CostRange, CostRanges } from "./result.js";

const MOST_TRADES = 3;
const MOST_SETS = 2;

const quoted = (names: readonly string[], most: number): string =>
  listed(
    names.map((name) => `"${name}"`),
    most,
  );

export function notesOn(
  fit: FoundFit,
  { per, basis, kind, ranges, differences, equalities }: Omit<CostRanges, "notes">,
): string[] {
  const word = weightWord(fit);
  const unit = entry(ranges, per);
  const sets = fit.confounded ?? [];
  const open = new Set(sets.flat());
  const isTraded = (name: string): boolean => entry(fit.weights, name) !== undefined && !open.has(name);
  const notes = Object.entries(isTraded(per) ? ranges : {})
    .filter(([name, { rounded }]) => name !== per && rounded && isTraded(name))
    .slice(0, MOST_TRADES)
    .map(([name, range]) => tradeOff(name, roundedOutwards(range), per, Math.sign(unit?.fitted ?? 1), basis));
  if (basis === "none") {
    const remedy = fit.learner?.loss === "margin" ? "; try `loss: quantile`" : "";
    notes.push(`This fit does not say which other ${word}s would do as well${remedy}.`);
  } else if (unit && unit.lowest !== unit.highest && equalities.length === 0) {
    notes.push(`The data does not settle even the sign of "${per}", so few ranges can have an end.`);
  }
  if (basis === "standard-errors") notes.push(...ridgeInWords(fit, { ...ranges, ...differences }));
  if (kind === "exact" && fit.terms?.attributes.length) {
    notes.push(
      "If attributes are rounded or tastes vary, the true weights may lie outside these ranges; `loss: logit` allows for that.",
    );
  }
  if (equalities.length > 0) {
    const which = equalities.length === 1 ? "equality" : "equalities";
    const one = equalities.length === 1 ? `one ${word}` : `one ${word} in each`;
    const remedy = fit.costLimits ? "" : ` Set ${one} to 0 in \`costLimits\` to range the others from it.`;
    notes.push(
      `Adding a multiple of the ${which} ${quoted(equalities, 2)} to the ${word}s changes no decision, so the rows settle only differences between them.${remedy}`,
    );
  }
  const references = new Set(Object.values(differences).map(({ from }) => from));
  if (references.size > 0) {
    const [first, ...others] = sets.filter(([name]) => references.has(name!));
    const features = (fit.terms?.features ?? []).filter((feature) =>
      others.some(([name]) => name!.endsWith(`.${feature}`)),
    );
    const more =
      features.length === others.length ? `the slopes on ${quoted(features, 3)}` : 'the other sets in "confounded"';
    notes.push(
      `Adding one amount to the weights of ${quoted(first!, 4)} changes no decision, so only their differences are given.${others.length > 0 ? ` The same goes for ${more}.` : ""}`,
    );
  }
  const rest = sets.filter(([name]) => !references.has(name!));
  for (const names of rest.slice(0, MOST_SETS)) {
    notes.push(
      names.length === 1
        ? `No decision depends on the ${word} of "${names[0]}", so the data cannot tell it.`
        : `The data cannot tell ${quoted(names, 4)} apart: their ${word}s can change together without changing any decision.`,
    );
  }
  if (rest.length > MOST_SETS) notes.push(`The fit's "confounded" lists all ${sets.length} such sets.`);
  return notes;
}

function ridgeInWords(fit: FoundFit, ranges: Readonly<Record<string, CostRange & { from?: string }>>): string[] {
  const word = weightWord(fit);
  if (fit.runaway) {
    const open = new Set(fit.confounded?.flat());
    const names = Object.entries(ranges).flatMap(([name, { from }]) =>
      (from !== undefined || !open.has(name)) && runawayOf(fit, { name, from }) !== 0 ? name : [],
    );
    const which = names.length > 0 ? `the ${word}s of ${quoted(names, 3)}` : `some ${word}s`;
    const moving = names.length === 1 ? `the ${word} of "${names[0]}" moves` : `${which} move`;
    return [
      `The rows only grow likelier as ${moving} further one way, so they set no end there. The fitted size and the other end rest on a small ridge.`,
    ];
  }
  if (fit.unshrunk)
    return [
      `A ridge shrinks the fitted ${word}s, since that predicts better. The intervals come from the likelihood without it, so a fitted ${word} may lie off their centre.`,
    ];
  return fit.learner?.ridge ? [`A ridge shrinks the fitted ${word}s, and their intervals with them.`] : [];
}

function tradeOff(name: string, range: CostRange, per: string, perSign: number, basis: CostRanges["basis"]): string {
  const sign = Math.sign(range.rounded!);
  const [low, high] = (sign > 0 ? [range.lowest, range.highest] : [range.highest, range.lowest]).map((end) =>
    end === null ? undefined : figure(sign * end, 5),
  );
  const span = low && high ? `${low} to ${high}` : low ? `at least ${low}` : high ? `at most ${high}` : "not settled";
  const within =
    basis === "none" ? "" : ` (${span}${basis === "standard-errors" && low ? ", with 95% confidence" : ""})`;
  const verb = sign === perSign ? "weighs as much as" : "makes up for";
  return `One unit of "${name}" ${verb} ${figure(sign * range.rounded!, 4)} of "${per}"${within}.`;
}
