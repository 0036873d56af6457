import type { Figures } from "@quantile-io/core";
import type { Decision } from "../forward.js";
import { isClear } from "../validation/compare.js";
import type { Baseline, Guess } from "./baselines.js";
import { ErrorScale } from "./error-scale.js";
import { Marks, type Measure } from "./marks.js";
import { areBinary, matchOf } from "./measures.js";
import type { Records } from "./records.js";

export interface Entry extends Omit<Baseline, "guesses"> {
  readonly marks: Marks;
}

/** The name of the baseline whose weights are drawn at random. It needs guesses for only some of the rows. */
export const ARBITRARY = "arbitrary";

/** The fit and the plain baselines, measured on the same rows. The verdict and the score only read it. */
export class Scorecard {
  readonly scale: ErrorScale;
  /** Whether records and predictions are all made of 0 and 1. */
  readonly isChoice: boolean;
  readonly fit: Marks;
  readonly baselines: readonly Entry[];
  /** What "far" means: the decisions of any cost at all, or else those of the arbitrary weights. */
  readonly rivals: Marks;

  /** `rivals` may hold several guesses for one row. Without them, the baseline named "arbitrary" serves. */
  constructor(
    readonly records: Records,
    forecasts: readonly Guess[],
    baselines: readonly Baseline[],
    rivals: readonly Guess[] = baselines.find(({ name }) => name === ARBITRARY)?.guesses ?? [],
  ) {
    const recorded = forecasts.map(({ row }) => records.recordOf(row));
    const decisionsOf = (guesses: readonly Guess[]): Decision[] => guesses.flatMap(({ decision }) => decision ?? []);
    const distinctOf = (guesses: readonly Guess[]): Decision[] => [...new Set(decisionsOf(guesses))];
    this.isChoice = areBinary(recorded) && areBinary(decisionsOf(forecasts));
    const spanning = rivals.length > 0 ? distinctOf(rivals) : recorded;
    this.scale = new ErrorScale(records.size, recorded, spanning, distinctOf(forecasts));
    this.fit = this.marked(forecasts);
    this.rivals = this.marked(rivals);
    this.baselines = baselines
      .filter(({ guesses }) => guesses.some(({ decision }) => decision))
      .map(({ guesses, ...rest }) => ({ ...rest, marks: this.marked(guesses) }));
  }

  baseline(name: string): Marks | undefined {
    return this.baselines.find((entry) => entry.name === name)?.marks;
  }

  /** Whether the choices have several parts, so that one can be partly right. */
  get isPlan(): boolean {
    return this.isChoice && this.fit.mean(({ row }) => this.records.recordOf(row).columns.length) > PARTS;
  }

  /** Whether a mean error in the user's units is fair to all variables and all rows. */
  get hasUnit(): boolean {
    const spans = this.scale.spans.filter((span) => span > 0).sort();
    return (
      this.fit.list.every(({ decision }) => decision) && !(spans.at(-1)! > ALIKE * spans[(spans.length - 1) >> 1]!)
    );
  }

  /** The best first, by the figure that the verdict quotes. */
  ranked(entries: readonly Entry[] = this.baselines): Entry[] {
    const { loss } = this;
    const lossOf = ({ marks }: Entry): number => marks.mean(loss);
    // Arbitrary weights are not one method that someone could use, so they lead only where nothing else is there.
    const isArbitrary = ({ name }: Entry): number => Number(name === ARBITRARY);
    return [...entries].sort((a, b) => isArbitrary(a) - isArbitrary(b) || lossOf(a) - lossOf(b));
  }

  /** The names of the baselines that the best one clearly beats. */
  get clearlyBehind(): string[] {
    const [best, ...others] = this.ranked();
    return others.filter(({ marks }) => isClear(best!.marks.leadOver(marks, this.loss))).map(({ name }) => name);
  }

  private get loss(): Measure {
    if (this.isChoice) return ({ hit, credit }) => -hit - credit;
    // A mean in the user's units would pass over the rows for which a baseline has no decision.
    const isComplete = this.baselines.every(({ marks }) => marks.list.every(({ decision }) => decision));
    return this.hasUnit && isComplete ? ({ absolute }) => absolute : ({ error }) => error;
  }

  /** In the user's units, with the best baseline first. */
  get figures(): { fit: Figures; baselines: Record<string, Figures> } {
    const baselines = this.ranked().map(({ name, marks }) => [name, marks.figures(this.isChoice)]);
    return { fit: this.fit.figures(this.isChoice), baselines: Object.fromEntries(baselines) };
  }

  private marked(guesses: readonly Guess[]): Marks {
    const { records, scale } = this;
    const marks = guesses.map(({ row, decision, logChance }) => {
      const record = records.recordOf(row);
      const { absolute, hit, overlap, credit } = matchOf(record, decision, records.size);
      return { row, decision, logChance, absolute, hit, overlap, credit, error: scale.error(record, decision) };
    });
    return new Marks(marks, records.design);
  }
}

/** A choice among options has one 1. */
const PARTS = 1.5;
/** A variable that spans more than this many times the median would decide a mean in the user's units by itself. */
const ALIKE = 10;
