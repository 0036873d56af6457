// Levenberg and Marquardt's method with reweighting, while the barrier's weight falls. A heavy barrier gives a gradient
// to variables that rest on a bound, and a light one leaves the optimum itself.
import { type Clock, median, seededRandom } from "@quantile-io/core/internal";
import { StandardForm, TooLarge } from "../path/standard-form.js";
import { firstLimits, sideOf } from "./first-limits.js";
import { GaussNewton } from "./gauss-newton.js";
import { nearestAllowed } from "./nearest-allowed.js";
import { eitherLoss, type Fitted, Noise } from "./noise.js";
import { Parameters, type Shape } from "./parameters.js";
import { Penalty } from "./penalty.js";
import { barrierOf, Response } from "./response.js";
import { sizesOf } from "./sizes.js";
import { type Estimate, multiplied, type Table } from "./table.js";

export const BARRIER_WEIGHTS = [0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4];
/** In its unit: how far an unknown limit stays from its entry's other one, while the barrier is heavy. */
const ROOM = 0.5;
/** The barrier is heavy down to this weight. For so long, guessed values count as records. */
const HEAVY = 0.01;
const MOST_STEPS = 8;
const MOST_TRIES = 6;
const DAMPING = { first: 1e-2, fall: 5, rise: 6 };
/** A stage ends when a step gains less log-likelihood than this, or than this much times each recorded value's noise. */
const SMALL_GAIN = { total: 0.5, each: 1e-2 };
/** The most numbers that the rows' points and factors may hold, which is 600 MB. */
const MOST_NUMBERS = 7.5e7;

/** One fit under way. Every row of its table counts for more than 0. */
export class Descent {
  readonly parameters: Parameters;
  readonly response: Response;
  readonly noise: Noise;
  readonly penalty: Penalty;
  readonly quadratic: GaussNewton;
  /** The number of recorded values, by their rows' counts. */
  readonly cells: number;
  theta: Float64Array;
  /** Whether the response holds the optima of `theta`. */
  isSolved = false;
  private isWarm = false;
  private barrier = barrierOf(BARRIER_WEIGHTS[0]!);
  private readonly random = seededRandom(0);
  readonly fitted: Fitted = (k) => this.response.rows[k]!.point.z;
  private readonly tried: Fitted = (k) => this.response.rows[k]!.tried.z;

  /** `table` is the `recorded` one with guesses at the variables that were never observed. */
  constructor(
    private readonly recorded: Table,
    readonly table: Table,
    counts: Float64Array,
    shape: Shape,
    firmness: number,
  ) {
    const { rows } = table;
    const { centres, units } = sizesOf(rows, counts);
    const regions = rows.map(({ region }) => region);
    const form = new StandardForm(regions, units);
    const perRow = 2 * (form.factor.length + 6 * form.width) + rows[0]!.amounts.length * form.variables;
    if (rows.length * perRow > MOST_NUMBERS) {
      throw new TooLarge(
        `a curved cost or learned limits can take ${Math.floor(MOST_NUMBERS / perRow)} rows of a model of this size, and there are ${rows.length}`,
        { input: "observations" },
      );
    }
    const standard = (values: Float64Array): Float64Array => values.map((value, j) => value / units[j]!);
    const records = rows.map(({ values }) => standard(values));
    this.parameters = new Parameters(table, counts, { centres, units: form.units }, shape);
    this.response = new Response(table, form, this.parameters, centres);
    this.noise = new Noise(records, counts, standard(centres));
    const seen = (record: Float64Array): number => record.reduce((sum, value) => sum + Number(!Number.isNaN(value)), 0);
    this.cells = recorded.rows.reduce((sum, { values }, k) => sum + counts[k]! * seen(values), 0);

    const { count, starts, limitUnits } = this.parameters;
    const prior = new Float64Array(count).fill(1, starts.scale);
    for (const [u, limit] of firstLimits(table, counts, { centres, units: form.units }).entries())
      prior[starts.limits + u] = limit / limitUnits[u]!;
    this.penalty = new Penalty(this.parameters, prior, table.weightLimits, this.cells, firmness);
    this.quadratic = new GaussNewton(this.response, this.noise, this.penalty);
    this.theta = prior.slice();
  }

  startFrom(estimate: Estimate): void {
    const { prior } = this.penalty;
    const theta = this.parameters.thetaOf(estimate).fill(1, this.parameters.starts.scale);
    this.theta = theta.map((value, at) => (Number.isNaN(value) ? prior[at]! : value));
    this.isWarm = true;
  }

  /** Runs a stage for each weight. Each has an equal share of the time that is left. Tells whether none was cut short. */
  async run(weights: readonly number[], clock: Clock): Promise<boolean> {
    let isWhole = true;
    for (const [stage, weight] of weights.entries()) {
      this.barrier = barrierOf(weight);
      this.penalty.holdFor(weight);
      if (this.isWarm || weight < HEAVY) this.forgetGuesses();
      if (!(await this.response.attempt(this.theta, this.barrier, clock))) return false;
      this.response.accept(this.theta, this.barrier);
      if (this.isWarm && !this.isSolved) this.noise.update(this.fitted, true);
      this.isSolved = true;
      const own = clock.share(Math.min(1, 2 / (weights.length - stage + 1)));
      await this.descend(own);
      isWhole &&= !own.stopped;
    }
    return isWhole;
  }

