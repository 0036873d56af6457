import type { SparseVector } from "@quantile-io/core/internal";

/** A bound broken by no more than this holds, and a rate below it is rounding error. */
const TOLERANCE = 1e-9;
/** Pivots after which the tableau is built afresh, before rounding errors add up. */
const REFRESH = 1000;

/**
 * Looks for a point at which some columns, and some rows over them, all lie within their bounds. It is the dual simplex
 * method with no objective, on a dense tableau. A proof asks this tens of thousands of times, a few pivots apart, and
 * one call to a backend takes as long as a hundred of them. Nothing here is verified.
 *
 * Variables 0 to `width` - 1 are the columns, and the rows follow.
 */
export class Tableau {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly values: Float64Array;
  /** Arithmetic done so far, in multiplications. */
  work = 0;
  /** Line i, at `i * width`, gives `basic[i]` as a sum of the `nonbasic` variables. */
  private readonly entries: Float64Array;
  private readonly basic: Int32Array;
  private readonly nonbasic: Int32Array;
  /** Where the lines that a pivot changes begin, and how much of the pivot's line each gains. */
  private readonly lines: Int32Array;
  private readonly rates: Float64Array;
  private pivots = 0;
  /** The line of the basic variable that breaks its bound most, and which way it must go. */
  private line = 0;
  private direction = 0;

  constructor(
    private readonly width: number,
    private readonly rows: readonly SparseVector[],
  ) {
    const count = width + rows.length;
    this.lower = new Float64Array(count);
    this.upper = new Float64Array(count);
    this.values = new Float64Array(count);
    this.entries = new Float64Array(rows.length * width);
    this.basic = new Int32Array(rows.length);
    this.nonbasic = new Int32Array(width);
    this.lines = new Int32Array(rows.length);
    this.rates = new Float64Array(rows.length);
    this.reset();
  }

  /** Starts from the last basis and `values`. A step longer than `stride` is taken to be no more useful than one of that length. */
  solve(stride: number): "found" | "empty" | "stalled" {
    if (this.pivots > REFRESH) this.reset();
    this.start();
    for (let steps = 20 + 4 * this.width; steps > 0; steps--) {
      const excess = this.chooseLine();
      if (excess === 0) return "found";
      const position = this.chooseEntering(excess, stride);
      if (position < 0) return "empty";
      this.pivot(position, excess);
    }
    this.reset();
    return "stalled";
  }

  /** After "empty": writes each row's weight in the contradiction, positive on its lower bound. */
  multipliers(into: Float64Array): void {
    const { width, entries, basic, nonbasic, line, direction } = this;
    into.fill(0);
    if (basic[line]! >= width) into[basic[line]! - width] = direction;
    for (let t = 0; t < width; t++) {
      const rate = entries[line * width + t]!;
      if (nonbasic[t]! >= width && Math.abs(rate) > TOLERANCE) into[nonbasic[t]! - width] = -direction * rate;
    }
  }

  private reset(): void {
    const { width, entries } = this;
    entries.fill(0);
    for (const [i, { columns, values }] of this.rows.entries()) {
      for (let t = 0; t < columns.length; t++) entries[i * width + columns[t]!] = values[t]!;
      this.basic[i] = width + i;
    }
    for (let j = 0; j < width; j++) this.nonbasic[j] = j;
    this.values.fill(0);
    this.pivots = 0;
  }

  /** Moves each nonbasic variable within its bounds, and the basic ones with it. */
  private start(): void {
    const { width, entries, basic, nonbasic, values, lower, upper } = this;
    for (let t = 0; t < width; t++) {
      const at = nonbasic[t]!;
      const step = Math.max(lower[at]!, Math.min(upper[at]!, values[at]!)) - values[at]!;
      if (step === 0) continue;
      values[at]! += step;
      for (let i = 0; i < basic.length; i++) values[basic[i]!]! += step * entries[i * width + t]!;
      this.work += basic.length;
    }
  }

  /** Returns by how much the chosen variable breaks its bound, or 0 where none does. */
  private chooseLine(): number {
    const { basic, values, lower, upper } = this;
    let most = TOLERANCE;
    for (let i = 0; i < basic.length; i++) {
      const at = basic[i]!;
      const below = lower[at]! - values[at]!;
      const above = values[at]! - upper[at]!;
      if (below <= most && above <= most) continue;
      most = Math.max(below, above);
      this.line = i;
      this.direction = below > above ? 1 : -1;
    }
    this.work += 3 * (basic.length + this.width);
    return most > TOLERANCE ? most : 0;
  }

  /** The position of the nonbasic variable that can do most to mend the line; -1 where all together cannot. */
  private chooseEntering(excess: number, stride: number): number {
    const { width, entries, nonbasic, values, lower, upper, line, direction } = this;
    let total = 0;
    let most = 0;
    let position = -1;
    for (let t = 0; t < width; t++) {
      const rate = direction * entries[line * width + t]!;
      const size = Math.abs(rate);
      if (size <= TOLERANCE) continue;
      const at = nonbasic[t]!;
      const room = rate > 0 ? upper[at]! - values[at]! : values[at]! - lower[at]!;
      total += size * room;
      const use = size * Math.min(room, stride);
      if (use > most) {
        most = use;
        position = t;
      }
    }
    return total < excess - TOLERANCE ? -1 : position;
  }

  private pivot(position: number, excess: number): void {
    const { width, entries, basic, nonbasic, values, line, direction, lines, rates } = this;
    const lead = line * width;
    const inverse = 1 / entries[lead + position]!;
    const step = direction * excess * inverse;
    for (let t = 0; t < width; t++) entries[lead + t]! *= -inverse;
    entries[lead + position] = inverse;
    let count = 0;
    for (let i = 0, at = 0; i < basic.length; i++, at += width) {
      const rate = entries[at + position]!;
      if (i === line || rate === 0) continue;
      values[basic[i]!]! += rate * step;
      entries[at + position] = 0;
      lines[count] = at;
      rates[count++] = rate;
    }
    this.eliminate(lead, count);
    const leaving = basic[line]!;
    const entering = nonbasic[position]!;
    values[leaving] = direction > 0 ? this.lower[leaving]! : this.upper[leaving]!;
    values[entering]! += step;
    basic[line] = entering;
    nonbasic[position] = leaving;
    this.pivots++;
    this.work += entries.length;
  }

  /** Changes four lines in each pass, which spares most of the reads of the pivot's line and of the loop's own steps. */
  private eliminate(lead: number, count: number): void {
    const { width, entries, lines, rates } = this;
    let i = 0;
    for (; i + 4 <= count; i += 4) {
      const a = lines[i]!;
      const b = lines[i + 1]!;
      const c = lines[i + 2]!;
      const d = lines[i + 3]!;
      const rateA = rates[i]!;
      const rateB = rates[i + 1]!;
      const rateC = rates[i + 2]!;
      const rateD = rates[i + 3]!;
      for (let t = 0; t < width; t++) {
        const entry = entries[lead + t]!;
        entries[a + t]! += rateA * entry;
        entries[b + t]! += rateB * entry;
        entries[c + t]! += rateC * entry;
        entries[d + t]! += rateD * entry;
      }
    }
    for (; i < count; i++) for (let t = 0; t < width; t++) entries[lines[i]! + t]! += rates[i]! * entries[lead + t]!;
  }
}
