// A curved cost's decisions under new conditions, each confirmed by the backend and given an interval.

import { type ByName, type Conditions, type CurvedCost, entry, type FoundFit, type Model } from "@quantile-io/core";
import { byVariable, type Clock, significant, signOf, vectorOf } from "@quantile-io/core/internal";
import type { CostMap } from "@quantile-io/learner/internal/terms";
import {
  type Place,
  Quadratic,
  QuadraticSolver,
  type Region,
  regionsOf,
  withLimits,
} from "@quantile-io/smooth/internal/optimum";
import type { Solver } from "@quantile-io/solver";
import { roughly } from "../../document/ranges.js";
import type { Interval, Prediction, Spread } from "../prediction.js";
import { Confirmer } from "./confirmed.js";

export type CurvedSource = Pick<
  CurvedCost,
  "cost" | "curvature" | "sizes" | "errors" | "draws" | "weights" | "slopes" | "constants"
>;

interface Setting {
  /** The model to predict in. It has the fitted model's variables, or some of them. */
  readonly model: Model;
  readonly fitted: Model;
  readonly map: CostMap;
  readonly learnedLimits?: FoundFit["learnedLimits"];
  readonly solver: Solver;
  /** Whether a prediction also says how the draws lie around it. */
  readonly withSpread?: boolean;
}

/** So many standard deviations hold 90% of a normal distribution. */
const NINETY = 1.645;
/** A draw agrees with a prediction where no variable differs by more than this share of its size. */
const AGREEING = 0.1;

export class CurvedPredictor {
  private readonly sizes: Float64Array;
  /** Each variable's position in the fitted model. */
  private readonly columns: readonly number[];
  private readonly own: { readonly weights: Float64Array; readonly curvatures: ArrayLike<number> };
  private readonly unknowns: readonly { readonly name: string; readonly value: number; readonly places: Place[] }[];
  private readonly regionOf: ReturnType<typeof regionsOf>;
  private readonly solver: QuadraticSolver;
  private readonly confirmer: Confirmer;

  /** `rows` are all that it will be asked about. */
  constructor(
    private readonly curved: CurvedSource,
    private readonly setting: Setting,
    rows: readonly Conditions[],
  ) {
    const { model, fitted, map, learnedLimits } = setting;
    const columnOf = new Map(fitted.variables.map(({ name }, j) => [name, j]));
    this.columns = model.variables.map(({ name }) => columnOf.get(name)!);
    this.sizes = vectorOf(model, curved.sizes);
    this.own = { weights: map.listed(curved), curvatures: vectorOf(fitted, curved.curvature) };
    this.unknowns = Object.entries(learnedLimits ?? {}).flatMap(([name, { value, sides }]) => {
      const places = sides.flatMap(({ kind, name: own, side }) => {
        const items = kind === "bound" ? model.variables : model.constraints;
        const at = items.findIndex((item) => item.name === own && item[side] === value);
        return at < 0 ? [] : { entry: at + (kind === "bound" ? 0 : model.variables.length), side };
      });
      return value === null ? [] : { name, value, places };
    });
    this.regionOf = regionsOf(
      model,
      this.unknowns.flatMap(({ places }) => places),
    );
    const moved = rows.filter(({ limits }) => Object.values(limits ?? {}).some(({ coefficients }) => coefficients));
    this.solver = new QuadraticSolver(
      [{} as Conditions, ...moved].map(({ limits }) => this.regionOf(limits)),
      this.sizes,
    );
    this.confirmer = new Confirmer(model, this.sizes, setting.solver);
  }

  /** The row must have each attribute and feature that the cost needs. */
  async predict(row: Conditions, clock: Clock): Promise<Prediction> {
    const { limits } = row;
    const { model, map, withSpread } = this.setting;
    const [open, terms, sign] = [this.regionOf(limits), map.termsOf(row), signOf(model)];
    const costOf = ({
      weights,
      curvatures,
    }: {
      weights: ArrayLike<number>;
      curvatures: ArrayLike<number>;
    }): Quadratic => {
      const linear = map.cost(terms, Float64Array.from(weights));
      return new Quadratic(
        Float64Array.from(this.columns, (j) => sign * linear[j]!),
        Float64Array.from(this.columns, (j) => curvatures[j]!),
      );
    };
    const regionWith = (drawn?: ByName): Region =>
      withLimits(
        open,
        this.unknowns.map(({ places }) => places),
        this.unknowns.map(({ name, value }) => entry(drawn, name) ?? value),
      );
    const [region, cost] = [regionWith(), costOf(this.own)];
    const { x } = this.solver.solve(region, cost);
    const options = { signal: clock.signal };
    const isOptimal = await this.confirmer.isOptimal({ limits, region, cost }, x, options);
    if (isOptimal === "stopped") return { status: "stopped" };
    if (!isOptimal) return this.confirmer.refusal(limits, options);

    const others = (this.curved.draws ?? []).map((draw) =>
      this.solver.solveNearby(regionWith(draw.limits), costOf(draw)),
    );
    return {
      status: "optimal",
      objective: significant(sign * cost.value(x)),
      decision: this.named(x.map(significant)),
      interval: this.intervalOf(x, others, region),
      ...(withSpread && others.length > 0 && { spread: this.spreadOf(x, others) }),
    };
  }

  dispose(): void {
    this.confirmer.dispose();
  }

  /** The errors on held-out rows and the scatter of the draws add as independent errors do, within the bounds. */
  private intervalOf(x: Float64Array, others: readonly Float64Array[], region: Region): Interval {
    const { variables } = this.setting.model;
    const end = (sign: number, errors: ByName, bounds: Float64Array): ByName =>
      this.named(
        x.map((value, j) => {
          const squares = others.reduce((sum, other) => sum + Math.max(0, sign * (other[j]! - value)) ** 2, 0);
          const unsettled = NINETY * Math.sqrt((2 * squares) / (others.length || 1));
          const reach = roughly(Math.hypot(entry(errors, variables[j]!.name) ?? 0, unsettled));
          return significant(value + sign * Math.min(reach, sign * (bounds[j]! - value)));
        }),
      );
    return {
      low: end(-1, this.curved.errors.below, region.lower),
      high: end(1, this.curved.errors.above, region.upper),
    };
  }

  private spreadOf(x: Float64Array, others: readonly Float64Array[]): Spread {
    const agrees = (other: Float64Array): boolean =>
      other.every((value, j) => Math.abs(value - x[j]!) <= AGREEING * this.sizes[j]!);
    const most = (pick: (...values: number[]) => number): ByName =>
      this.named(x.map((value, j) => significant(pick(value, ...others.map((other) => other[j]!)))));
    return {
      agreement: others.filter(agrees).length / others.length,
      unbounded: 0,
      lowest: most(Math.min),
      highest: most(Math.max),
    };
  }

  private named(values: Float64Array): ByName {
    return byVariable(this.setting.model, values);
  }
}
