import { type FitOptions, fit } from "@quantile-io/algorithms";
import { type FoundFit, InputError, isFound, type NoFit } from "@quantile-io/core";
import { tidy, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { byPart, type Link, linksOf, type Network, networkModel } from "./network.js";
import { extraCosts, hasCircuit } from "./paths.js";
import { type Shipment, toObservation } from "./shipment.js";

export type FitCostsOptions = Pick<
  FitOptions,
  "solver" | "theta" | "tau" | "faces" | "timeLimit" | "seed" | "executor" | "signal" | "onProgress"
>;

/**
 * One choice among the many costs that fit. Flows cannot reveal a toll that is charged on entering a node and refunded
 * on leaving it, so each figure is what an arc or a supplier adds to the cheapest way of supplying its node. The
 * largest is 1, and an arc that no supplier reaches has `null`.
 */
export interface PerceivedCosts {
  readonly status: FoundFit["status"];
  readonly arcs: Readonly<Record<string, number | null>>;
  readonly production: Readonly<Record<string, number | null>>;
  readonly network: Network;
  /** The same result for the other packages, with each shipment's distance. */
  readonly fit: FoundFit;
}

/** No costs bring enough shipments within tau. `fit.wouldWork` may say what would. */
export interface NoCosts {
  readonly status: NoFit["status"];
  readonly fit: NoFit;
}

/** Finds costs under which most shipments were nearly the cheapest way to meet their own demands. */
export async function fitCosts(
  network: Network,
  shipments: readonly Shipment[],
  options: FitCostsOptions,
): Promise<PerceivedCosts | NoCosts> {
  warnOfUnknownOptions("fitCosts", options, [
    "solver",
    "theta",
    "tau",
    "faces",
    "timeLimit",
    "seed",
    "executor",
    "signal",
    "onProgress",
  ]);
  const links = linksOf(network);
  const observations = Array.isArray(shipments) ? shipments.map(toObservation) : [];
  const found = await fit(networkModel(network), observations, {
    ...options,
    shape: "linear",
    // A negative circuit would send goods round and round. Without circuits, potentials make any cost nonnegative.
    nonnegative: hasCircuit(links, network.nodes.length),
    unobserved: neverRecorded(links, shipments),
  });
  if (isFound(found)) return perceivedCosts(network, found);
  return { status: found.status, fit: found };
}

export function neverRecorded(links: readonly Link[], shipments: readonly Shipment[]): string[] {
  const names = new Set(links.map(({ name }) => name));
  for (const shipment of Array.isArray(shipments) ? shipments : []) {
    for (const name of Object.keys(toObservation(shipment).values)) names.delete(name);
    if (names.size === 0) break;
  }
  return [...names];
}

export function perceivedCosts(network: Network, found: FoundFit): PerceivedCosts {
  const links = linksOf(network);
  const extra = scaledExtras(links, found, network.nodes.length);
  const byName = new Map(links.map(({ name }, at) => [name, Number.isNaN(extra[at]) ? null : tidy(extra[at]!, 100)]));
  const { flows, production } = byPart(network, (name) => byName.get(name) ?? null);
  return { status: found.status, arcs: flows, production, network, fit: found };
}

/** In the order of the links, with 1 as the largest. */
export function scaledExtras(links: readonly Link[], { cost }: FoundFit, source: number): Float64Array {
  const extra = extraCosts(
    links,
    links.map(({ name }) => cost[name]!),
    source,
  );
  const largest = extra.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  return extra.map((value) => value / (largest || 1));
}

export function checkCosts(costs: PerceivedCosts): void {
  if (!costs?.network) throw new InputError('give perceived costs whose status is "optimal" or "feasible"');
}
