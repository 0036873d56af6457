import type { ByName, Limits, Model } from "@quantile-io/core";
import { signOf } from "@quantile-io/core/internal";
import { Predictor } from "../predictor.js";
import { likeliestPlan } from "./likeliest-plan.js";

export type Plan = Float64Array | "infeasible" | "unbounded" | "stopped";

/** Where chances tie, a fixed nudge below this size picks the plan, whatever the backend solved before. */
const NUDGE = 1e-5;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Turns chances into plans on the backend. */
export class Planner {
  private readonly predictor: Predictor;
  private readonly sign: number;

  constructor(model: Model, options: ConstructorParameters<typeof Predictor>[1]) {
    this.predictor = new Predictor(model, options);
    this.sign = -signOf(model);
  }

  planFor(chances: Float64Array, limits: Limits | undefined): Promise<Plan> {
    const { predictor, sign } = this;
    predictor.moveTo(limits);
    return likeliestPlan(chances, (gains) =>
      predictor.optimum(gains.map((gain, j) => sign * (gain + NUDGE * ((GOLDEN * j * j) % 1)))),
    );
  }

  named(values: Float64Array): ByName {
    return this.predictor.named(values);
  }

  dispose(): void {
    this.predictor.dispose();
  }
}
