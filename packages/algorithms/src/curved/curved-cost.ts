// What the smooth learner found, as a fit's `curved`.

import type { ByName, CurvedCost, Range, Ranges } from "@quantile-io/core";
import { evenSample, signOf } from "@quantile-io/core/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";
import { type Estimate, multiplied } from "@quantile-io/smooth/internal";
import { OPEN, rangeOf, roughly, rounded } from "../document/ranges.js";
import type { Run } from "../problem/run.js";
import { errorsOf } from "./held-out-errors.js";
import { pricesOf } from "./prices.js";
import type { SmoothFit } from "./trial.js";
import type { UnknownLimit } from "./unknown-limits.js";

type Found = Pick<SmoothFit, "contestants" | "learned" | "uncertainty" | "scored">;

const STORED_DRAWS = 24;
/** A chart of predictions against records has at most so many rows, and about so many points. */
const EXAMPLES = { rows: 100, values: 1000 };

/** Also gives each row's fitted decision. `members` are the rows that this cost speaks for. */
export async function curvedCostOf(
  run: Run,
  fit: Found,
  unknowns: readonly UnknownLimit[],
  members: readonly number[] = [...run.observations.keys()].filter((k) => run.design.counts[k]! > 0),
): Promise<{ curved: Omit<CurvedCost, "decision" | "besideLinear">; fitted: Float64Array[] }> {
  const { model, observations } = run;
  const { contestants, learned, uncertainty, scored } = fit;
  const { table, sizes } = contestants;
  const stating = new Stating(run, fit);
  const { map, estimate, draws, measuredIn } = stating;
  const fitted: Float64Array[] = [];
  for (const k of observations.keys()) {
    await run.clock.breathe();
    fitted.push(contestants.decide(estimate, k));
  }
  const isOutlier = (k: number): boolean => learned.descent.isOutlier(table.rows[k]!.values, fitted[k]!);
  const outliers = new Set(members.filter((k) => !run.problem.regions[k] || isOutlier(k)));
  const rows = members.filter((k) => !outliers.has(k));
  const missOf = (k: number): number => contestants.errorOf(k, fitted[k]!);
  const isResting = (j: number): boolean => uncertainty?.resting[j] !== undefined;
  const priced = { table, rows, sizes, estimate, draws, isResting, isOpen: (j: number) => stating.isOpen(j) };
  const byVariable = (values: Float64Array): ByName =>
    Object.fromEntries(model.variables.map(({ name }, j) => [name, rounded(values[j]!)]));
  const forecasts = scored.length > 0 ? scored : members.map((row) => ({ row, forecast: fitted[row]! }));
  const curved = {
    cost: byVariable(stating.firstUnit(estimate)),
    curvature: byVariable(estimate.curvatures),
    ...map.named(stating.weightsOf(estimate).map(rounded)),
    ...(measuredIn !== undefined && { measuredIn }),
    prices: await pricesOf(model, priced, run.clock.share(0.5)),
    ...(uncertainty && { ranges: stating.ranges() }),
    ...(uncertainty && { resting: model.variables.filter((_, j) => isResting(j)).map(({ name }) => name) }),
    outliers: [...outliers].sort((a, b) => missOf(b) - missOf(a)),
    examples: evenSample(members, Math.min(EXAMPLES.rows, Math.ceil(EXAMPLES.values / sizes.length))).map((row) => ({
      row,
      decision: byVariable(fitted[row]!.map(roughly)),
    })),
    sizes: byVariable(sizes),
    errors: errorsOf(model, table, forecasts, run.design.counts),
    ...(uncertainty && {
      draws: draws.slice(0, STORED_DRAWS).map((draw) => ({
        weights: Array.from(stating.weightsOf(draw), rounded),
        curvatures: Array.from(draw.curvatures, rounded),
        limits: Object.fromEntries(
          unknowns.flatMap(({ name }, u) => (Number.isNaN(draw.limits[u]) ? [] : [[name, rounded(draw.limits[u]!)]])),
        ),
      })),
    }),
  };
  return { curved, fitted };
}

