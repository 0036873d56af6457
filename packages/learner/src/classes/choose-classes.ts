// How many classes held-out rows support.
import type { Clock } from "@quantile-io/core/internal";
import { type ChoiceForecast, forecastOf, negativeLogChance } from "../logit/forecasts.js";
import { tuning } from "../tuning.js";
import { type Candidate, compare, heldOutErrors, type Scored } from "../validation/compare.js";
import type { Fold } from "../validation/folds.js";
import { type Classes, type ClassPanel, membersOf } from "./classes.js";
import { withOneMore } from "./split.js";

/** Gains in log-likelihood at which a round is the last. */
const TOLERANCE = { fold: 0.25, final: 0.002 };

interface Count extends Candidate<ChoiceForecast> {
  fitted(): Promise<Classes>;
}

export interface ClassChoice {
  /** The weights of the logit model in which everyone is alike. */
  readonly start: Float64Array;
  readonly count: number | "auto";
  /** Without the rows that took no alternative. */
  readonly counts: Float64Array;
  readonly folds: readonly Fold[];
  readonly clock: Clock;
}

/** With "auto", it takes the fewest under which held-out rows are about as likely as under any number. The largest comes first. */
export async function chooseClasses(
  panel: ClassPanel,
  choice: ClassChoice,
): Promise<{ classes: Classes; scored: readonly Scored<ChoiceForecast>[] }> {
  const { start, count, counts, folds, clock } = choice;
  const candidates = [countOf(panel, choice, async () => panel.account([panel.classAt(start, 1)], counts))];
  while (candidates.length < (count === "auto" ? tuning.clusters.most : count)) {
    const smaller = candidates.at(-1)!;
    candidates.push(countOf(panel, choice, async () => withOneMore(panel, await smaller.fitted(), counts, clock)));
  }
  const contest = { folds, clock, errorOf: negativeLogChance, blocks: panel.people, counts };
  // One more class may land in a poor local optimum, so the search goes on for as long as there is any gain.
  let last: unknown;
  const isSettled = (best: unknown): boolean => {
    const hasStayed = best === last;
    last = best;
    return hasStayed;
  };
  const { candidate, scored } =
    count === "auto"
      ? (await compare<ChoiceForecast, Count>(candidates, { ...contest, isSettled })).chosen
      : await given(candidates.at(-1)!, contest);
  const found = await panel.fit((await candidate.fitted()).list, counts, TOLERANCE.final, clock);
  const sizes = sizesOf(found);
  const order = [...sizes.keys()].sort((one, other) => sizes[other]! - sizes[one]!);
  const list = order.map((c) => found.list[c]!);
  return { classes: panel.account(list, counts), scored };
}

async function given(candidate: Count, contest: Parameters<typeof heldOutErrors<ChoiceForecast>>[1]) {
  await candidate.fitted();
  return { candidate, scored: await heldOutErrors(candidate, contest) };
}

/** For how many people each class is the likeliest. */
function sizesOf(classes: Classes): number[] {
  const sizes = classes.list.map(() => 0);
  for (const c of membersOf(classes)) sizes[c]!++;
  return sizes;
}

/** A held-out row's class follows from its person's other rows. */
function countOf(panel: ClassPanel, { count, counts: all }: ClassChoice, fit: () => Promise<Classes>): Count {
  const { sets } = panel.problem;
  let whole: Promise<Classes> | undefined;
  return {
    name: "classes",
    fitted: () => (whole ??= fit()),
    async forecast(fold, clock) {
      const start = await this.fitted();
      if (count === "auto" && Math.min(...sizesOf(start)) < tuning.clusters.leastShare * panel.peopleCount) return [];
      const counts = fold.counts.map((own, k) => (all[k]! > 0 ? own : 0));
      const classes = await panel.fit(start.list, counts, TOLERANCE.fold, clock);
      if (clock.stopped) return [];
      const { list, posteriors } = classes;
      const members = membersOf(classes);
      return fold.heldOut.map((k) => {
        const [answer, person] = [panel.answers[k]!, panel.people[k]!];
        let chance = 0;
        for (let c = 0; c < list.length && sets.taken[answer]! >= 0; c++) {
          chance += posteriors[person * list.length + c]! * list[c]!.chances[sets.taken[answer]!]!;
        }
        return forecastOf(sets, answer, list[members[person]!]!.chances, sets.rowStarts[answer]!, chance);
      });
    },
  };
}
