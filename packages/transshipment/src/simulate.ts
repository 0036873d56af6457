import { type ByName, InputError } from "@quantile-io/core";
import { checkSize, normal, seededRandom, warnOfUnknownOptions } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import { byPart, linksOf, type Network } from "./network.js";
import { Planner } from "./planner.js";
import type { Shipment } from "./shipment.js";

export interface SimulationOptions {
  readonly solver: Solver;
  readonly periods: number;
  /** Shipments in each period, all for that period's demands. Default 1. */
  readonly perPeriod?: number | undefined;
  /** Each demand is uniform within this share of its usual value, either way. Default 1: from none to double. */
  readonly spread?: number | undefined;
  /** The standard deviation of each recorded value's error. Default: 5% of the mean usual demand. */
  readonly noise?: number | undefined;
  /** The chance that a shipment follows random costs in place of the true ones. Default 0. */
  readonly outliers?: number | undefined;
  /** Default 0. */
  readonly seed?: number | undefined;
}

const MOST_DRAWS = 100;

/**
 * The cheapest flows under a network's true costs, for random demands, with normal errors. A value that the error would
 * make negative is recorded as 0. Demands that the network cannot meet are drawn again.
 */
export async function simulateShipments(network: Network, options: SimulationOptions): Promise<Shipment[]> {
  warnOfUnknownOptions("simulateShipments", options, [
    "solver",
    "periods",
    "perPeriod",
    "spread",
    "noise",
    "outliers",
    "seed",
  ]);
  const links = linksOf(network);
  checkSolver(options?.solver);
  const unpriced = links.find(({ cost }) => cost === undefined);
  if (unpriced)
    throw new InputError(`"${unpriced.name}" has no cost; a simulation needs one for every arc and supplier`);
  const customers = network.nodes.filter(({ demand }) => demand);
  if (customers.length === 0) throw new InputError("no node has a usual demand; a simulation needs at least one");
  const typical = customers.reduce((sum, { demand }) => sum + demand!, 0) / customers.length;
  const { solver, periods, perPeriod = 1, spread = 1, noise = typical / 20, outliers = 0, seed = 0 } = options;
  checkSettings({ periods, perPeriod, spread, noise, outliers, seed });
  checkSize("cells", periods * perPeriod * links.length);

  const random = seededRandom(seed);
  const decimals = Math.min(100, Math.max(0, 3 - Math.floor(Math.log10(typical))));
  const recorded = (value: number): number => Number(Math.max(0, value).toFixed(decimals));
  const truth = Float64Array.from(links, ({ cost }) => cost!);
  const positions = new Map(links.map(({ name }, at) => [name, at]));
  const planner = new Planner(network, solver);
  const drawPeriod = async (): Promise<{ demand: ByName; best: Float64Array }> => {
    for (let draw = 0; draw < MOST_DRAWS; draw++) {
      const demand = Object.fromEntries(
        customers.map((node) => [node.name, recorded(node.demand! * (1 + spread * (2 * random() - 1)))]),
      );
      const best = await planner.plan(truth, demand);
      if (best) return { demand, best };
    }
    throw new InputError(`the network met none of ${MOST_DRAWS} random demands; lower the demands, or add capacity`);
  };

  const shipments: Shipment[] = [];
  try {
    for (let period = 1; period <= periods; period++) {
      const { demand, best } = await drawPeriod();
      for (let k = 0; k < perPeriod; k++) {
        const plan = (random() < outliers && (await planner.plan(truth.map(random), demand))) || best;
        const seen = plan.map((flow) => recorded(flow + noise * normal(random)));
        shipments.push({ period: String(period), demand, ...byPart(network, (name) => seen[positions.get(name)!]!) });
      }
    }
  } finally {
    planner.dispose();
  }
  return shipments;
}

type Rule = readonly [holds: (value: number) => boolean, wanted: string];
const COUNT: Rule = [(value) => Number.isInteger(value) && value >= 1, "a whole number, 1 or more"];
const SHARE: Rule = [(value) => value >= 0 && value <= 1, "a share from 0 to 1"];
const RULES = {
  periods: COUNT,
  perPeriod: COUNT,
  spread: SHARE,
  noise: [(value) => value >= 0 && value < Infinity, "a number, 0 or more"],
  outliers: SHARE,
  seed: [Number.isSafeInteger, "a whole number"],
} satisfies Record<string, Rule>;

function checkSettings(settings: Record<keyof typeof RULES, number>): void {
  for (const [name, value] of Object.entries(settings)) {
    const [holds, wanted] = RULES[name as keyof typeof RULES];
    if (typeof value !== "number" || !holds(value)) throw new InputError(`\`${name}\` is ${value}; give ${wanted}`);
  }
}
