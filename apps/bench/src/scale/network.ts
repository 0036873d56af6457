import type { ByName, Constraint, Model, Observation, Variable } from "@quantile-io/core";
import { normal, seededRandom, shuffle } from "../random.js";

const ARCS_FOR_A_NODE = 4;
/** An arc ends at most this many rows and columns of the grid away. */
const REACH = 2;
const NOISE = 0.05;
const OUTLIERS = 0.15;

/**
 * A minimum-cost flow problem with one variable for each arc. Nodes lie on a grid that wraps round, and arcs join near
 * ones. Each node's supply is what a random flow within the capacities leaves there, so the model is feasible.
 */
export function network(arcs: number, seed: number): Model {
  const random = seededRandom(seed);
  const nodes = Math.max(2, Math.round(arcs / ARCS_FOR_A_NODE));
  const side = Math.ceil(Math.sqrt(nodes));
  const offset = (): number => Math.floor(random() * (2 * REACH + 1)) - REACH;
  const balances = Array.from({ length: nodes }, () => ({ coefficients: {} as Record<string, number>, supply: 0 }));
  const objective: Record<string, number> = {};
  const variables = Array.from({ length: arcs }, (_, arc): Variable => {
    const [name, from] = [`arc${arc + 1}`, arc % nodes];
    // The first arc of each node makes a ring, which joins them all.
    const step = arc < nodes ? 1 : (offset() * side + offset()) % nodes || 1;
    const capacity = 5 + 15 * random();
    const flow = capacity * random();
    for (const [node, sign] of [
      [from, 1],
      [(from + step + nodes) % nodes, -1],
    ] as const) {
      balances[node]!.coefficients[name] = sign;
      balances[node]!.supply += sign * flow;
    }
    objective[name] = 1 + 9 * random();
    return { name, lower: 0, upper: capacity };
  });
  const constraints = balances.map(
    ({ coefficients, supply }, node): Constraint => ({
      name: `node${node + 1}`,
      coefficients,
      lower: supply,
      upper: supply,
    }),
  );
  return { sense: "minimize", objective, variables, constraints };
}

/** Copies of one decision with normal noise. In the outliers, each value is also multiplied by a factor from 0 to 2. */
export function noisyCopies(decision: ByName, rows: number, seed: number): Observation[] {
  const random = seededRandom(seed, 1);
  const copies = Array.from({ length: rows }, (_, k) => {
    const values: Record<string, number> = {};
    for (const name of Object.keys(decision)) {
      const value = (decision[name]! + NOISE * normal(random)) * (k < OUTLIERS * rows ? 2 * random() : 1);
      values[name] = Math.round(value * 1e4) / 1e4;
    }
    return { values };
  });
  return shuffle(copies, random);
}
