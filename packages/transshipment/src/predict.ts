import { type PredictOptions, predictEach } from "@quantile-io/algorithms";
import { type ByName, InputError, type Side } from "@quantile-io/core";
import { entry, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { checkCosts, type PerceivedCosts } from "./costs.js";
import { byPart, type Network } from "./network.js";
import { type Demands, toConditions } from "./shipment.js";

export type PredictFlowsOptions = Pick<PredictOptions, "solver" | "samples" | "seed" | "signal">;

export interface Plan {
  readonly flows: ByName;
  readonly production: ByName;
}

/** Each one repeats its demands, with the usual ones filled in. */
export type FlowPrediction = Demands &
  (
    | (Plan & {
        readonly status: "optimal";
        /** With `samples`: the share of other fitting costs that give the same plan, and the range of their plans. */
        readonly spread?: { readonly agreement: number; readonly lowest: Plan; readonly highest: Plan };
      })
    | {
        readonly status: "infeasible";
        /** The nodes whose demands cannot all be met. */
        readonly short: readonly string[];
        /** The arcs and suppliers that limit them, the suppliers as "make NODE". */
        readonly bottlenecks: readonly string[];
      }
    | { readonly status: "unbounded" | "stopped" }
  );

/** The cheapest plan under the perceived costs, for each set of demands. */
export async function predictFlows(
  costs: PerceivedCosts,
  demands: readonly Demands[],
  options: PredictFlowsOptions,
): Promise<FlowPrediction[]> {
  warnOfUnknownOptions("predictFlows", options, ["solver", "samples", "seed", "signal"]);
  checkCosts(costs);
  if (!Array.isArray(demands)) throw new InputError("give the demands as a list, such as [{ demand: { A: 2 } }]");
  const { network, fit } = costs;
  const plan = (values: ByName): Plan => byPart(network, (name) => values[name]!);
  const predictions = await predictEach(fit, demands.map(toConditions), options);
  return predictions.map((prediction, at): FlowPrediction => {
    const { period, line } = demands[at]!;
    const demand = withUsual(network, demands[at]!.demand);
    const asked = { ...(period !== undefined && { period }), ...(line !== undefined && { line }), demand };
    if (prediction.status === "infeasible")
      return { ...asked, status: "infeasible", ...blame(prediction.conflict, demand) };
    if (prediction.status !== "optimal") return { ...asked, status: prediction.status };
    const { decision, spread } = prediction;
    return {
      ...asked,
      status: "optimal",
      ...plan(decision),
      ...(spread && {
        spread: { agreement: spread.agreement, lowest: plan(spread.lowest), highest: plan(spread.highest) },
      }),
    };
  });
}

function withUsual({ nodes }: Network, given: ByName): ByName {
  const amounts = nodes.map(({ name, demand }) => [name, entry(given, name) ?? demand] as const);
  return Object.fromEntries(amounts.filter(([, amount]) => amount !== undefined)) as ByName;
}

function blame(conflict: readonly Side[], demand: ByName): { short: string[]; bottlenecks: string[] } {
  return {
    short: conflict.filter(({ kind, name }) => kind === "row" && entry(demand, name)).map(({ name }) => name),
    bottlenecks: conflict.filter(({ kind, side }) => kind === "bound" && side === "upper").map(({ name }) => name),
  };
}
