import type { FoundFit, LearnerState } from "@quantile-io/core";
import { costWord, percent } from "@quantile-io/core/internal";
import { countOf, formatNumber, formatTau } from "@quantile-io/view/internal";
import { table } from "../terminal/table.js";
import { wrap } from "../terminal/text.js";
import { tightLimits } from "./binding-limits.js";

const MOST_VARIABLES = 12;

/** What one run of the learner did, and where that leaves it. */
export interface Learning {
  readonly state: LearnerState;
  readonly fit: FoundFit | null;
  /** The table's batches that this run learned, that the state held already, and that Ctrl-C left undone. */
  readonly learned: number;
  readonly skipped: number;
  readonly remaining: number;
}

const batches = (count: number): string => countOf(count, "batch", "batches");

export function summariseLearning({ state, fit, learned, skipped, remaining }: Learning): string {
  const sentences = [`Learned ${batches(learned)}${skipped > 0 ? `, and skipped ${skipped} already learned` : ""}.`];
  if (remaining > 0) sentences.push(`Stopped with ${remaining} to go; run the same command to resume.`);
  if (state.autoTau && state.tau !== null) {
    const origin = state.warmUp ? "so far, and will be fixed after a few more batches" : "from the first batches";
    sentences.push(`Tau is ${formatTau(state.tau)} ${origin}.`);
  }
  if (state.spreads)
    sentences.push("Each variable's error is measured in its own noise, so tau is a multiple of that.");
  if (!fit) return wrap([...sentences, whyNoCone(state)].join(" "));

  const steady = state.batches - state.changedAt;
  sentences.push(
    `The limits below bind together, to within tau, in ${formatNumber(state.support)} of ${batches(state.batches)}.`,
    steady > 0 ? `The last ${batches(steady)} left that list unchanged.` : "The last batch changed that list.",
  );
  return [wrap(sentences.join(" ")), tightLimits(fit), costs(fit)].join("\n\n");
}

function whyNoCone({ batches: count, theta, tight, costLimits }: LearnerState): string {
  if (count === 0) return "No batch counts yet, so there is no cost.";
  const reason =
    tight.length > 0
      ? `Some limits bind throughout, but no one cost explains that ${costLimits ? "within the cost limits" : "under every batch's coefficients"}.`
      : `No limit binds in ${percent(theta, { decimals: 1 })} of the ${batches(count)}, so there is no cost yet.`;
  return `${reason} Start a new state with a larger --tau or a smaller --theta, or use qio fit, which lets each row have its own binding limits.`;
}

function costs(fit: FoundFit): string {
  const word = costWord(fit.model);
  const entries = Object.entries(fit.cost);
  const hidden = Math.max(0, entries.length - MOST_VARIABLES);
  if (hidden > 0) entries.sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
  const rows = entries.slice(0, MOST_VARIABLES);
  return [
    table(["variable", word], rows),
    ...(hidden > 0 ? [`  and ${countOf(hidden, "smaller one")}; --json lists them`] : []),
    "",
    wrap(`The data fixes a cone of ${word}s, and this is a central one. Save it with --out for qio predict.`),
  ].join("\n");
}
