import { positionsOf } from "./limits.js";
import type { Model } from "./model.js";
import { evenSample } from "./numbers/subsets.js";
import type { Observation } from "./observation.js";
import { vectorOf } from "./row-vectors.js";

/** Enough rows to know each variable's order of magnitude. */
const ROWS = { least: 5, most: 50, cells: 2e5 };
/** How many constraints away from an observed or bounded variable a unit is carried. */
const PASSES = 4;

/**
 * Roughly how far each variable can move: the width of its bounds, or the amount that would fill one of its
 * constraints, whichever is less. It changes with the variable's unit and with nothing else, so it serves as a natural
 * unit. It needs no solver, and is always above 0.
 */
export function reachOf(model: Model, rows: readonly Partial<Observation>[] = []): Float64Array {
  const { variables, constraints } = model;
  const wanted = Math.max(ROWS.least, Math.min(ROWS.most, ROWS.cells / variables.length));
  const sampled = evenSample(rows, wanted);
  const columnOf = positionsOf(model).bound;
  const widths = variables.map(({ lower, upper }) => (upper ?? Infinity) - (lower ?? -Infinity) || Infinity);
  const amounts = new Float64Array(variables.length);
  for (const { values } of sampled) {
    const vector = vectorOf(model, values ?? null);
    for (let j = 0; j < vector.length; j++) amounts[j]! += Math.abs(vector[j] || 0) / sampled.length;
  }

  const reach = Float64Array.from(widths, Math.abs);
  for (let pass = 0; pass === 0 || (pass < PASSES && reach.includes(Infinity)); pass++) {
    // Later passes serve the variables that are 0 in every row, from the reach of their neighbours.
    const known = pass === 0 ? amounts : reach.map((value) => (value < Infinity ? value : 0));
    for (const { coefficients, lower, upper } of constraints) {
      const names = Object.keys(coefficients);
      const columns = names.map((name) => columnOf.get(name)!);
      const weights = names.map((name) => Math.abs(coefficients[name]!));
      let level = 0;
      for (let t = 0; t < columns.length; t++) level += weights[t]! * known[columns[t]!]!;
      const size = Math.max(level, Math.abs(lower ?? 0), Math.abs(upper ?? 0));
      for (let t = 0; size !== 0 && t < columns.length; t++) {
        const j = columns[t]!;
        if (pass === 0 || known[j] === 0) reach[j] = Math.min(reach[j]!, size / weights[t]!);
      }
    }
  }
  return reach.map((value, j) => {
    const { lower, upper } = variables[j]!;
    return value < Infinity ? value : amounts[j] || Math.abs(lower || upper || 1);
  });
}
