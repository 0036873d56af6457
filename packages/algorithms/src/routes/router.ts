import type { ByName, Journey, RoutesFit } from "@quantile-io/core";
import { significant, suggest } from "@quantile-io/core/internal";
import { Dijkstra, type Network, type Route } from "@quantile-io/problems/internal/network";
import { knownClusters } from "../predict/known-clusters.js";
import { costOfRoute, roadCosts } from "./road-costs.js";

export type RoutePrediction =
  | {
      readonly status: "optimal";
      /** The nodes in order. */
      readonly path: readonly string[];
      /** The names of its roads in order. A road without a name of its own has one such as "a>b". */
      readonly roads: readonly string[];
      /** 1 for each of those roads. */
      readonly decision: ByName;
      /** The route's cost. */
      readonly objective: number;
      /** The position of the cluster to which the row's person belongs, where the fit knows that. */
      readonly cluster?: number;
      /** Otherwise each cluster's route, in the fit's order. The prediction is the one with the largest `chance`. */
      readonly clusters?: readonly { readonly share: number; readonly path: readonly string[] }[];
      readonly chance?: number;
    }
  /** No route leads there. */
  | { readonly status: "infeasible"; readonly reason: string }
  | { readonly status: "stopped" };

const ROUNDING = 1e-6;
const MOST_SUGGESTIONS = 5;

/** The route of one cluster, or of the whole fit, and the share of a journey that takes it. */
interface Taken {
  readonly route: Route;
  readonly share: number;
  readonly cluster: number;
}

/** Routes journeys on some roads under a fit's costs. */
export class Router {
  readonly #dijkstra: Dijkstra;
  readonly #costs: readonly Float64Array[];
  readonly #knownCluster: (journey: Journey) => number | undefined;
  #suggestions = MOST_SUGGESTIONS;

  constructor(
    private readonly fit: RoutesFit,
    readonly network: Network,
  ) {
    this.#dijkstra = new Dijkstra(network);
    this.#costs = (fit.clusters ?? [fit]).map((cluster) => roadCosts(network, cluster));
    this.#knownCluster = knownClusters(fit);
  }

  warnings(): string[] {
    const { roadNames } = this.network;
    const least = -ROUNDING * this.#costs[0]!.reduce((most, cost) => Math.max(most, cost), 0);
    const negative = roadNames.filter((_, j) => this.#costs.some((cost) => cost[j]! < least));
    if (negative.length === 0) return [];
    const which =
      negative.length === 1 ? `the road "${negative[0]}"` : `${negative.length} roads, such as "${negative[0]}",`;
    return [`The weights give ${which} a cost below 0, which counts as 0.`];
  }

  /** None where no route leads there. */
  routesOf(journey: Journey): Taken[] {
    const [from, to] = [this.network.numberOf(journey.from), this.network.numberOf(journey.to)];
    if (from === undefined || to === undefined) return [];
    const known = this.#knownCluster(journey);
    return this.#costs.flatMap((cost, cluster) => {
      if (known !== undefined && known !== cluster) return [];
      const route = this.#dijkstra.route(from, to, cost);
      return route
        ? { route, cluster, share: known === undefined ? (this.fit.clusters?.[cluster]?.share ?? 1) : 1 }
        : [];
    });
  }

  predictionOf(journey: Journey, taken: readonly Taken[]): RoutePrediction {
    const { nodes, roadNames } = this.network;
    const best = likeliest(taken);
    if (!best) return { status: "infeasible", reason: this.#whyNone(journey) };
    const pathOf = (route: Route): string[] => route.nodes.map((node) => nodes[node]!);
    const roads = best.route.roads.map((road) => roadNames[road]!);
    return {
      status: "optimal",
      path: pathOf(best.route),
      roads,
      decision: Object.fromEntries(roads.map((name) => [name, 1])),
      objective: significant(costOfRoute(best.route.roads, this.#costs[best.cluster]!)),
      ...(this.#knownCluster(journey) !== undefined && { cluster: best.cluster }),
      ...(taken.length > 1 && {
        clusters: taken.map(({ share, route }) => ({ share, path: pathOf(route) })),
        chance: Number(best.share.toPrecision(6)),
      }),
    };
  }

  #whyNone({ from, to }: Journey): string {
    const { network } = this;
    const unknown = [from, to].find((node) => network.numberOf(node) === undefined);
    if (unknown === undefined) return `"${to}" cannot be reached from "${from}"`;
    // A suggestion reads every node's name, and a table for the wrong town would ask for one in each row.
    return `no road begins or ends at "${unknown}"${this.#suggestions-- > 0 ? suggest(unknown, network.nodes) : ""}`;
  }
}

/** The route on which the largest share agrees, with that share. */
export function likeliest(taken: readonly Taken[]): Taken | undefined {
  const keys = taken.map(({ route }) => route.roads.join());
  const pooled = taken.map((one, c) => ({
    ...one,
    share: taken.reduce((sum, { share }, other) => sum + (keys[other] === keys[c] ? share : 0), 0),
  }));
  return pooled.toSorted((a, b) => b.share - a.share)[0];
}
