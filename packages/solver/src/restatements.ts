// The same program in other terms, for a backend whose absolute tolerances hid something that matters.
import type { Program, Row, Solution } from "./program.js";
import { allowance, tolerances } from "./tolerances.js";
import { activity, largest, powerOfTwo } from "./vectors.js";
import type { WorkingProgram } from "./working-program.js";

export interface Restatement {
  readonly program: Program;
  /** Turns an answer to the restatement into one to the original. */
  restore(answer: Solution): Solution;
}

type Optimum = Solution & { status: "optimal" };

const SCALING_PASSES = 4;
/** After magnifying, a cost is capped at this size, so that it cannot drown the small ones again. */
const LARGEST_COST = 1e3;
/** After magnifying, a limit this far away is left out, since a backend would lose its digits to it. */
const FARTHEST_LIMIT = 1e7;

export function unchanged(program: Program): Restatement {
  return { program, restore: (answer) => answer };
}

/** Geometric scaling: each row and each column gets the unit that centres its coefficients on 1. */
export function equilibrated({ cost, lower, upper, rows }: Program): Restatement {
  const rowFactors = new Float64Array(rows.length).fill(1);
  const units = new Float64Array(cost.length).fill(1);
  for (let pass = 0; pass < SCALING_PASSES; pass++) {
    const byColumn = Array.from(cost, (): number[] => []);
    for (const [i, { columns, values }] of rows.entries()) {
      rowFactors[i] = centring(Array.from(values, (value, k) => value * units[columns[k]!]!));
      for (let k = 0; k < columns.length; k++) byColumn[columns[k]!]!.push(values[k]! * rowFactors[i]!);
    }
    units.set(byColumn.map(centring));
  }
  const scaledCost = units.map((unit, j) => cost[j]! * unit);
  const costFactor = 1 / powerOfTwo(largest(scaledCost) || 1);
  const unscaled = (weights: ArrayLike<number> | undefined, divisor: number): Float64Array | undefined =>
    weights && rowFactors.map((factor, i) => (weights[i]! * factor) / divisor);
  return {
    program: {
      cost: scaledCost.map((value) => value * costFactor),
      lower: units.map((unit, j) => lower[j]! / unit),
      upper: units.map((unit, j) => upper[j]! / unit),
      rows: rows.map((row, i) => ({
        columns: row.columns,
        values: Array.from(row.values, (value, k) => value * rowFactors[i]! * units[row.columns[k]!]!),
        lower: row.lower * rowFactors[i]!,
        upper: row.upper * rowFactors[i]!,
      })),
    },
    restore(answer) {
      if (answer?.status === "infeasible") return { status: "infeasible", ray: unscaled(answer.ray, 1) };
      if (answer?.status !== "optimal") return { status: answer?.status };
      const x = units.map((unit, j) => answer.x[j]! * unit);
      return { status: "optimal", x, duals: unscaled(answer.duals, costFactor) };
    },
  };
}

/** The power of two that centres the values' sizes on 1. */
function centring(values: readonly number[]): number {
  const most = largest(values);
  const least = values.reduce((size, value) => Math.min(size, Math.abs(value) || size), most);
  return most === 0 ? 1 : 1 / powerOfTwo(Math.sqrt(least) * Math.sqrt(most));
}

/**
 * One step of iterative refinement, after Gleixner, Steffy and Wolter: the program of what an answer still gets wrong,
 * magnified to size 1. Nothing where the answer is exact up to rounding.
 */
export function refinement(program: Program, answer: Optimum): Restatement | undefined {
  if (answer.x?.length !== program.cost.length || !Number.isFinite(largest(answer.x))) return undefined;
  const x = Float64Array.from(answer.x, (value, j) => Math.min(Math.max(value, program.lower[j]!), program.upper[j]!));
  return primalRefinement(program, x) ?? dualRefinement(program, x, answer.duals);
}

