import { InputError } from "@quantile-io/core";
import { Clock, checkTimeLimit, tidy, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import { checkCosts, type PerceivedCosts, scaledExtras } from "./costs.js";
import { linksOf } from "./network.js";
import { routeFinder } from "./paths.js";
import { SavingOracle } from "./saving-oracle.js";

export interface RouteOptions {
  readonly solver: Solver;
  /** How many routes to compare for each destination: those over arcs in use, and then the cheapest. Default 3. */
  readonly routes?: number | undefined;
  /** In seconds, after which comparisons are left undecided. Default 10. */
  readonly timeLimit?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** A way to make one unit and bring it to a destination. */
export interface Route {
  /** From the supplier to the destination. */
  readonly nodes: readonly string[];
  readonly arcs: readonly string[];
  /** What it costs beyond the cheapest route, under the one choice of perceived costs. */
  readonly extra: number;
}

export interface Comparison {
  /** Positions among the destination's routes. */
  readonly first: number;
  readonly second: number;
  /**
   * Proved over all the costs that fit. "preferred": none makes the second cheaper, and some make the first cheaper.
   * "equal": all make them cost the same. "open": some favour one, and some the other. "undecided" is not proved.
   */
  readonly verdict: "preferred" | "equal" | "open" | "undecided";
}

export interface RouteRanking {
  readonly destination: string;
  readonly routes: readonly Route[];
  /** One for each pair of routes. */
  readonly comparisons: readonly Comparison[];
}

const MOST_ROUTES = 26;
/** In seconds, for the comparisons that need no solve. */
const OVERTIME = 0.8;

/** What the shipments prove about the routes to each node that has a demand. Node potentials cancel between two routes. */
export async function compareRoutes(costs: PerceivedCosts, options: RouteOptions): Promise<RouteRanking[]> {
  warnOfUnknownOptions("compareRoutes", options, ["solver", "routes", "timeLimit", "signal"]);
  checkCosts(costs);
  checkSolver(options?.solver);
  const { solver, routes: count = 3, timeLimit = 10, signal } = options;
  checkTimeLimit(timeLimit);
  if (!Number.isInteger(count) || count < 1 || count > MOST_ROUTES) {
    throw new InputError(`\`routes\` is ${count}; give a whole number from 1 to ${MOST_ROUTES}`);
  }
  const { network, fit } = costs;
  const links = linksOf(network);
  const source = network.nodes.length;
  const extra = scaledExtras(links, fit, source);
  const extraOf = (route: readonly number[]): number =>
    tidy(
      route.reduce((sum, link) => sum + extra[link]!, 0),
      100,
    );
  // What all inliers leave empty is tight in the fit itself.
  const idle = new Set(fit.tight.filter(({ side }) => side === "lower").map(({ name }) => name));
  const inUse = extra.map((value, link) => (idle.has(links[link]!.name) ? Number.NaN : value));
  const finders = [inUse, extra].map((weights) => routeFinder(links, weights, source));
  const clock = new Clock(timeLimit, signal);
  const oracle = await SavingOracle.of(links, fit, source, solver);
  const compare = async (routes: readonly number[][], first: number, second: number): Promise<Comparison> => {
    if (clock.seconds > timeLimit + OVERTIME) return comparisonOf(first, second);
    const change = new Float64Array(links.length);
    for (const link of routes[first]!) change[link]!--;
    for (const link of routes[second]!) change[link]!++;
    const secondCan = await oracle.couldSave(change, clock);
    const back = change.map((value) => -value);
    return comparisonOf(first, second, await oracle.couldSave(back, clock), secondCan);
  };
  const served = new Set(
    fit.observations.flatMap(({ limits = {} }) => Object.keys(limits).filter((node) => limits[node]!.rhs)),
  );

  const rankings: RouteRanking[] = [];
  for (const [at, { name, demand }] of network.nodes.entries()) {
    if (!demand && !served.has(name)) continue;
    const candidates = finders.flatMap((find) => find(at, count));
    const found = [...new Map(candidates.map((route) => [String(route), route])).values()]
      .slice(0, count)
      .sort((a, b) => extraOf(a) - extraOf(b));
    const comparisons: Comparison[] = [];
    for (let first = 0; first < found.length; first++) {
      for (let second = first + 1; second < found.length; second++)
        comparisons.push(await compare(found, first, second));
    }
    const routes = found.map((route) => ({
      nodes: route.map((link) => network.nodes[links[link]!.to]!.name),
      arcs: route.slice(1).map((link) => links[link]!.name),
      extra: extraOf(route),
    }));
    rankings.push({ destination: name, routes, comparisons });
  }
  return rankings;
}

/** From whether each route can be the cheaper one. */
function comparisonOf(first: number, second: number, firstCan?: boolean, secondCan?: boolean): Comparison {
  if (firstCan === undefined || secondCan === undefined) return { first, second, verdict: "undecided" };
  if (firstCan === secondCan) return { first, second, verdict: firstCan ? "open" : "equal" };
  return firstCan ? { first, second, verdict: "preferred" } : { first: second, second: first, verdict: "preferred" };
}
