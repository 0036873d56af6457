import type { Figures } from "@quantile-io/core";
import { weightedMedian } from "@quantile-io/core/internal";
import { type Gain, gainOf } from "../validation/compare.js";
import type { Design } from "../validation/folds.js";
import type { Guess } from "./baselines.js";
import type { Match } from "./measures.js";

/** One guess, and how it fared. */
export interface Mark extends Guess, Match {
  /** Without units, from 0 to 1. */
  readonly error: number;
}

export type Measure = (mark: Mark) => number;

/** How the fit, or one baseline, fared on each row. Every summary counts a row as often as the design says. */
export class Marks {
  constructor(
    readonly list: readonly Mark[],
    private readonly design: Design,
  ) {}

  /** Marks of which the measure gives NaN are left out. */
  mean(measure: Measure): number {
    let [sum, total] = [0, 0];
    for (const mark of this.list) {
      const value = measure(mark);
      if (Number.isNaN(value)) continue;
      sum += this.design.counts[mark.row]! * value;
      total += this.design.counts[mark.row]!;
    }
    return sum / total;
  }

  /** The error of a typical row. */
  get medianError(): number {
    const { list, design } = this;
    const counts = list.map(({ row }) => design.counts[row]!);
    return weightedMedian(
      list.map(({ error }) => error),
      counts,
    );
  }

  get meanError(): number {
    return this.mean(({ error }) => error);
  }

  /** By how much a loss is smaller here than there, on the rows that both have. */
  leadOver(others: Marks, loss: Measure): Gain {
    const [own, theirs] = [this, others].map(({ list }) => list.map((mark) => ({ row: mark.row, error: loss(mark) })));
    return gainOf(own!, theirs!, this.design);
  }

  /** The marks for the rows that the others have too. */
  beside(others: Marks): Marks {
    const rows = new Set(others.list.map(({ row }) => row));
    return new Marks(
      this.list.filter(({ row }) => rows.has(row)),
      this.design,
    );
  }

  figures(isChoice: boolean): Figures {
    const rounded = (measure: Measure): number => Number(this.mean(measure).toPrecision(6));
    const [error, logChance] = [
      rounded(({ absolute }) => absolute),
      rounded(({ logChance }) => logChance ?? Number.NaN),
    ];
    const unanswered = this.list.filter(({ decision }) => !decision).length;
    return {
      error: Number.isNaN(error) ? null : error,
      ...(isChoice && { hits: rounded(({ hit }) => hit), overlap: rounded(({ overlap }) => overlap) }),
      ...(Number.isFinite(logChance) && { logChance }),
      ...(unanswered > 0 && { unanswered }),
    };
  }
}