/** An estimate and its draws on the scale, and in the sense, in which a fit states them. */
class Stating {
  readonly map: CostMap;
  readonly estimate: Estimate;
  readonly draws: readonly Estimate[];
  readonly measuredIn: string | undefined;
  private readonly sign: number;
  private readonly attributes: number;
  private readonly average: ReturnType<CostMap["termsOf"]>;

  constructor(
    private readonly run: Run,
    private readonly fit: Found,
  ) {
    const { model, observations, settings } = run;
    const { uncertainty, learned } = fit;
    this.map = new CostMap(model, settings.terms);
    this.sign = signOf(model);
    this.average = this.map.termsOf(this.map.average(observations));
    this.attributes = this.map.starts.constants;
    const { weights, curvatures } = learned.estimate;
    const hasSign = (a: number): boolean =>
      uncertainty?.draws.every((draw) => draw.weights[a]! * weights[a]! > 0) ?? false;
    const isScaled = settings.costLimits.some(({ lower, upper }) => lower || upper);
    const measure = isScaled ? undefined : [...Array(this.attributes).keys()].find(hasSign);
    const settled = [...curvatures.keys()].filter((j) => !uncertainty?.open.curvatures[j]);
    const typical = settled.length > 0 ? settled : [...curvatures.keys()];
    const scaleOf = (own: Estimate): number =>
      measure === undefined
        ? Math.exp(typical.reduce((sum, j) => sum + Math.log(own.curvatures[j]!), 0) / typical.length)
        : Math.abs(own.weights[measure]!);
    const scaled = (own: Estimate): Estimate => (isScaled ? own : multiplied(own, 1 / scaleOf(own)));
    this.measuredIn = measure === undefined ? undefined : this.map.names[measure];
    this.estimate = scaled(learned.estimate);
    this.draws = uncertainty?.draws.map(scaled) ?? [];
  }

  weightsOf({ weights }: Estimate): Float64Array {
    return weights.map((weight) => this.sign * weight);
  }

  firstUnit(estimate: Estimate): Float64Array {
    return this.map.cost(this.average, this.weightsOf(estimate));
  }

  /** Whether the rows leave a variable's own cost open. */
  isOpen(j: number): boolean {
    if (!this.fit.uncertainty) return false;
    const { open, resting } = this.fit.uncertainty;
    return this.map.terms.constants === "all" && (open.weights[this.attributes + j]! || resting[j] !== undefined);
  }

  ranges(): NonNullable<CurvedCost["ranges"]> {
    const { estimate, draws, map, sign, attributes } = this;
    const { open } = this.fit.uncertainty!;
    const variables = this.run.model.variables.map(({ name }) => name);
    const over = (
      names: readonly string[],
      valuesOf: (own: Estimate) => Float64Array,
      isOpen: (at: number) => boolean,
    ): Ranges => {
      const [own, drawn] = [valuesOf(estimate), draws.map(valuesOf)];
      const rangeAt = (at: number): Range =>
        isOpen(at)
          ? OPEN
          : rangeOf(
              own[at]!,
              drawn.map((values) => values[at]!),
              roughly,
            );
      return Object.fromEntries(names.map((name, at) => [name, rangeAt(at)]));
    };
    const isCostOpen = (j: number): boolean => this.isOpen(j) || open.curvatures[j]!;
    const isConstant = (at: number): boolean =>
      map.terms.constants === "all" && at >= attributes && at < attributes + variables.length;
    const ideal = (own: Estimate): Float64Array =>
      this.firstUnit(own).map((cost, j) => (-sign * cost) / own.curvatures[j]!);
    return {
      cost: over(variables, (own) => this.firstUnit(own), isCostOpen),
      curvature: over(
        variables,
        (own) => own.curvatures,
        (j) => open.curvatures[j]!,
      ),
      ideal: over(variables, ideal, (j) => this.isOpen(j) || (open.curvatures[j]! && map.terms.constants !== "all")),
      weights: over(
        map.isPlain ? [] : map.names,
        (own) => this.weightsOf(own),
        (at) => (isConstant(at) ? isCostOpen(at - attributes) : open.weights[at]!),
      ),
    };
  }
}
