import { paired } from "../decisions.js";
import type { Decision, NoisyRecord } from "../forward.js";
import type { Example } from "../task.js";
import { tuning } from "../tuning.js";

const { freedom, least } = tuning.noise;

/** The density of Student's t at z standard deviations is a power of this. */
export const kernelOf = (z: number): number => 1 + (z * z) / freedom;

/** The negative log-likelihood of some errors, beside that of none, from the product of their kernels. */
export const misfitOfKernel = (kernel: number): number => ((freedom + 1) / 2) * Math.log(kernel);

export const misfitOf = (z: number): number => misfitOfKernel(kernelOf(z));

/** Each variable's error has the standard deviation `constant + proportional × |value|`. */
export class Noise {
  readonly isExact: boolean;
  /** How many variables have an error where they are recorded as 0. */
  private readonly noisyAtZero: number;
  /** What the largest of a row's errors reaches by chance, in standard deviations and with a wide margin. */
  private readonly widest: number;

  constructor(
    readonly constant: Float64Array,
    readonly proportional: Float64Array,
  ) {
    this.isExact = constant.every((part, j) => part + proportional[j]! === 0);
    this.noisyAtZero = constant.filter((part) => part > least).length;
    this.widest = 3 + Math.sqrt(2 * Math.log(1 + constant.length));
  }

  static uniform(sizes: Float64Array, constant: number, proportional: number): Noise {
    return new Noise(
      sizes.map((size) => size * constant),
      sizes.map(() => proportional),
    );
  }

  /** The standard deviation of one recorded value. NaN where it was not observed. */
  at(column: number, recorded: number, allowance = 1): number {
    return least + allowance * (this.constant[column]! + this.proportional[column]! * Math.abs(recorded));
  }

  /** The standard deviation of each of an example's values. */
  of({ record: { columns, values }, allowance = 1 }: Example): Float64Array {
    const errors = new Float64Array(this.constant.length);
    for (let j = 0; j < errors.length; j++) errors[j] = least + allowance * this.constant[j]!;
    for (let t = 0; t < columns.length; t++) errors[columns[t]!] = this.at(columns[t]!, values[t]!, allowance);
    return errors;
  }

  /** An example as a `Forward` is asked about it. Its errors take room for every variable, so they wait until they are read. */
  recordOf<Case>(example: Example<Case>): NoisyRecord<Case> {
    let errors: Float64Array | undefined;
    const errorsOf = (): Float64Array => (errors ??= this.of(example));
    return {
      at: example.at,
      record: example.record,
      get errors() {
        return errorsOf();
      },
    };
  }

  /** The negative log-likelihood of an example, were this the decision behind it. */
  misfit({ record, allowance }: Example, decision: Decision): number {
    let misfit = 0;
    const { count, columns, firsts: recorded, seconds: decided } = paired(record, decision);
    for (let t = 0; t < count; t++) {
      if (decided[t] !== recorded[t])
        misfit += misfitOf((decided[t]! - recorded[t]!) / this.at(columns[t]!, recorded[t]!, allowance)) || 0;
    }
    return misfit;
  }

  /** A decision with a larger misfit than this is not what the example is a noisy copy of. */
  mostMisfit({ record: { columns, values }, allowance = 1 }: Example): number {
    let noisy = allowance > 0 ? this.noisyAtZero : 0;
    for (let t = 0; t < columns.length && allowance > 0 && !this.isExact; t++) {
      const j = columns[t]!;
      noisy += Number(this.at(j, values[t]!) > 2 * least) - Number(this.constant[j]! > least);
    }
    // Each noisy value adds about two thirds to a misfit, give or take as much.
    return noisy + 4 * Math.sqrt(noisy) + 8;
  }

  /** The largest error of any observed value, in standard deviations. */
  deviation({ record, allowance }: Example, decision: Decision): number {
    let most = 0;
    const { count, columns, firsts: recorded, seconds: decided } = paired(record, decision);
    for (let t = 0; t < count; t++)
      most = Math.max(most, Math.abs(decided[t]! - recorded[t]!) / this.at(columns[t]!, recorded[t]!, allowance) || 0);
    return most;
  }

  /** The one test of whether a row fits a decision. */
  explains(deviation: number): boolean {
    return deviation <= this.widest;
  }
}
