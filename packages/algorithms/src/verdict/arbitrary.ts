// The decisions of costs that are drawn at random, which show how large an error is.

import type { FoundFit } from "@quantile-io/core";
import {
  type Clock,
  denseOf,
  evenSample,
  normal,
  type Random,
  reachOf,
  signOf,
  sparseOf,
} from "@quantile-io/core/internal";
import type { Instance } from "@quantile-io/geometry/internal";
import { type Decision, type Guess, withinLimits } from "@quantile-io/learner/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";
import { weightRows } from "../problem/weight-rows.js";
import { arbitraryCost } from "./arbitrary-cost.js";
import { affordable, effort } from "./effort.js";
import { Horizon } from "./horizon.js";
import type { OtherCosts } from "./other-costs.js";
import type { ModelRecords } from "./records.js";

/** The error of one arbitrary cost is a steady mean over this many, and each solve takes about as long as the fit. */
const MANY_VARIABLES = 20_000;
/** Where one decision serves all rows, it is held against this many. */
const ROWS_FOR_EACH_COST = 40;
/** So many times the draws are made where they give no optimum, or only the fit's own. */
const PATIENCE = 4;
const HORIZON_ROWS = { least: 12, most: 100, terms: 4e5 };
const ROWS_FOR_SIZES = 12;

export class Arbitrary {
  private readonly instanceAt: (row: number) => Instance;
  private readonly reach: Float64Array;
  private readonly isAlike: boolean;
  private readonly count: number;

  /** The costs are tried on the rows of `forecasts`. Choices of 0 or 1 have no limit that is out of sight. */
  constructor(
    private readonly fit: FoundFit,
    private readonly records: ModelRecords,
    private readonly others: OtherCosts,
    private readonly forecasts: readonly Guess[],
    isChoice: boolean,
  ) {
    const { model } = fit;
    const rows = evenSample(forecasts, affordable(model, HORIZON_ROWS)).map(({ row }) => row);
    const stated = others.under(undefined);
    const points = rows.map((row) => others.pointOf(records.recordOf(row)));
    const horizon = isChoice ? undefined : new Horizon(stated, points, others.units);
    const within = (instance: Instance): Instance => horizon?.within(instance) ?? instance;
    const usual = within(stated);
    this.instanceAt = (row) => (records.rows[row]!.limits ? within(others.under(records.rows[row]!.limits)) : usual);
    this.reach = reachOf(
      horizon?.modelWithin(model) ?? model,
      rows.map((row) => records.rows[row]!),
    );
    const limitsIn = (row: number): string => JSON.stringify(records.rows[row]!.limits);
    this.isAlike = !fit.terms && forecasts.every(({ row }) => limitsIn(row) === limitsIn(forecasts[0]!.row));
    const budget = fit.integer ? effort.integerCosts : this.isAlike ? effort.sharedCosts : effort.costs;
    this.count = model.variables.length > MANY_VARIABLES ? 1 : affordable(model, budget);
  }

  /** The decisions of any costs at all. */
  anyCosts(random: Random, clock: Clock): Promise<Guess[]> {
    return this.draw((at) => arbitraryCost(at, this.reach, this.others.units, random), clock);
  }

  /** Whether the fit had less to choose from than any cost at all. */
  get isNarrower(): boolean {
    return this.fit.terms !== undefined || this.fit.costLimits !== undefined;
  }

  /** The decisions of weights from the fit's own terms, within its cost limits. */
  async allowedWeights(random: Random, clock: Clock): Promise<Guess[]> {
    const { fit, records, reach, others } = this;
    const map = new CostMap(fit.model, fit.terms);
    const sign = signOf(fit.model);
    const [fitted, sizes, limits] = [
      map.listed(fit),
      this.sizesOf(map, random),
      weightRows(fit.costLimits ?? [], map.names),
    ];
    const length =
      Math.sqrt(fitted.reduce((sum, weight, j) => sum + (weight * sizes[j]!) ** 2, 0) / fitted.length) || 1;
    const costOf = (weights: Float64Array, row: number): Float64Array | undefined => {
      const allowed = withinLimits(weights, sizes, limits);
      return allowed && map.cost(map.termsOf(records.rows[row]!), allowed).map((value) => sign * value);
    };
    const drawn = (at: Instance): Float64Array =>
      map.isPlain
        ? arbitraryCost(at, reach, others.units, random).map((value) => sign * length * value)
        : sizes.map((size) => (length * normal(random)) / size);
    const guesses = await this.draw((at, row) => costOf(drawn(at), row), clock);
    if (guesses.length > 0) return guesses;
    // Weights of any sign may nearly all be unbounded, as where a road can have a negative cost.
    const signed = (weight: number, j: number): number => Math.sign(fitted[j]!) * Math.abs(weight);
    return this.draw((at, row) => costOf(drawn(at).map(signed), row), clock);
  }

  private async draw(costOf: (at: Instance, row: number) => Float64Array | undefined, clock: Clock): Promise<Guess[]> {
    const { forecasts, others, count, reach } = this;
    const guesses: Guess[] = [];
    const differ = (one: Decision, other: Decision | null): boolean => {
      const [these, those] = [one, other ?? one].map((decision) => denseOf(decision, others.size));
      return !other || these!.some((value, j) => Math.abs(value - those![j]!) > 1e-6 * reach[j]!);
    };
    for (let draw = 0, found = 0, differs = false; draw < PATIENCE * count && !(differs && found >= count); draw++) {
      const { row, decision: own } = forecasts[draw % forecasts.length]!;
      const at = this.instanceAt(row);
      const cost = costOf(at, row);
      const answer = cost && (await others.answer({ at, cost }, clock));
      if (answer?.status !== "optimal") continue;
      const { decision } = answer;
      const rows = this.isAlike ? forecasts.slice(0, ROWS_FOR_EACH_COST) : [{ row }];
      guesses.push(...rows.map(({ row }) => ({ row, decision })));
      differs ||= differ(decision, own);
      found++;
    }
    return guesses;
  }

  /** By weight, how much the amount that it multiplies differs between decisions. */
  private sizesOf(map: CostMap, random: Random): Float64Array {
    const squares = new Float64Array(map.names.length);
    for (let k = 0; k < ROWS_FOR_SIZES; k++) {
      const row = this.records.rows[this.forecasts[k % this.forecasts.length]!.row]!;
      const step = sparseOf(this.reach.map((unit) => (random() < 0.5 ? unit : -unit)));
      const { columns, values } = map.transposed(map.termsOf(row), step);
      for (let t = 0; t < columns.length; t++) squares[columns[t]!]! += values[t]! ** 2 / ROWS_FOR_SIZES;
    }
    return squares.map((square) => Math.sqrt(square) || 1);
  }
}
