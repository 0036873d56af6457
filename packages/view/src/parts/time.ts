// Whether the cost changed with time: when, and how.
import { allWeights, type ByName, entry, type FoundFit, type Observation, type Recency } from "@quantile-io/core";
import { countsOf, percent, weightWord } from "@quantile-io/core/internal";
import { countOf, formatNumber } from "../words/numbers.js";
import { quoted, type Sentence, sentencesOf } from "../words/sentences.js";
import type { Part, Table } from "./part.js";

/** The most changes that a sentence names. */
const MOST_NAMED = 2;
const MOST_LINES = 12;
/** A change below this share of the larger value is not worth a sentence. */
const NOTABLE = 0.1;

export function timePart(fit: FoundFit): Part | undefined {
  const { recency } = fit;
  if (!recency) return undefined;
  const { since, halfLife } = recency;
  const told =
    since !== undefined ? change(fit, recency) : halfLife !== undefined ? fading(fit, recency) : steady(fit, recency);
  return { id: "time", heading: "Over time", ...told };
}

type Told = Omit<Part, "id" | "heading">;

/** A row's time, as the table spelt it. */
export function timeInWords({ timeColumn, recency }: FoundFit, { labels, time }: Observation): string {
  const cell = (timeColumn && entry(labels, timeColumn)?.trim()) ?? formatNumber(time!, 8);
  return recency?.dated || !/^[-+\d]/.test(cell) ? quoted(cell) : `${timeColumn ? quoted(timeColumn) : "time"} ${cell}`;
}

function steady(fit: FoundFit, { chosen }: Recency): Told {
  const alike = "Old rows count as much as recent ones";
  if (!chosen) return { facts: [["Time", `${alike}; no other rule was tested`]] };
  const reason = `No change in the ${weightWord(fit)}s was found, since leaving out or fading old rows does not predict later ones clearly better.`;
  return { sentences: [reason, `${alike}.`] };
}

function fading(fit: FoundFit, recency: Recency): Told {
  const { halfLife, dated, chosen } = recency;
  const age = dated ? daysInWords(halfLife!) : `${formatNumber(halfLife!)} in ${quoted(fit.timeColumn ?? "time")}`;
  const words = `${weightWord(fit)}s`;
  const counts = countsOf(fit) ?? fit.observations.map(() => 1);
  const worth = fit.observations.reduce((sum, { weight = 1 }, k) => sum + counts[k]! / weight, 0);
  return {
    lead: sentencesOf(chosen && `The ${words} move with time, so these are the recent ones.`),
    sentences: sentencesOf(
      `A row counts half as much as one that is newer by ${age}, so the ${countOf(counts.length, "row")} count for about ${formatNumber(worth, 2)} new ones.`,
      chosen ? gainInWords(recency) : "That half-life was given.",
    ),
  };
}

function daysInWords(days: number): string {
  const hours = Number((24 * days).toPrecision(2));
  return days < 1 ? countOf(hours, "hour") : countOf(days, "day");
}

function gainInWords({ gain = 0 }: Recency): Sentence | false {
  return gain >= 0.01 && `On later rows that the fit did not see, that lowered the error by ${percent(gain)}.`;
}

function change(fit: FoundFit, recency: Recency): Told {
  const { observations } = fit;
  const first = observations.find(({ time }) => time === recency.since);
  const when = first ? ` at ${timeInWords(fit, first)}` : "";
  const earlier = observations.filter(({ time }) => time! < recency.since!).length;
  const words = `${weightWord(fit)}s`;
  const { sentences = [], table } =
    (recency.earlier ? howItChanged(fit, recency.earlier) : fit.entropy && howPlansChanged(fit, recency.since!)) ?? {};
  return {
    lead: [`The ${words} changed${when}, and these are the ones since then.`],
    sentences: sentencesOf(
      `The fit rests on the ${countOf(observations.length - earlier, "row")} since the change, and leaves out the ${formatNumber(earlier)} before it.`,
      gainInWords(recency),
      ...sentences,
    ),
    table,
  };
}

