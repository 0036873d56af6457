import type { Program } from "../program.js";

/** A program whose answer is known without a solver. */
export interface Case {
  readonly name: string;
  readonly program: Program;
  /** The optimum, or why there is none. "unknown" is an optimum that takes too long to prove. */
  readonly expected: number | "infeasible" | "unbounded" | "unknown";
}

export type DenseRow = readonly [lower: number, values: readonly number[], upper: number];

export function dense(
  cost: readonly number[],
  lower: readonly number[],
  upper: readonly number[],
  rows: readonly DenseRow[],
  integers: readonly number[] = [],
): Program {
  const sparse = rows.map(([lower, all, upper]) => {
    const columns = [...all.keys()].filter((j) => all[j] !== 0);
    return { columns, values: columns.map((j) => all[j]!), lower, upper };
  });
  return { cost, lower, upper, rows: sparse, integers };
}

const I = Infinity;

// biome-ignore format: a table of numbers
export const basics: readonly Case[] = [
  { name: "two inequalities", expected: -11, program: dense([-3, -2], [0, 0], [3, I], [[-I, [1, 1], 4], [-I, [1, 3], 9]]) },
  { name: "an equality", expected: 7, program: dense([1, 2], [0, 0], [3, I], [[5, [1, 1], 5]]) },
  { name: "both ends of ranges", expected: -5, program: dense([0, 2], [-I, -I], [I, I], [[-1, [1, 1], 6], [2, [1, -1], 4]]) },
  { name: "negative bounds", expected: -6, program: dense([1, -1], [-8, -I], [-3, -2], [[-I, [1, 1], 0]]) },
  { name: "a fixed column", expected: 5.5, program: dense([1, 1], [2.5, -I], [2.5, I], [[1, [-2, 2], I]]) },
  { name: "a column in no row", expected: -3, program: dense([1, -1, 0], [0, 0, -I], [I, 4, I], [[1, [1, 0, 0], I]]) },
  { name: "an empty and a free row", expected: 2, program: dense([1], [0], [I], [[-1, [0], 1], [-I, [1], I], [2, [1], I]]) },
  { name: "no cost", expected: 0, program: dense([0, 0], [-I, -I], [I, I], [[3, [1, 1], 3], [1, [1, -1], I]]) },
  { name: "rows that conflict", expected: "infeasible", program: dense([1, 1], [-I, -I], [I, I], [[3, [1, 1], I], [-I, [2, 2], 5]]) },
  { name: "a row beyond the bounds", expected: "infeasible", program: dense([0, 0], [0, 0], [1, 1], [[2.001, [1, 1], I]]) },
  { name: "infeasible with an endless direction", expected: "infeasible", program: dense([-1, -1], [0, 0], [I, I], [[1, [1, -1], I], [1, [-1, 1], I]]) },
  { name: "an endless direction", expected: "unbounded", program: dense([-1, 0], [0, 0], [I, I], [[-I, [1, -1], 1]]) },
  { name: "general integers", expected: -20, program: dense([-5, -4], [0, 0], [I, I], [[-I, [6, 4], 24], [-I, [1, 2], 6]], [0, 1]) },
  { name: "a negative integer", expected: -2, program: dense([1, 1], [-9, 0], [9, I], [[-5, [2, 0.5], I]], [0]) },
  { name: "no whole point", expected: "infeasible", program: dense([1, 1], [0, 0], [5, 5], [[3, [2, 2], 3]], [0, 1]) },
  { name: "an endless direction with integers", expected: "unbounded", program: dense([0, -1], [0, 0], [1, I], [[1, [1, 1], I]], [0]) },
  { name: "integers whose relaxation is infeasible", expected: "infeasible", program: dense([1, 1], [0, 0], [2, 2], [[5, [1, 1], I]], [0, 1]) },
  { name: "an endless direction of integers", expected: "unbounded", program: dense([-1, -1], [0, 0], [I, I], [[-I, [2, -3], 1]], [0, 1]) },
];

// biome-ignore format: a table of numbers
export const integerTraps: readonly Case[] = [
  { name: "a free integer", expected: 1, program: dense([1], [-I], [I], [[1, [2], I]], [0]) },
  { name: "an integer that nothing bounds", expected: 0.25, program: dense([0, 1], [-I, 0], [I, I], [[-2.25, [1, 1], I], [2.25, [-1, 1], I]], [0]) },
  { name: "an endless relaxation with no whole point", expected: "infeasible", program: dense([0, 0, -1], [0, 0, 0], [3, 3, I], [[1, [2, -2, 0], 1], [0, [1, 0, 1], I]], [0, 1]) },
  { name: "big coefficients", expected: 4, program: dense([-5, -2, 4], [0, 0, 0], [1, 1, 1], [[-I, [3e5, 0, 5e5], 799_998], [-I, [4, 5e5, -6e5], -599_998]], [0, 1, 2]) },
  { name: "a near miss", expected: -9, program: dense([3e5, -5, -4], [0, 0, 0], [1, 2, 2], [[5e6, [-3e6, 5e6, 0], 5e6], [-I, [-3, 5, 4e6], 4_000_005]], [0, 1, 2]) },
];