  /** It meets the weight limits exactly, on the scale that their right sides give. */
  estimateAt(theta: Float64Array): Estimate {
    const { parameters, penalty, table } = this;
    const estimate = parameters.estimateOf(theta);
    if (table.weightLimits.length === 0) return estimate;
    const scale = Math.abs(theta[parameters.starts.scale]!) * penalty.scaleUnit || 1;
    const { weights, ...rest } = multiplied(estimate, 1 / scale);
    const units = weights.map((_, at) => 1 / (scale * parameters.unitOf(at)));
    return { ...rest, weights: nearestAllowed(weights, table.weightLimits, units) };
  }

  /** Whether a record, of any row, is likelier to be an outlier than to be this decision with noise. */
  isOutlier(record: Float64Array, decision: Float64Array): boolean {
    const [own, asOutlier] = this.lossesOf(record, decision);
    return own > asOutlier;
  }

  /** A record's negative log-likelihood, in the table's units, so that those of different descents can be compared. */
  lossOf(record: Float64Array, decision: Float64Array): number {
    const { units } = this.response.form;
    const ofUnits = record.reduce((sum, value, j) => (Number.isNaN(value) ? sum : sum + Math.log(units[j]!)), 0);
    return eitherLoss(...this.lossesOf(record, decision)) + ofUnits;
  }

  /** By how much other parameters raise the rows' loss. `undefined` where the clock stopped it. */
  async riseAt(theta: Float64Array, clock: Clock): Promise<number | undefined> {
    if (!(await this.response.attempt(theta, this.barrier, clock))) return undefined;
    return this.noise.loss(this.tried) - this.noise.loss(this.fitted);
  }

  /** Takes the noise and the quadratic at the present parameters. */
  reweigh(): void {
    this.noise.update(this.fitted);
    this.quadratic.update(this.random);
  }

  forgetGuesses(): void {
    for (const [k, record] of this.noise.records.entries()) {
      const { values } = this.recorded.rows[k]!;
      for (let j = 0; j < values.length; j++) if (Number.isNaN(values[j])) record[j] = Number.NaN;
    }
  }

  private lossesOf(record: Float64Array, decision: Float64Array): [own: number, asOutlier: number] {
    const { units } = this.response.form;
    const standard = (values: Float64Array): Float64Array => values.map((value, j) => value / units[j]!);
    return this.noise.lossesOf(standard(record), standard(decision));
  }

  private async descend(clock: Clock): Promise<void> {
    const { noise, penalty, response, barrier } = this;
    const smallGain = Math.max(SMALL_GAIN.total, SMALL_GAIN.each * median(noise.scales) * this.cells);
    let damping = DAMPING.first;
    for (let steps = 0, gain = Infinity; steps < MOST_STEPS && gain >= smallGain && !clock.stopped; steps++) {
      this.reweigh();
      const before = noise.loss(this.fitted) + penalty.value(this.theta);
      gain = 0;
      for (let tries = 0; tries < MOST_TRIES && !(gain > 0); tries++) {
        const next = this.keptOpen(await this.stepped(damping, clock));
        if (!(await response.attempt(next, barrier, clock))) return;
        gain = before - noise.loss(this.tried) - penalty.value(next);
        damping *= gain > 0 ? 1 / DAMPING.fall : DAMPING.rise;
        if (!(gain > 0)) continue;
        this.theta = next;
        response.accept(next, barrier);
      }
    }
  }

  /**
   * A limit that closes on its entry's other one stops the barrier from blurring a variable that is seldom used, and
   * would never open again. So it keeps some room, which shrinks with the barrier.
   */
  private keptOpen(theta: Float64Array): Float64Array {
    const { starts, limitUnits } = this.parameters;
    const { lower, upper } = this.table.rows[0]!.region;
    for (const [u, places] of this.table.unknowns.entries()) {
      const [at, side] = [starts.limits + u, sideOf(places)];
      if (side === "both") continue;
      const sign = side === "upper" ? 1 : -1;
      const others = places.map(({ entry }) => (sign * (side === "upper" ? lower : upper)[entry]!) / limitUnits[u]!);
      const closed = others.reduce((most, other) => (Number.isNaN(other) ? most : Math.max(most, other)), -Infinity);
      const room = Math.min(ROOM, (sign * this.penalty.prior[at]! - closed) / 2);
      const least = closed + room * Math.min(1, this.barrier.weight / HEAVY);
      if (sign * theta[at]! < least) theta[at] = sign * least;
    }
    return theta;
  }

  /** A step that would break a weight limit is found again with that limit held. */
  private async stepped(damping: number, clock: Clock): Promise<Float64Array> {
    const { theta, penalty, quadratic } = this;
    const ahead: Float64Array[] = [];
    for (let squares = penalty.squares(theta); ; ) {
      const next = (await quadratic.step(theta, squares, damping, clock)).map((change, at) => theta[at]! + change);
      ahead.push(next);
      const more = penalty.squares(theta, ahead);
      if (more.length === squares.length || ahead.length > MOST_TRIES) return next;
      squares = more;
    }
  }
}
