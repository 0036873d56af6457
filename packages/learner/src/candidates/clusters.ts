// Mixtures of several costs. Each number of clusters is a candidate, which starts from the one with a cluster fewer.
import type { Clock } from "@quantile-io/core/internal";
import { grown } from "../clusters/growth.js";
import { alone, sorted } from "../clusters/mixture.js";
import { refine } from "../fitting/rounds.js";
import { tuning } from "../tuning.js";
import { type Candidate, compare, type Dependence } from "../validation/compare.js";
import type { Fold } from "../validation/folds.js";
import { Fitted } from "./fitted.js";

const { starts, rounds, most, leastShare } = tuning.clusters;

/** Adds one cluster, on pools of its own, and lets them learn of its optima. */
export async function withOneMore<Case>(smaller: Fitted<Case>, clock: Clock): Promise<Fitted<Case>> {
  const workspace = smaller.workspace.copy();
  const sample = workspace.sample();
  const loss = smaller.loss.forClusters(sample.space);
  const next = await grown({ loss, sample, random: workspace.random, clock }, smaller.mixture, starts);
  return new Fitted(workspace, loss, sorted(await refine(workspace, loss, next, clock, { rounds })));
}

/** A fit's first cost by itself. */
export const firstOf = <Case>({ workspace, loss, mixture }: Fitted<Case>): Fitted<Case> =>
  new Fitted(workspace, loss, alone(mixture.weights[0]!));

export async function withClusters<Case>(one: Fitted<Case>, count: number, clock: Clock): Promise<Fitted<Case>> {
  let fitted = new Fitted(one.workspace, one.loss, one.mixture);
  while (fitted.mixture.weights.length < count) fitted = await withOneMore(fitted, clock);
  return fitted;
}

interface Count<Case> extends Candidate<number> {
  fitted?: Fitted<Case> | undefined;
}

/** The fewest clusters under which held-out rows are about as likely as under any number. */
export async function withBestCount<Case>(
  one: Fitted<Case>,
  contest: Dependence & { readonly folds: readonly Fold[]; readonly clock: Clock },
): Promise<Fitted<Case>> {
  const candidates: Count<Case>[] = [];
  for (let count = 1; count <= most; count++) {
    const smaller = candidates.at(-1);
    let tried = false;
    candidates.push({
      name: `${count} clusters`,
      async forecast({ counts, heldOut }, clock) {
        if (!tried) this.fitted = smaller ? await larger(smaller.fitted!, clock) : firstOf(one);
        tried = true;
        const { fitted } = this;
        const mixture = await fitted?.on(counts, clock);
        if (!fitted || !mixture) return [];
        const logs = fitted.logChances(counts, mixture);
        return heldOut.map((row) => logs[fitted.workspace.placeOf(row)!.row]!);
      },
    });
  }
  const { chosen } = await compare<number, Count<Case>>(candidates, {
    ...contest,
    errorOf: (_, log) => -log,
    isNested: true,
  });
  return chosen.candidate.fitted ?? firstOf(one);
}

/** `undefined` where one more cluster would have too few members. */
async function larger<Case>(smaller: Fitted<Case>, clock: Clock): Promise<Fitted<Case> | undefined> {
  const explainedBy = ({ workspace, mixture }: Fitted<Case>): number => workspace.explained(mixture);
  const { hasChances } = smaller.loss;
  if (!hasChances && explainedBy(smaller) > 1 - leastShare) return undefined;
  const next = await withOneMore(smaller, clock);
  // A vertex within the noise of another takes some of its rows, and explains few new ones.
  if (!hasChances && explainedBy(next) - explainedBy(smaller) < leastShare / 2) return undefined;
  return Math.min(...next.workspace.account(next.loss, next.mixture).memberships) < leastShare ? undefined : next;
}
