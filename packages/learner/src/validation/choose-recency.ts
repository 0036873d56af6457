// Chooses how much less old rows count, by how well each rule forecasts later rows. The estimator is only asked to fit
// given counts and to forecast given rows, which may be among those that it fitted.
import type { Random } from "@quantile-io/core/internal";
import { inTimeOrder, LEAST_SIDE, likeliestChange } from "./change-point.js";
import { type Candidate, type Contest, compare, gainOf, isClearGain, type Scored } from "./compare.js";
import { type Design, type Fold, foldsOf } from "./folds.js";
import { countsUnder, foldUnder, type RecencyRule, underRule } from "./recency.js";

export interface RecencyContest<Forecast> extends Pick<Contest<Forecast>, "clock" | "errorOf"> {
  readonly random: Random;
  /** Default "auto". With any other, the estimator is not called. */
  readonly halfLife?: number | "auto" | "none" | undefined;
  /** A change stands only where it cuts the earlier rows' error to this share. Anything milder is drift. Default 1. */
  readonly changeShare?: number | undefined;
  /** The folds of the design, where the caller has them already. */
  readonly folds?: readonly Fold[] | undefined;
  /** The estimator's forecasts on those folds, where the caller has them already. */
  readonly plain?: readonly Scored<Forecast>[] | undefined;
}

export interface ChosenRecency<Forecast> {
  readonly rule: RecencyRule;
  /** Whether rules were compared on later rows, with time for all of them. */
  readonly tested: boolean;
  /** The rows that still take part. It differs from the design given only after a change. */
  readonly design: Design;
  /** What each row counts for in the final fit. */
  readonly counts: Float64Array;
  /** With the rule applied, for any further choice and for the verdict. */
  readonly folds: readonly Fold[];
  /** The estimator's forecasts on `folds`, where they were made on the way. */
  readonly scored?: readonly Scored<Forecast>[] | undefined;
  /** Where a rule was chosen: the mean error on later rows under it, and where all rows count alike. */
  readonly errors?: { readonly recent: number; readonly all: number } | undefined;
}

interface Tried<Forecast> {
  readonly rule: RecencyRule;
  readonly scored: readonly Scored<Forecast>[];
}

type TimedDesign = Design & { readonly times: Float64Array };

const NONE: RecencyRule = { kind: "none" };
/** A half-life is the age of such a share of the rows. The search starts at the second, and goes on while it gains. */
const HALF_LIFE_SHARES = [1 / 3, 1 / 8, 1 / 24, 1 / 72];
/** The fewest rows within one half-life. */
const LEAST_RECENT = 3;
/** In standard errors. It is more than `compare` asks, because the rows that test a change also helped to place it. */
const CLEAR_CHANGE = 3;

export async function chooseRecency<Forecast>(
  estimator: Candidate<Forecast>,
  design: Design,
  contest: RecencyContest<Forecast>,
): Promise<ChosenRecency<Forecast>> {
  const { times, counts } = design;
  const { halfLife = "auto", random, plain, folds = foldsOf(design, random) } = contest;
  const unchanged = { rule: NONE, tested: false, design, counts, folds, scored: plain };
  if (!times || halfLife === "none") return unchanged;
  const under = (rule: RecencyRule): ChosenRecency<Forecast> => {
    const weighted = countsUnder(rule, counts, times);
    if (rule.kind !== "change")
      return {
        rule,
        tested: false,
        design,
        counts: weighted,
        folds: folds.map((fold) => foldUnder(rule, fold, times)),
      };
    const since = { ...design, counts: weighted };
    return { rule, tested: false, design: since, counts: weighted, folds: foldsOf(since, random) };
  };
  if (halfLife !== "auto") return under({ kind: "half-life", halfLife });
  if (folds.length === 0 || !folds.every((fold) => looksForward(fold, times))) return unchanged;

  const trials = new RecencyTrials(estimator, { ...design, times }, { ...contest, folds });
  const none = await trials.of(NONE);
  const change = await trials.change();
  const fading = await trials.halfLife(none);
  const chosen = change && !(fading && isClearGain(fading.scored, change.scored, design)) ? change : fading;
  if (!chosen) return { ...unchanged, tested: !contest.clock.stopped, scored: none.scored };
  return {
    ...under(chosen.rule),
    tested: true,
    ...(chosen === fading && { scored: chosen.scored }),
    errors: trials.meanErrors(chosen, chosen === change ? change.all : none),
  };
}

function looksForward({ counts, heldOut }: Fold, times: Float64Array): boolean {
  const first = heldOut.reduce((least, k) => Math.min(least, times[k]!), Infinity);
  return counts.every((count, k) => count === 0 || times[k]! < first);
}

/** Tries rules on the folds. A fold that a rule leaves as it is gets fitted only once. */
class RecencyTrials<Forecast> {
  private readonly contest: RecencyContest<Forecast> & Contest<Forecast>;
  private readonly known = new Map<Fold, readonly Forecast[]>();
  private readonly rows: readonly number[];

