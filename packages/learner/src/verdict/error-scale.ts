import { extremesOf, select } from "@quantile-io/core/internal";
import { paired } from "../decisions.js";
import type { Decision } from "../forward.js";
import { Columns } from "./columns.js";

/** A variable whose decisions differ by less than this share of its size does not move. */
const STILL = 1e-7;
/** A variable is seldom used where its whole range is this many times that of its middle rows. */
const SELDOM = 5;

/**
 * Measures errors without the user's units: each variable counts as a share of what the records span.
 *
 * A variable that always rests on a limit spans only its own noise, so the span takes in `rivals`, the decisions of other
 * costs within the limits that the records come near. A variable that costs move less than the records scatter counts
 * for that much less, and one that they do not move is left out, since its noise says nothing about any cost.
 */
export class ErrorScale {
  /** In the user's units, or 0 where a variable is left out. */
  readonly spans: Float64Array;
  /** 1 over each variable's span, or less where costs hardly move it. */
  readonly weights: Float64Array;
  /** Whether any variable differs among the decisions. */
  readonly moves: boolean;
  private readonly counted: number;

  constructor(size: number, records: readonly Decision[], rivals: readonly Decision[], predicted: readonly Decision[]) {
    const [recorded, rivalled, own] = [records, rivals, predicted].map((decisions) => new Columns(decisions));
    const [spans, moving] = [new Float64Array(size), new Float64Array(size)];
    for (let j = 0; j < size; j++) {
      const [column, rivalling, predictions] = [recorded!.of(j) ?? ZERO, rivalled!.of(j) ?? ZERO, own!.of(j) ?? ZERO];
      if (column === ZERO && rivalling === ZERO && predictions === ZERO) continue;
      const seen = column.includes(Number.NaN) ? column.filter((value) => !Number.isNaN(value)) : column;
      if (seen.length === 0) continue;
      // The outer tenths of the rows may be wild.
      const tenth = Math.floor(seen.length / 10);
      const [low, high] = [select(seen, tenth), select(seen, seen.length - 1 - tenth)];
      const [least, most] = extremesOf(rivalling);
      const [lowest, highest] = extremesOf([least, most, ...extremesOf(predictions)]);
      const still = STILL * Math.max(-low, high, -lowest, highest);
      moving[j] = highest - lowest > still ? Math.min(1, (highest - lowest) / (high - low)) : 0;
      const [from, to] = withSeldomUse([low, high], seen, predictions);
      const span = Math.max(to, most) - Math.min(from, least);
      spans[j] = span > still ? span : moving[j] ? highest - lowest : 0;
    }
    const mostMoved = moving.reduce((most, share) => Math.max(most, share), 0);
    this.moves = mostMoved > 0;
    this.weights = spans.map((span, j) => (span > 0 ? (this.moves ? moving[j]! / mostMoved : 1) / span : 0));
    this.spans = spans.map((span, j) => (this.weights[j]! > 0 ? span : 0));
    this.counted = this.weights.reduce((count, weight) => count + Number(weight > 0), 0);
  }

  /** The root mean square over the variables: from 0 to 1, which is also the error of having no decision. */
  error(record: Decision, decision: Decision | null): number {
    if (!decision) return 1;
    const { weights } = this;
    const { count, columns, firsts: recorded, seconds: decided } = paired(record, decision);
    let [squares, observed] = [0, this.counted];
    for (let t = 0; t < count; t++) {
      const weight = weights[columns[t]!]!;
      if (weight === 0) continue;
      if (Number.isNaN(recorded[t])) observed--;
      else squares += ((recorded[t]! - decided[t]!) * weight) ** 2;
    }
    return Math.min(1, Math.sqrt(squares / (observed || 1)));
  }
}

const ZERO = Float64Array.of(0);

/**
 * The outer tenths may also be the only rows that use a variable, and the rest then spans only noise. So where four in
 * five of the predictions keep within `middle` too, it widens to what both they and the records reach.
 */
function withSeldomUse(middle: [number, number], records: Float64Array, predicted: Float64Array): [number, number] {
  const [low, high] = middle;
  const beyond = predicted.reduce((count, value) => count + Number(value < low || value > high), 0);
  if (beyond === 0 || beyond > predicted.length / 5) return middle;
  const [[least, most], [lowest, highest]] = [extremesOf(records), extremesOf(predicted)];
  const [from, to] = [Math.min(low, Math.max(least, lowest)), Math.max(high, Math.min(most, highest))];
  return to - from > SELDOM * (high - low) ? [from, to] : middle;
}
