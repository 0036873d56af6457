import { type FoundFit, SolverError } from "@quantile-io/core";
import { type Clock, normal, type Random, reachOf } from "@quantile-io/core/internal";
import { ForwardModel, type Instance, WarmForward } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";

/** Decisions of costs other than the fitted one, under the limits of a fit's rows. Solves are warm, and in natural units. */
export class OtherCosts {
  readonly reach: Float64Array;
  private readonly units: Float64Array;
  private readonly model: ForwardModel;
  private readonly forward: WarmForward;

  constructor(
    private readonly fit: FoundFit,
    solver: Solver,
  ) {
    const { model, observations, integer } = fit;
    this.reach = reachOf(model, observations);
    this.units = this.reach.map((unit, j) => (integer && model.variables[j]!.integer ? 1 : unit));
    this.model = new ForwardModel(model, { relax: !integer, units: this.units });
    this.forward = new WarmForward(solver);
  }

  /** Minimises a cost in the user's units. `null` where it is unbounded, and `undefined` where there is no answer in time. */
  decide(position: number, cost: Float64Array, clock: Clock): Promise<Float64Array | null | undefined> {
    const scaled = cost.map((value, j) => value * this.units[j]!);
    return this.solve(this.instanceAt(position), scaled, clock);
  }

  decideArbitrarily(position: number, random: Random, clock: Clock): Promise<Float64Array | null | undefined> {
    const instance = this.instanceAt(position);
    const reach = this.reach.map((value, j) => value / this.units[j]!);
    return this.solve(instance, arbitraryCost(instance, reach, random), clock);
  }

  dispose(): void {
    this.forward.dispose();
  }

  private instanceAt(position: number): Instance {
    return this.model.under(this.fit.observations[position]!.limits);
  }

  private async solve(instance: Instance, cost: Float64Array, clock: Clock): Promise<Float64Array | null | undefined> {
    await clock.breathe();
    if (clock.stopped) return undefined;
    try {
      const answer = await this.forward.solve(instance, cost, clock.solveOptions);
      if (answer.status === "optimal") return answer.x.map((value, j) => value * this.units[j]!);
      return answer.status === "unbounded" ? null : undefined;
    } catch (error) {
      if (error instanceof SolverError) return undefined;
      throw error;
    }
  }
}

/**
 * A random sum of the limits' normals, with each variable counted in its reach. Every such cost has an optimum, and every
 * cost that has one is such a sum. Either the bounds or the constraints may weigh most, however many there are of each.
 */
function arbitraryCost(
  { matrix, rowLower, rowUpper, lower, upper }: Instance,
  reach: Float64Array,
  random: Random,
): Float64Array {
  const pull = (least: number, most: number): number => {
    const weight = normal(random);
    if (least === -Infinity) return most === Infinity ? 0 : -Math.abs(weight);
    return most === Infinity ? Math.abs(weight) : weight;
  };
  const lengthOf = (vector: Float64Array): number => Math.sqrt(vector.reduce((sum, value) => sum + value ** 2, 0)) || 1;
  const fromBounds = lower.map((least, j) => pull(least, upper[j]!));
  const fromRows = new Float64Array(lower.length);
  matrix.forEach(({ columns, values }, i) => {
    const terms = values.map((value, t) => value * reach[columns[t]!]!);
    // Cubing lets a few rows stand out, where equal weights would always add up to their mean.
    const weight = pull(rowLower[i]!, rowUpper[i]!) ** 3 / lengthOf(terms);
    for (let t = 0; t < terms.length; t++) fromRows[columns[t]!]! += weight * terms[t]!;
  });
  const balance = (Math.exp(normal(random)) * lengthOf(fromBounds)) / lengthOf(fromRows);
  return fromBounds.map((value, j) => (value + balance * fromRows[j]!) / reach[j]!);
}
