import { learn, learnedFit } from "@quantile-io/algorithms";
import { type Batch, type ByName, type FoundFit, InputError, type LearnerState } from "@quantile-io/core";
import { costCone } from "@quantile-io/geometry";
import type { Solver } from "@quantile-io/solver";
import { neverRecorded, type PerceivedCosts, perceivedCosts } from "./costs.js";
import { measureStream, type RunningMeasures, type StreamPeriod } from "./measures.js";
import { linksOf, type Network, networkModel } from "./network.js";
import { hasCircuit } from "./paths.js";
import { byPeriod, type Shipment, toObservation } from "./shipment.js";

export interface LearnCostsOptions {
  readonly solver: Solver;
  /** An earlier result's, to go on from. The periods that it has seen are skipped. */
  readonly state?: LearnerState | undefined;
  /** The share of a period's shipments that must fit, and of the periods that must agree. Default 0.75. */
  readonly theta?: number | undefined;
  /** The error allowed on any arc. Default "auto": from the first periods. */
  readonly tau?: number | "auto" | undefined;
  /** How many costs to draw in each period, for the measures. Default 20. */
  readonly samples?: number | undefined;
  /** Default 0. */
  readonly seed?: number | undefined;
  /** In seconds, for each period. */
  readonly timeLimit?: number | undefined;
  /** Aborting resolves with what the whole periods so far have taught. */
  readonly signal?: AbortSignal | undefined;
  readonly onPeriod?: (state: LearnerState) => void | Promise<void>;
  readonly onWarning?: (message: string) => void;
}

export interface Learned {
  /** `null` where too few periods agree on any empty or full arc. */
  readonly costs: PerceivedCosts | null;
  readonly state: LearnerState;
  /** After each period that this call learned. */
  readonly measures: readonly RunningMeasures[];
}

/** Sampling a cone can be slow, so its periods take turns among this many draws. */
const DRAWS = 5;

/**
 * The paper's online method: learns period by period which arcs are empty or full in most periods. It says less than
 * `fitCosts` where the routes in use change with the demand.
 */
export async function learnCosts(
  network: Network,
  shipments: readonly Shipment[],
  options: LearnCostsOptions,
): Promise<Learned> {
  const links = linksOf(network);
  const { samples = 20, seed, onPeriod, ...settings } = { ...options };
  const { solver, signal } = settings;
  if (!Number.isInteger(samples) || samples < 0)
    throw new InputError(`\`samples\` is ${samples}; give a whole number, 0 or more`);
  if (!Array.isArray(shipments)) throw new InputError("give the shipments as a list");
  const circuits = hasCircuit(links, network.nodes.length);
  const fitOf = async (state: LearnerState): Promise<FoundFit | null> => {
    const found = await learnedFit(state, { solver });
    return found && circuits ? withoutNegativeCosts(found, solver) : found;
  };

  const batches = new Map<Batch, Shipment[]>(
    byPeriod(shipments).map((group) => [{ observations: group.map(toObservation), name: group[0]!.period }, group]),
  );
  const stream: StreamPeriod[] = [];
  const pools = new Map<string, ByName[]>();
  const state = await learn(networkModel(network), batches.keys(), {
    ...settings,
    // All flows share one unit, in which tau is reported.
    scale: "none",
    unobserved: settings.state?.unobserved ?? neverRecorded(links, shipments),
    async onBatch(now, batch) {
      const key = JSON.stringify(now.tight);
      if (samples > 0 && !pools.has(key)) {
        const found = await fitOf(now);
        const cone = found && (await costCone(found, { solver }));
        pools.set(key, (await cone?.sample(samples * DRAWS, { seed, signal })) ?? []);
      }
      const first = (stream.length % DRAWS) * samples;
      stream.push({ shipments: batches.get(batch)!, costs: pools.get(key)?.slice(first, first + samples) ?? [] });
      await onPeriod?.(now);
    },
  });

  const found = await fitOf(state);
  const measures = await measureStream(network, stream, { solver, signal });
  return { costs: found && perceivedCosts(network, found), state, measures };
}

/** A negative circuit would send goods round and round. It is kept only where the shipments themselves do that. */
async function withoutNegativeCosts(found: FoundFit, solver: Solver): Promise<FoundFit> {
  const costLimits = found.model.variables.map(({ name }) => ({
    name: `${name} >= 0`,
    coefficients: { [name]: 1 },
    lower: 0,
    upper: null,
  }));
  try {
    const { central } = await costCone({ ...found, cost: undefined, costLimits }, { solver });
    return { ...found, cost: central, costLimits };
  } catch (error) {
    if (error instanceof InputError) return found;
    throw error;
  }
}
