// Linear programs whose solutions are the proofs that a backend did not supply.
import type { Program } from "./program.js";
import type { WorkingProgram } from "./working-program.js";

export interface MultiplierProgram {
  readonly program: Program;
  /** Turns a solution into one weight for each row of the original. */
  multipliers(solution: ArrayLike<number>): Float64Array;
}

/** The dual: weights on the limits that add up to the cost, with the least weighted slack at the point `x`. */
export function dualProgram(original: WorkingProgram, x: ArrayLike<number>): MultiplierProgram {
  return weighLimits(original, x, "duals");
}

/** Farkas' alternative: weights on the limits that cancel in every column, with a weighted slack below zero. */
export function farkasProgram(original: WorkingProgram): MultiplierProgram {
  // The slack of such weights is the same at every point, and one within the bounds keeps the numbers small.
  const origin = original.lower.map((lower, j) => [lower, original.upper[j]!].find(Number.isFinite) ?? 0);
  return weighLimits(original, origin, "ray");
}

function weighLimits(original: WorkingProgram, x: ArrayLike<number>, goal: "duals" | "ray"): MultiplierProgram {
  const slacks: number[] = [];
  const owners: { row: number; weight: number }[] = [];
  const rows = Array.from(original.cost, (cost) => {
    const target = goal === "duals" ? cost : 0;
    return { columns: [] as number[], values: [] as number[], lower: target, upper: target };
  });
  const addWeight = (columns: ArrayLike<number>, values: ArrayLike<number>, factor: number, slack: number): void => {
    for (let k = 0; k < columns.length; k++) {
      rows[columns[k]!]!.columns.push(slacks.length);
      rows[columns[k]!]!.values.push(factor * values[k]!);
    }
    // A slack that rounding made negative would leave the dual unbounded.
    slacks.push(goal === "duals" ? Math.max(slack, 0) : slack);
  };

  original.rows.forEach(({ columns, values, lower, upper, unit }, row) => {
    let sum = 0;
    for (let k = 0; k < columns.length; k++) sum += values[k]! * x[columns[k]!]!;
    for (const [limit, weight] of [
      [lower, 1 / unit],
      [upper, -1 / unit],
    ] as const) {
      if (!Number.isFinite(limit)) continue;
      owners.push({ row, weight });
      addWeight(columns, values, weight, weight * (sum - limit));
    }
  });
  for (let j = 0; j < x.length; j++) {
    if (Number.isFinite(original.lower[j])) addWeight([j], [1], 1, x[j]! - original.lower[j]!);
    if (Number.isFinite(original.upper[j])) addWeight([j], [1], -1, original.upper[j]! - x[j]!);
  }
  if (goal === "ray") {
    // Any total would do. A large one makes a backend's absolute tolerances small beside the weights.
    rows.push({ columns: owners.map((_, k) => k), values: owners.map(() => 1), lower: -Infinity, upper: 1024 });
  }
  return {
    program: { cost: slacks, lower: slacks.map(() => 0), upper: slacks.map(() => Infinity), rows },
    multipliers(solution) {
      const weights = new Float64Array(original.rows.length);
      for (const [k, { row, weight }] of owners.entries()) weights[row]! += weight * solution[k]!;
      return weights;
    },
  };
}

/** The directions, within a unit box, along which no limit is ever met. */
export function directionProgram({ cost, lower, upper, rows }: WorkingProgram): Program {
  const atZero = (limit: number): number => (Number.isFinite(limit) ? 0 : limit);
  return {
    cost,
    lower: lower.map((limit) => Math.max(atZero(limit), -1)),
    upper: upper.map((limit) => Math.min(atZero(limit), 1)),
    rows: rows.map((row) => ({ ...row, lower: atZero(row.lower), upper: atZero(row.upper) })),
  };
}
