import type { Criterion } from "@quantile-io/core";
import { quorumRadius } from "../../problem/problem.js";
import type { Outcome, Run } from "../../problem/run.js";
import { distancesTo, leastCommonRadius } from "../faces/distances.js";
import type { Incumbent, Solution } from "../faces/incumbent.js";
import { Rounds } from "./rounds.js";

/** Work, in multiplications, for choosing among faces of the best size. It completes on small problems. */
const REFINE_WORK = { least: 5e7, most: 3e8 };
const TIE_WORK = 5e7;
/** For a proof that a smaller radius fails, when that of the best radius is out of reach. */
const LOWER_BOUND_WORK = 5e7;
const LOWER_BOUND_STEPS = 6;

export type SearchOutcome = Outcome & { readonly radius?: number | undefined };

/**
 * The largest face that a quorum supports within a radius, and among those the nearest. Without a radius it first
 * finds the smallest one that admits a face of the largest rank.
 */
export async function search(run: Run, radius: number | undefined): Promise<SearchOutcome> {
  const searcher = new Searcher(run);
  await run.untilFailure(() => (radius === undefined ? searcher.leastRadius() : searcher.largestFace(radius)));
  return searcher.outcome;
}

/** Measures a face's radius, which shrinking must beat. `undefined` where the clock stopped it. */
export async function withRadius(run: Run, best: Solution): Promise<Solution | undefined> {
  if (best.radius !== undefined) return best;
  const distances = await run.withOracle((oracle) => distancesTo(run.problem, oracle, best.face, run.clock));
  return distances && { ...best, radius: quorumRadius(run.problem, distances, best.members) };
}

const faceOf = (best: Solution | undefined): Pick<Outcome, "face" | "supporters" | "members"> => ({
  face: best?.face,
  supporters: best?.supporters,
  members: best?.members,
});

class Searcher {
  /** Kept up to date, so that it stands if the solver fails. */
  outcome: SearchOutcome;
  private readonly rounds: Rounds;

  constructor(private readonly run: Run) {
    this.rounds = new Rounds(run);
    this.outcome = { upperBound: run.trivialBound, proved: false };
  }

  async largestFace(radius: number): Promise<void> {
    const { run, rounds } = this;
    const { criterion } = run.settings;
    const { best, proved } = await this.grow(criterion, radius);
    this.outcome = { ...this.outcome, proved };
    if (!best || !proved || run.clock.stopped) return;
    run.report({ phase: "refine" });
    const start = await withRadius(run, best);
    if (!start) return;
    const goal = { kind: "shrink", size: best.value } as const;
    const onChange = this.keepFace;
    const nearest = await rounds.pursue({
      goal,
      criterion,
      radius,
      start,
      work: Math.min(REFINE_WORK.most, Math.max(REFINE_WORK.least, 2 * rounds.work)),
      onChange,
    });
    if (nearest.proved) await this.breakTies(nearest.best!, criterion, best.value);
  }

  async leastRadius(): Promise<void> {
    const { run, rounds } = this;
    const counts = run.settings.criterion === "count";
    const largest = await run.withShare(0.4, () => this.grow("rank", Infinity));
    const first = largest.best && (await withRadius(run, largest.best));
    if (!first) return;

    const size = first.value;
    const onChange = ({ best }: Incumbent): void => {
      this.outcome = { ...this.outcome, ...faceOf(best), radius: best!.radius };
      run.report({ tau: best!.radius! * run.problem.frame.unit });
    };
    const shrink = (start: Solution, work?: number): Promise<Incumbent> =>
      rounds.pursue({
        goal: { kind: "shrink", size },
        criterion: "rank",
        radius: Infinity,
        start,
        work,
        hard: !work && this.outcome.radiusLowerBound! < 0.9 * start.radius!,
        onChange,
      });
    let nearest = await shrink(first, REFINE_WORK.most);
    onChange(nearest);
    if (!nearest.proved) {
      const start = await this.raiseLowerBound(nearest.best!, size);
      nearest = await (counts ? run.withShare(0.7, () => shrink(start)) : shrink(start));
      onChange(nearest);
    }
    const radius = nearest.best!.radius!;
    let proved = largest.proved && nearest.proved;
    if (nearest.proved) this.outcome = { ...this.outcome, radiusLowerBound: radius };
    if (counts) {
      const { face, members } = nearest.best!;
      proved = (await this.grow("count", radius, { face, members, value: face.length })).proved && proved;
    }
    this.outcome = { ...this.outcome, proved };
    if (!proved || counts) return;
    run.report({ phase: "refine", tauLowerBound: radius * run.problem.frame.unit });
    await this.breakTies(nearest.best!, "rank", size);
  }

  private grow(criterion: Criterion, radius: number, start?: Solution): Promise<Incumbent> {
    const { run } = this;
    const onChange = ({ best, bound }: Incumbent): void => {
      // A bound on the rank limits the count only where it is 0.
      const upperBound = criterion === run.settings.criterion || bound === 0 ? bound : run.trivialBound;
      this.outcome = { ...this.outcome, ...faceOf(best), upperBound };
      run.report({ best: best?.value ?? 0, upperBound: bound });
    };
    return this.rounds.pursue({ goal: { kind: "grow" }, criterion, radius, start, onChange });
  }

  private readonly keepFace = ({ best }: Incumbent): void => {
    this.outcome = { ...this.outcome, ...faceOf(best) };
  };

  private async breakTies(start: Solution, criterion: Criterion, size: number): Promise<void> {
    await this.rounds.pursue({
      goal: { kind: "tie", size },
      criterion,
      radius: Infinity,
      start,
      work: TIE_WORK,
      onChange: this.keepFace,
    });
  }

  /** Bisects for the largest radius that a short proof rules out. It may come upon a nearer face instead. */
  private async raiseLowerBound(start: Solution, size: number): Promise<Solution> {
    const { run, rounds } = this;
    const pinned = size === run.problem.dimension && !run.problem.varies;
    let [best, low, high] = [start, pinned ? leastCommonRadius(run.problem) : 0, start.radius!];
    for (let step = 0; step < LOWER_BOUND_STEPS && !run.clock.stopped; step++) {
      const radius = (low + high) / 2;
      const answer = await rounds.pursue({
        goal: { kind: "find", size },
        criterion: "rank",
        radius,
        work: LOWER_BOUND_WORK,
      });
      if (answer.best) best = (await withRadius(run, answer.best)) ?? best;
      if (answer.proved && !answer.best) low = radius;
      else high = Math.min(radius, best.radius!);
    }
    this.outcome = { ...this.outcome, radiusLowerBound: low };
    run.report({ tauLowerBound: low * run.problem.frame.unit });
    return best;
  }
}
