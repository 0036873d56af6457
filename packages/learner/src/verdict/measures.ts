// How far one decision is from one record. Values that were not observed take no part.
import { paired } from "../decisions.js";
import type { Decision } from "../forward.js";

export interface Match {
  /** The mean absolute error, in the user's units. */
  readonly absolute: number;
  /** For decisions of 0s and 1s: 1 where they are the same, and otherwise 0. */
  readonly hit: number;
  /** The share of the record's ones that the decision holds. */
  readonly overlap: number;
  /** The ones that they share, over those of the one that has more, so that a plan of all ones earns little. */
  readonly credit: number;
}

export function matchOf(record: Decision, decision: Decision | null, size: number): Match {
  if (!decision) return { absolute: Number.NaN, hit: 0, overlap: 0, credit: 0 };
  let [sum, observed, recordedOnes, decidedOnes, shared, hit] = [0, size, 0, 0, 0, 1];
  const { count, firsts, seconds } = paired(record, decision);
  for (let t = 0; t < count; t++) {
    const recorded = firsts[t]!;
    const decided = seconds[t]!;
    if (Number.isNaN(recorded)) {
      observed--;
      continue;
    }
    const gap = Math.abs(recorded - decided);
    sum += gap;
    if (gap >= 0.5) hit = 0;
    if (recorded > 0.5) recordedOnes++;
    if (decided > 0.5) decidedOnes++;
    if (recorded > 0.5 && decided > 0.5) shared++;
  }
  return {
    absolute: sum / (observed || 1),
    hit,
    overlap: recordedOnes > 0 ? shared / recordedOnes : hit,
    credit: recordedOnes > 0 ? shared / Math.max(recordedOnes, decidedOnes) : hit,
  };
}

const ROUNDING = 1e-6;
/** A few odd rows do not stop a table from being one of choices. */
const MOSTLY = 0.9;

/** Whether the decisions are made of 0s and 1s, so that a prediction hits or misses. */
export function areBinary(decisions: readonly Decision[]): boolean {
  const isBinary = ({ values }: Decision): boolean =>
    values.every((value) => !(Math.min(Math.abs(value), Math.abs(value - 1)) > ROUNDING));
  return decisions.filter(isBinary).length >= MOSTLY * decisions.length;
}
