// What an answer must show to be believed. Nothing here calls a solver.
import type { Multipliers, Row } from "./program.js";
import { allowance, tolerances } from "./tolerances.js";
import { activity, dot, largest } from "./vectors.js";
import type { WorkingProgram } from "./working-program.js";

/** A copy of the point with its integers rounded, or else what is wrong with it. */
export function checkedPoint(program: WorkingProgram, point: ArrayLike<number> | undefined): Float64Array | string {
  const { lower, upper, rows } = program;
  if (point?.length !== lower.length) return `has ${point?.length ?? "no"} values for ${lower.length} columns`;
  const x = new Float64Array(point);
  for (const j of program.integers) {
    if (Math.abs(x[j]! - Math.round(x[j]!)) > tolerances.integrality) return `has ${x[j]} in integer column ${j}`;
    x[j] = Math.round(x[j]!);
  }
  for (let j = 0; j < x.length; j++) {
    if (!Number.isFinite(x[j])) return `has ${x[j]} in column ${j}`;
    const excess = Math.max(lower[j]! - x[j]!, x[j]! - upper[j]!);
    if (excess > allowance(1, Math.abs(x[j]!))) return `breaks a bound of column ${j} by ${excess.toPrecision(2)}`;
    // A large coefficient would turn what a bound forgives into room in a row. Adding zero turns -0 into 0.
    x[j] = Math.min(Math.max(x[j]!, lower[j]!), upper[j]!) + 0;
  }
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i]!;
    if (row.lower === -Infinity && row.upper === Infinity) continue;
    const { sum, magnitude } = activity(row, x);
    const excess = Math.max(row.lower - sum, sum - row.upper);
    if (!(excess <= allowance(row.unit, magnitude)))
      return `breaks row ${i} by ${(excess / row.factor).toPrecision(2)}`;
  }
  return x;
}

/** How far above a proved bound the objective at `x` may lie and still count as optimal. */
export function allowedGap({ cost }: WorkingProgram, x: ArrayLike<number>): number {
  const most = largest(cost) || 1;
  let least = most;
  let magnitude = 0;
  for (let j = 0; j < cost.length; j++) {
    least = Math.min(least, Math.abs(cost[j]!) || least);
    magnitude += Math.abs(cost[j]! * x[j]!);
  }
  return tolerances.gap * Math.max(least, tolerances.gap * most) + tolerances.relativeGap * magnitude;
}

/**
 * The duals without their noise, if they prove that the feasible point `x` is optimal. However small a reduced cost is
 * beside other costs, it counts over the whole way that its column can move, unless it is rounding error.
 */
export function checkedDuals(program: WorkingProgram, x: Float64Array, duals?: Multipliers): Float64Array | undefined {
  const { cost, lower, upper } = program;
  const negligibleCost = tolerances.precision * largest(cost);
  const allowed = allowedGap(program, x);
  return firstProof(program, duals, ({ coefficients, sizes, limit, magnitude }) => {
    let gap = -limit;
    let terms = magnitude;
    for (let j = 0; j < cost.length; j++) {
      const reduced = cost[j]! - coefficients[j]!;
      gap += coefficients[j]! * x[j]!;
      terms += sizes[j]! * Math.abs(x[j]!);
      if (Math.abs(reduced) <= tolerances.residual * sizes[j]!) continue;
      if (Math.abs(cost[j]!) <= negligibleCost && Math.abs(reduced) <= Math.abs(cost[j]!)) continue;
      gap += reduced * (x[j]! - (reduced > 0 ? lower[j]! : upper[j]!));
    }
    return gap <= allowed + tolerances.residual * terms;
  });
}

/** The ray without its noise, if it proves that the program has no feasible point. */
export function checkedRay(program: WorkingProgram, ray?: Multipliers): Float64Array | undefined {
  const { lower, upper } = program;
  return firstProof(program, ray, ({ coefficients, sizes, limit, magnitude, forgiven }) => {
    let violation = limit;
    let terms = magnitude;
    for (let j = 0; j < coefficients.length; j++) {
      const coefficient = coefficients[j]!;
      if (Math.abs(coefficient) <= Number.EPSILON * sizes[j]!) continue;
      const bound = coefficient > 0 ? upper[j]! : lower[j]!;
      if (Number.isFinite(bound)) {
        violation -= coefficient * bound;
        terms += Math.abs(coefficient * bound);
      } else if (Math.abs(coefficient) > tolerances.residual * sizes[j]!) return false;
    }
    return violation > tolerances.rayMargin * forgiven + tolerances.rounding * terms;
  });
}

/**
 * Whether the cost falls for ever along a direction, with or without its noise. A direction has no scale, so each sum
 * is judged beside its own terms alone.
 */
export function isEndless({ cost, lower, upper, rows }: WorkingProgram, direction: ArrayLike<number>): boolean {
  if (direction?.length !== cost.length) return false;
  const longest = largest(direction);
  return tolerances.noiseFloors.some((floor) => {
    const steps = Float64Array.from(direction, (step, j) =>
      Math.abs(step) <= floor * longest || Number.isFinite(step > 0 ? upper[j] : lower[j]) ? 0 : step,
    );
    const meetsNoLimit = (row: Row): boolean => {
      const { sum, magnitude } = activity(row, steps);
      return Math.abs(sum) <= tolerances.rounding * magnitude || !Number.isFinite(sum > 0 ? row.upper : row.lower);
    };
    const terms = dot(cost.map(Math.abs), steps.map(Math.abs));
    return dot(cost, steps) < -tolerances.residual * terms && rows.every(meetsNoLimit);
  });
}

/** The weighted sum of the rows: `coefficients · x >= limit`. */
interface Combination {
  readonly coefficients: Float64Array;
  /** The sum of the sizes of each coefficient's terms. */
  readonly sizes: Float64Array;
  readonly limit: number;
  /** The sum of the sizes of the limit's terms. */
  readonly magnitude: number;
  /** The most that one row's allowance weighs in the sum. */
  readonly forgiven: number;
}

/** Tries the multipliers without their tiny entries, which keeps a proof's support small, and then with them. */
function firstProof(
  program: WorkingProgram,
  multipliers: Multipliers | undefined,
  proves: (sum: Combination) => boolean,
): Float64Array | undefined {
  const { rows } = program;
  if (multipliers?.length !== rows.length) return undefined;
  let heaviest = 0;
  for (let i = 0; i < rows.length; i++) heaviest = Math.max(heaviest, Math.abs(multipliers[i]!) * rows[i]!.unit);
  if (!Number.isFinite(heaviest)) return undefined;

  for (const floor of tolerances.noiseFloors) {
    const weights = new Float64Array(rows.length);
    const coefficients = new Float64Array(program.cost.length);
    const sizes = new Float64Array(program.cost.length);
    let limit = 0;
    let magnitude = 0;
    let forgiven = 0;
    for (let i = 0; i < rows.length; i++) {
      const { columns, values, lower, upper, unit } = rows[i]!;
      const weight = multipliers[i]!;
      const side = weight > 0 ? lower : upper;
      if (Math.abs(weight) * unit <= floor * heaviest || !Number.isFinite(side)) continue;
      weights[i] = weight;
      forgiven = Math.max(forgiven, Math.abs(weight) * allowance(unit, 0));
      limit += weight * side;
      magnitude += Math.abs(weight * side);
      for (let k = 0; k < columns.length; k++) {
        const term = weight * values[k]!;
        coefficients[columns[k]!]! += term;
        sizes[columns[k]!]! += Math.abs(term);
      }
    }
    if (proves({ coefficients, sizes, limit, magnitude, forgiven })) return weights;
  }
  return undefined;
}
