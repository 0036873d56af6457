// Each error follows Student's t, with a scale for each variable. A whole row may instead be an outlier, whose values
// spread as widely as the data. All is in the variables' units.
import { weightedQuantile } from "../linear/weighted-quantile.js";

const FREEDOM = 4;
/** The negative log of the odds that a row is an outlier, before its values are seen. */
const OUTLIER_PENALTY = 2;
/** A scale comes from the size that this share of the errors stay under, which for Student's t is `at` scales. */
const QUANTILE = { share: 0.6, at: 0.94 };
/** A scale keeps at least this share of its last value, so that rows are given up slowly. */
const SLOWEST_FALL = 0.7;
/** No scale is below this share of the usual error of all variables, plus a constant. */
const FLOOR = { share: 0.3, constant: 0.01 };

/** The rows' smoothed optima. */
export type Fitted = (row: number) => Float64Array;

export class Noise {
  readonly scales: Float64Array;
  /** Each row's negative log-likelihood as an outlier. */
  private readonly asOutlier: Float64Array;
  private readonly logScales: Float64Array;

  constructor(
    readonly records: readonly Float64Array[],
    readonly counts: Float64Array,
    private readonly centres: Float64Array,
  ) {
    this.scales = centres.map(() => 1);
    this.logScales = new Float64Array(centres.length);
    this.asOutlier = new Float64Array(records.length);
  }

  /** Estimates the scales again. With `atOnce` they may fall by any amount. */
  update(fitted: Fitted, atOnce = false): void {
    const { records, counts, scales } = this;
    const [errors, weights] = [new Float64Array(records.length), new Float64Array(records.length)];
    const optima = records.map((_, k) => fitted(k));
    const usual = scales.map((_, j) => {
      let seen = 0;
      for (let k = 0; k < records.length; k++) {
        errors[seen] = Math.abs(optima[k]![j]! - records[k]![j]!);
        if (!Number.isNaN(errors[seen])) weights[seen++] = counts[k]!;
      }
      return weightedQuantile(errors.subarray(0, seen), weights.subarray(0, seen), QUANTILE.share);
    });
    const known = usual.filter((error) => !Number.isNaN(error)).sort();
    const floor = FLOOR.share * known[(known.length - 1) >> 1]! + FLOOR.constant;
    for (let j = 0; j < scales.length; j++)
      scales[j] = Math.max(atOnce ? 0 : SLOWEST_FALL * scales[j]!, usual[j]! / QUANTILE.at || 0, floor);

    const wide = scales.map((scale) => Math.max(1, scale));
    const logWide = wide.map(Math.log);
    this.logScales.set(scales.map(Math.log));
    for (const [k, record] of records.entries())
      this.asOutlier[k] = studentLoss(this.centres, record, wide, logWide) + OUTLIER_PENALTY;
  }

  /** The negative log-likelihood of all rows, up to a constant. */
  loss(fitted: Fitted): number {
    const { records, counts, scales, logScales, asOutlier } = this;
    let sum = 0;
    for (let k = 0; k < records.length; k++)
      sum += counts[k]! * eitherLoss(studentLoss(fitted(k), records[k]!, scales, logScales), asOutlier[k]!);
    return sum;
  }

  /** Of any record: its negative log-likelihood as this optimum with noise, and as an outlier. */
  lossesOf(record: Float64Array, optimum: Float64Array): [own: number, asOutlier: number] {
    const wide = this.scales.map((scale) => Math.max(1, scale));
    const asOutlier = studentLoss(this.centres, record, wide, wide.map(Math.log)) + OUTLIER_PENALTY;
    return [studentLoss(optimum, record, this.scales, this.logScales), asOutlier];
  }

  /** The chance that a row is no outlier. */
  belonging(k: number, optimum: Float64Array): number {
    return 1 / (1 + Math.exp(studentLoss(optimum, this.records[k]!, this.scales, this.logScales) - this.asOutlier[k]!));
  }

  /** Writes the weights of a row's squared errors, in the least squares whose gradient is that of the loss. */
  weigh(k: number, optimum: Float64Array, out: Float64Array): void {
    const [record, share] = [this.records[k]!, this.counts[k]! * this.belonging(k, optimum) * (FREEDOM + 1)];
    for (let j = 0; j < record.length; j++) {
      const error = optimum[j]! - record[j]!;
      out[j] = share / (FREEDOM * this.scales[j]! * this.scales[j]! + error * error) || 0;
    }
  }
}

/** The negative log of the sum of two likelihoods. */
export const eitherLoss = (a: number, b: number): number => Math.min(a, b) - Math.log1p(Math.exp(-Math.abs(a - b)));

function studentLoss(middle: Float64Array, record: Float64Array, scales: Float64Array, logs: Float64Array): number {
  let sum = 0;
  // One logarithm serves many factors.
  let product = 1;
  for (let j = 0; j < record.length; j++) {
    if (Number.isNaN(record[j])) continue;
    const error = (middle[j]! - record[j]!) / scales[j]!;
    product *= 1 + (error * error) / FREEDOM;
    sum += logs[j]!;
    if (product < 1e100) continue;
    sum += ((FREEDOM + 1) / 2) * Math.log(product);
    product = 1;
  }
  return sum + ((FREEDOM + 1) / 2) * Math.log(product);
}

/** By how much reweighted least squares overstates the curvature of Student's loss, on average. */
export const OVERSTATED_CURVATURE = (FREEDOM + 3) / (FREEDOM + 1);