  constructor(
    private readonly estimator: Candidate<Forecast>,
    private readonly design: TimedDesign,
    contest: RecencyContest<Forecast> & Contest<Forecast>,
  ) {
    const { clock, errorOf, random, folds, plain, changeShare } = contest;
    this.contest = { clock, errorOf, random, folds, changeShare, blocks: design.blocks, counts: design.counts };
    this.rows = inTimeOrder(design.counts, design.times);
    for (const [at, fold] of folds.entries()) {
      const forecasts = (plain ?? []).filter((one) => one.fold === at).map(({ forecast }) => forecast);
      if (forecasts.length > 0) this.known.set(fold, forecasts);
    }
  }

  async of(rule: RecencyRule, folds = this.contest.folds): Promise<Tried<Forecast>> {
    const remembering: Candidate<Forecast> = {
      name: this.estimator.name,
      forecast: async (fold, clock) => {
        if (!this.known.has(fold)) this.known.set(fold, await this.estimator.forecast(fold, clock));
        return this.known.get(fold)!;
      },
    };
    const candidate = underRule(rule, remembering, this.design.times);
    const { chosen } = await compare<Forecast, typeof candidate>([candidate], { ...this.contest, folds });
    return { rule, scored: chosen.scored };
  }

  /** The best half-life, where it clearly beats none. */
  async halfLife(none: Tried<Forecast>): Promise<Tried<Forecast> | undefined> {
    const [longer, first, ...shorter] = HALF_LIFE_SHARES.map((share) => this.ageOf(share));
    let best = none;
    const gains = async (halfLife: number | undefined): Promise<boolean> => {
      if (!halfLife || this.contest.clock.stopped) return false;
      const tried = await this.of({ kind: "half-life", halfLife });
      if (!this.isBetter(tried, best, 0)) return false;
      best = tried;
      return true;
    };
    if (!(await gains(first ?? longer))) return undefined;
    const start = best;
    for (const halfLife of shorter) if (!(await gains(halfLife))) break;
    if (best === start && first) await gains(longer);
    return isClearGain(best.scored, none.scored, this.contest) ? best : undefined;
  }

  /**
   * A change stands where the rows since it forecast later rows clearly better than the rows before it do, and no worse
   * than all rows together. A robust fit of all rows may follow the new cost already, so it need not be beaten.
   */
  async change(): Promise<(Tried<Forecast> & { readonly all: Tried<Forecast> }) | undefined> {
    const { counts, times } = this.design;
    const since = await likeliestChange(this.estimator, this.design, this.contest, this.contest.random);
    if (since === undefined) return undefined;
    const folds = this.foldsAfter(since);
    const recent = await this.of({ kind: "change", since }, folds);
    const all = await this.of(NONE, folds);
    if (this.isBetter(all, recent, 1)) return undefined;
    const before = counts.map((count, k) => (times[k]! < since ? count : 0));
    const old = await this.of(NONE, [{ counts: before, heldOut: recent.scored.map(({ row }) => row) }]);
    const errors = this.meanErrors(recent, old);
    const isLarge = errors.recent <= (this.contest.changeShare ?? 1) * errors.all;
    return isLarge && this.isBetter(recent, old, CLEAR_CHANGE) ? { ...recent, all } : undefined;
  }

  isBetter(one: Tried<Forecast>, other: Tried<Forecast>, standardErrors: number): boolean {
    const { mean, standardError } = gainOf(one.scored, other.scored, this.contest);
    return mean > standardErrors * standardError;
  }

  meanErrors({ scored }: Tried<Forecast>, all: Tried<Forecast>): { recent: number; all: number } {
    const { counts } = this.design;
    const total = scored.reduce((sum, { row }) => sum + counts[row]!, 0);
    const recent = scored.reduce((sum, { row, error }) => sum + counts[row]! * error, 0) / total;
    return { recent, all: recent + gainOf(scored, all.scored, this.contest).mean };
  }

  /** The folds that fit some rows since a change. For a change too recent for any, one that fits the first half of those. */
  private foldsAfter(since: number): readonly Fold[] {
    const { counts, times } = this.design;
    const later = this.rows.filter((k) => times[k]! >= since);
    const folds = this.contest.folds.filter((fold) => later.filter((k) => fold.counts[k]! > 0).length >= LEAST_SIDE);
    if (folds.length > 0) return folds;
    const middle = times[later[Math.min(later.length >> 1, 2 * LEAST_SIDE)]!]!;
    const heldOut = later.filter((k) => times[k]! >= middle);
    return middle > since ? [{ counts: counts.map((count, k) => (times[k]! < middle ? count : 0)), heldOut }] : [];
  }

  /** To two digits, the time that the latest such share of the rows spans. */
  private ageOf(share: number): number | undefined {
    const recent = Math.round(share * this.rows.length);
    if (recent < LEAST_RECENT) return undefined;
    const { times } = this.design;
    return Number((times[this.rows.at(-1)!]! - times[this.rows.at(-1 - recent)!]!).toPrecision(2)) || undefined;
  }
}
