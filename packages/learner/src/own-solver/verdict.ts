import type { Quality, StopReason } from "@quantile-io/core";
import { type Clock, normal, type Random, shuffle } from "@quantile-io/core/internal";
import type { Decision } from "../forward.js";
import type { Learned } from "../learned.js";
import { tuning } from "../tuning.js";
import { type Baseline, costBaseline, rowBaselines } from "../verdict/baselines.js";
import type { HeldOut } from "../verdict/held-out.js";
import { judge, unchecked } from "../verdict/judge.js";
import { ARBITRARY, Scorecard } from "../verdict/scorecard.js";
import type { OwnProblem } from "./problem.js";

/** So many rows are solved with arbitrary weights, and so many attributes are each tried alone. */
const MOST = { arbitrary: 120, alone: 8 };
/** The share of the other weights that stays beside one attribute alone, so that ties fall as the fit would have them. */
const TIE_BREAK = 1e-6;

export interface Judging {
  readonly nonnegative: boolean;
  readonly stopped: StopReason | undefined;
  readonly random: Random;
  readonly clock: Clock;
}

/** Where no observation could be held out, the verdict rests on those that the fit saw. */
export async function judgeWeights(learned: Learned<number>, problem: OwnProblem, judging: Judging): Promise<Quality> {
  const { nonnegative, stopped, random, clock } = judging;
  const { map, terms, firsts, design } = problem;
  const { workspace, mixture, heldOut } = learned;
  const { forward, costs } = workspace.pools.task;
  const { scales } = workspace.sample().space;
  const fitted = mixture.weights[0]!;
  const solved = (name: string, rows: readonly number[], weightsOf: () => Float64Array): Promise<Baseline> =>
    costBaseline(name, forward, rows, (row) => ({ at: firsts[row]!, cost: costs.of(terms[row]!, weightsOf()) }), clock);
  const seen = async (): Promise<HeldOut<Decision>> => {
    const counted = [...design.counts.keys()].filter((row) => design.counts[row]! > 0);
    const rows = shuffle(counted, random).slice(0, tuning.choosing.solved.cheap);
    const { guesses } = await solved("fit", rows, () => fitted);
    return {
      folds: [{ counts: design.counts, heldOut: rows }],
      forecasts: guesses.map((guess) => ({ ...guess, fold: 0 })),
    };
  };
  const unseen = heldOut.forecasts.length > 0;
  const { folds, forecasts } = unseen ? heldOut : await seen();
  const rows = forecasts.map(({ row }) => row);

  // An arbitrary weight has the fitted one's sign where attributes are all there is, since anyone knows that length is bad.
  const signOf = (j: number): number =>
    Math.sign(nonnegative ? 1 : j < map.starts.constants && fitted.length > 1 ? fitted[j]! : normal(random));
  const arbitrary = await solved(ARBITRARY, rows.slice(0, MOST.arbitrary), () =>
    scales.map((scale, j) => (signOf(j) * Math.abs(normal(random))) / scale),
  );
  if (arbitrary.guesses.length === 0) return unchecked(stopped);
  const records = { size: forward.size, design, recordOf: (row: number) => problem.records[row]! };
  const baselines = [arbitrary, ...rowBaselines(records, folds, forecasts)];
  for (let a = 0; a < Math.min(map.starts.constants, MOST.alone) && fitted.length > 1; a++) {
    const alone = fitted.map(
      (weight, j) =>
        (j === a ? weight : 0) +
        (TIE_BREAK * (j === a ? 0 : Math.sign(weight) * Math.abs(fitted[a]! * scales[a]!))) / scales[j]!,
    );
    baselines.push(await solved(`only:${map.names[a]}`, rows, () => alone));
  }
  const quality = await judge(new Scorecard(records, forecasts, baselines), {
    unseen,
    stopped,
    weights: map.names.length,
    secondCluster: heldOut.secondCluster,
    varies: map.varies || firsts.some((first) => first !== 0),
    costVaries: map.varies,
    explained: workspace.explained(mixture),
  });
  return { ...quality, reasons: quality.reasons.map(withoutOtherOptions) };
}

/** Drops the sentences that advise an option which only `fit` has. */
const withoutOtherOptions = (reason: string): string =>
  reason
    .split(/(?<=\.) /)
    .filter((sentence) => !/`(?!timeLimit`)\w[^`]*`/.test(sentence))
    .join(" ");
