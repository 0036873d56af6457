import type { ByName } from "@quantile-io/core";
import { entry } from "@quantile-io/core/internal";
import { ForwardModel, type Instance, WarmForward } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { type Network, networkModel } from "./network.js";

/** Solves one network again and again, under other costs and demands. */
export class Planner {
  private readonly instance: Instance;
  private readonly forward: WarmForward;

  constructor(
    private readonly network: Network,
    solver: Solver,
  ) {
    this.instance = new ForwardModel(networkModel(network), { relax: true }).under(undefined);
    this.forward = new WarmForward(solver);
  }

  /** The cheapest flows, in the order of the links; `null` where there are none. */
  async plan(cost: Float64Array, demand: ByName): Promise<Float64Array | null> {
    // Rows of ones are left unscaled, so their limits are the demands themselves.
    const amounts = Float64Array.from(this.network.nodes, (node) => entry(demand, node.name) ?? node.demand ?? 0);
    const answer = await this.forward.solve({ ...this.instance, rowLower: amounts, rowUpper: amounts }, cost);
    return answer.status === "optimal" ? answer.x : null;
  }

  dispose(): void {
    this.forward.dispose();
  }
}