interface Move {
  readonly name: string;
  readonly before: number;
  readonly since: number;
}

/** A fixed cost is only one of many with the same effect, so its decision shows a change best. Weights show it themselves. */
function howItChanged(fit: FoundFit, { cost, decision }: NonNullable<Recency["earlier"]>): Told | undefined {
  const decided = !fit.terms && decision && fit.decision ? movesOf(decision, fit.decision).filter(isNotable) : [];
  if (decided.length > 0) {
    const sentence = `Under the model's own limits, the best amount of ${movesInWords(decided)}.`;
    return { sentences: [sentence], table: tableOf(["variable", "best before", "best since"], decided) };
  }
  const weights = fit.entropy ? fit.weights! : allWeights(fit);
  const unit = steadiest(cost, Object.keys(fit.weights ?? {}).length > 0 ? fit.weights! : weights);
  if (unit === undefined) return undefined;
  const moves = movesOf(per(cost, unit), per(weights, unit)).filter(({ name }) => entry(cost, name) !== undefined);
  const notable = moves.filter(isNotable);
  const word = weightWord(fit);
  return {
    sentences: sentencesOf(
      notable.length > 0 && `Where ${quoted(unit)} has the size 1, the ${word} of ${movesInWords(notable)}.`,
    ),
    table: tableOf(["name", `${word} before`, `${word} since`], moves),
  };
}

/** Among many 0s and 1s, a change shows best in how often each variable is taken. */
function howPlansChanged({ model, observations }: FoundFit, since: number): Told {
  const sharesIn = (rows: readonly Observation[]): ByName => {
    const total = rows.reduce((sum, { weight = 1 }) => sum + weight, 0);
    const taken = (name: string): number =>
      rows.reduce((sum, { values, weight = 1 }) => sum + weight * (entry(values, name) ?? 0), 0);
    return Object.fromEntries(model.variables.map(({ name }) => [name, taken(name) / total]));
  };
  const [before, after] = [true, false].map((early) =>
    sharesIn(observations.filter(({ time }) => time! < since === early)),
  );
  const moves = movesOf(before!, after!).slice(0, MOST_LINES);
  return {
    sentences: [`The share of plans that take ${movesInWords(moves, percent)}.`],
    table: {
      header: ["variable", "taken before", "taken since"],
      rows: moves.map((move) => [move.name, percent(move.before), percent(move.since)]),
    },
  };
}

/** The name whose weight is largest on both sides of the change, with one sign. */
function steadiest(before: ByName, since: ByName): string | undefined {
  const sizes = Object.entries(since).map(([name, value]) => ({ name, size: value * (entry(before, name) ?? 0) }));
  return sizes.filter(({ size }) => size > 0).sort((a, b) => b.size - a.size)[0]?.name;
}

function per(weights: ByName, unit: string): ByName {
  return Object.fromEntries(Object.entries(weights).map(([name, value]) => [name, value / Math.abs(weights[unit]!)]));
}

const shareOf = ({ before, since }: Move): number =>
  Math.abs(since - before) / (Math.max(Math.abs(before), Math.abs(since)) || 1);
const isNotable = (move: Move): boolean => shareOf(move) >= NOTABLE;

/** The largest first. */
function movesOf(before: ByName, since: ByName): Move[] {
  return Object.entries(since)
    .map(([name, value]) => ({ name, before: entry(before, name) ?? 0, since: value }))
    .sort((a, b) => Math.abs(b.since - b.before) - Math.abs(a.since - a.before));
}

function movesInWords(moves: readonly Move[], shown = (value: number): string => formatNumber(value, 3)): string {
  const inWords = ({ name, before, since }: Move): string =>
    `${quoted(name)} ${since > before ? "rose" : "fell"} from ${shown(before)} to ${shown(since)}`;
  return moves.slice(0, MOST_NAMED).map(inWords).join(", and that of ");
}

function tableOf(header: Table["header"], moves: readonly Move[]): Table {
  return { header, rows: moves.map(({ name, before, since }) => [name, before, since]) };
}