/** The program as seen from `x`, in units of its worst violation. */
function primalRefinement({ cost, lower, upper, rows }: Program, x: Float64Array): Restatement | undefined {
  let worst = 0;
  const slacks = rows.map((row) => {
    const { sum, magnitude } = activity(row, x);
    const excess = Math.max(row.lower - sum, sum - row.upper);
    if (excess > tolerances.rounding * magnitude) worst = Math.max(worst, excess);
    // Once magnified, the rounding in these sums would make redundant equalities conflict.
    const room = tolerances.precision * magnitude;
    return { ...row, lower: row.lower - sum - room, upper: row.upper - sum + room };
  });
  if (worst === 0) return undefined;
  const unit = powerOfTwo(worst);
  const magnified = (limit: number): number =>
    Math.abs(limit) > FARTHEST_LIMIT * unit ? limit * Infinity : limit / unit;
  return {
    program: {
      cost,
      lower: x.map((value, j) => magnified(lower[j]! - value)),
      upper: x.map((value, j) => magnified(upper[j]! - value)),
      rows: slacks.map((row) => ({ ...row, lower: magnified(row.lower), upper: magnified(row.upper) })),
    },
    restore(step) {
      if (step?.status === "optimal") return { ...step, x: x.map((value, j) => value + unit * step.x[j]!) };
      return step?.status === "stopped" ? { status: "stopped" } : step;
    },
  };
}

/** The program under its reduced costs, in units of the worst one. Each row's sum becomes a column that costs its dual. */
function dualRefinement(program: Program, x: Float64Array, duals: Optimum["duals"]): Restatement | undefined {
  const { rows } = program;
  if (duals?.length !== rows.length || !Number.isFinite(largest(duals))) return undefined;
  const reduced = Array.from(program.cost);
  const sizes = reduced.map(Math.abs);
  const [lower, upper] = [Array.from(program.lower), Array.from(program.upper)];
  let worst = 0;
  const weigh = (price: number, value: number, magnitude: number, range: Pick<Row, "lower" | "upper">): void => {
    const slack = price > 0 ? value - range.lower : range.upper - value;
    if (slack > tolerances.relative * magnitude) worst = Math.max(worst, Math.abs(price));
  };
  for (const [i, { columns, values }] of rows.entries()) {
    for (let k = 0; k < columns.length; k++) {
      reduced[columns[k]!]! -= duals[i]! * values[k]!;
      sizes[columns[k]!]! += Math.abs(duals[i]! * values[k]!);
    }
  }
  for (const [j, value] of x.entries()) {
    if (Math.abs(reduced[j]!) <= tolerances.rounding * sizes[j]!) reduced[j] = 0;
    weigh(reduced[j]!, value, Math.abs(value), { lower: lower[j]!, upper: upper[j]! });
  }
  const restated = rows.map((row, i): Row => {
    if (duals[i] === 0) return row;
    const { sum, magnitude } = activity(row, x);
    weigh(duals[i]!, sum, magnitude, row);
    const columns = [...Array.from(row.columns), reduced.length];
    reduced.push(duals[i]!);
    lower.push(row.lower);
    upper.push(row.upper);
    return { columns, values: [...Array.from(row.values), -1], lower: 0, upper: 0 };
  });
  if (worst === 0) return undefined;
  const unit = powerOfTwo(worst);
  const cost = reduced.map((price) => Math.sign(price) * Math.min(Math.abs(price) / unit, LARGEST_COST));
  return {
    program: { cost, lower, upper, rows: restated },
    restore(step) {
      if (step?.status !== "optimal") return step?.status === "stopped" ? { status: "stopped" } : step;
      const { duals: corrections } = step;
      const corrected = (dual: number, i: number): number => {
        const change = unit * corrections![i]!;
        return Math.abs(dual + change) <= tolerances.rounding * Math.abs(dual) ? 0 : dual + change;
      };
      return {
        status: "optimal",
        x: x.map((_, j) => step.x[j]!),
        duals: corrections && Float64Array.from(duals, corrected),
      };
    },
  };
}

/**
 * The program with each row widened by a part of what the checks allow, and each by a different part. That settles a
 * program on the edge of feasibility, and breaks the ties on which a simplex method stalls.
 */
export function widened({ cost, lower, upper, rows }: WorkingProgram): Program {
  const golden = (Math.sqrt(5) - 1) / 2;
  const wider = rows.map((row, i) => {
    const share = 0.25 + 0.25 * ((i * golden) % 1);
    const room = (limit: number): number => share * allowance(row.unit, Math.abs(limit));
    return { ...row, lower: row.lower - room(row.lower), upper: row.upper + room(row.upper) };
  });
  return { cost, lower, upper, rows: wider };
}
