// Other estimates that the rows leave open. Each is one step of a wild bootstrap: every block of rows adds its gradient
// with a random sign, the ridge pulls to a random place, and the Gauss-Newton matrix turns the sum into a change.
import { addDense, type Clock, normal, type Random } from "@quantile-io/core/internal";
import { factorDense, solveDense } from "../linear/dense-factor.js";
import type { Descent } from "./descent.js";
import { OVERSTATED_CURVATURE } from "./noise.js";
import type { Estimate } from "./table.js";

export interface Uncertainty {
  readonly draws: readonly Estimate[];
  /** For each weight and each curvature, whether it owes more to the ridge than to the rows. */
  readonly open: { readonly weights: readonly boolean[]; readonly curvatures: readonly boolean[] };
  /** For each variable, the bound on which it rests in every row that belongs. Its cost is then known on one side only. */
  readonly resting: readonly ("lower" | "upper" | undefined)[];
}

const DRAWS = 160;
const NEAREST_ROWS = 8;
/** Past these the matrix is too dear to form: its order, and that times the work of one product with it. */
const MOST = { parameters: 800, work: 1e9 };
/** Where the rows say nothing, a draw's parameters vary by about 1, which moves a variable by its usual spread. */
const DRAWN_RIDGE = 1;

/** Rows with one number in `blocks` do not err independently. `undefined` where the matrix is too dear, or time ran out. */
export async function uncertaintyOf(
  descent: Descent,
  blocks: readonly number[],
  random: Random,
  clock: Clock,
): Promise<Uncertainty | undefined> {
  const { parameters, penalty, response, theta } = descent;
  const { count, starts } = parameters;
  const work = count * response.rows.length * (response.form.width + response.form.factor.length);
  if (count > MOST.parameters || work > MOST.work) return undefined;
  descent.reweigh();
  const matrix = await matrixOf(descent, clock);
  if (!matrix) return undefined;

  const ridge = penalty.ridge.map((weight) => Math.max(weight, DRAWN_RIDGE));
  const factor = factorWith(matrix, ridge);
  const gradients = gradientsOf(descent, blocks);
  const belonging = [...response.rows.keys()].filter((k) => descent.noise.belonging(k, descent.fitted(k)) > 0.5);
  const resting = restingOf(descent, belonging);
  const nearest = nearestToLeaving(descent, belonging, resting);
  // Fitted errors are smaller than true ones, by the share of the values that the parameters use up.
  const inflation =
    OVERSTATED_CURVATURE * Math.sqrt(descent.cells / Math.max(descent.cells - count, descent.cells / 4));
  const draws: Estimate[] = [];
  while (draws.length < DRAWS) {
    await clock.breathe();
    const change = ridge.map((weight) => Math.sqrt(weight) * normal(random));
    for (const gradient of gradients) addDense(change, gradient, random() < 0.5 ? -inflation : inflation);
    solveDense(factor, count, change);
    keepResting(descent, nearest, resting, change);
    draws.push(descent.estimateAt(change.map((value, at) => theta[at]! + value)));
  }
  const open = openOf(matrix, penalty.ridge);
  return {
    draws,
    open: { weights: open.slice(0, starts.curvatures), curvatures: open.slice(starts.curvatures, starts.limits) },
    resting,
  };
}

async function matrixOf({ quadratic, penalty, theta }: Descent, clock: Clock): Promise<Float64Array | undefined> {
  const squares = penalty.squares(theta);
  const matrix = new Float64Array(theta.length ** 2);
  for (let at = 0; at < theta.length; at++) {
    await clock.breathe();
    if (clock.stopped) return undefined;
    matrix.set(quadratic.times(new Float64Array(theta.length).fill(1, at, at + 1), squares), at * theta.length);
  }
  return matrix;
}

function factorWith(matrix: Float64Array, ridge: Float64Array): Float64Array {
  const factor = matrix.slice();
  for (const [at, weight] of ridge.entries()) factor[at * (ridge.length + 1)]! += weight;
  factorDense(factor, ridge.length);
  return factor;
}

function gradientsOf({ quadratic, theta }: Descent, blocks: readonly number[]): Float64Array[] {
  const gradients = new Map<number, Float64Array>();
  for (const [k, block] of blocks.entries()) {
    if (!gradients.has(block)) gradients.set(block, new Float64Array(theta.length));
    quadratic.addRowGradient(k, 1, gradients.get(block)!);
  }
  return [...gradients.values()];
}

/** With C the inverse of the whole matrix and R the ridge, C R C is the part of the variance that no row reduces. */
function openOf(matrix: Float64Array, ridge: Float64Array): boolean[] {
  const factor = factorWith(matrix, ridge);
  return Array.from(ridge, (_, at) => {
    const column = new Float64Array(ridge.length).fill(1, at, at + 1);
    solveDense(factor, ridge.length, column);
    return column.reduce((sum, value, other) => sum + value * value * ridge[other]!, 0) > column[at]! / 2;
  });
}

function restingOf({ response, parameters }: Descent, rows: readonly number[]): Uncertainty["resting"] {
  return Array.from({ length: parameters.variables }, (_, j) =>
    (["lower", "upper"] as const).find((side) =>
      rows.every((k) => {
        const { point, region } = response.rows[k]!;
        const dual = (side === "lower" ? point.lowerDuals : point.upperDuals)[j]!;
        return point.compliance[j] === 0 || dual > Math.abs(point.z[j]! - region[side][j]!);
      }),
    ),
  );
}

/** For each resting variable, the few rows in which it comes nearest to leaving its bound. */
function nearestToLeaving({ response }: Descent, rows: readonly number[], resting: Uncertainty["resting"]): number[] {
  const nearest = resting.flatMap((side, j) => {
    if (!side) return [];
    const marginIn = (k: number): number => response.rows[k]!.point[`${side}Duals`][j]! || Number.MAX_VALUE;
    return rows.toSorted((a, b) => marginIn(a) - marginIn(b)).slice(0, NEAREST_ROWS);
  });
  return [...new Set(nearest)];
}

/** The matrix cannot see that a resting variable's cost is known on one side. This holds its constant to that side. */
function keepResting(
  { response, parameters, table }: Descent,
  rows: readonly number[],
  resting: Uncertainty["resting"],
  change: Float64Array,
): void {
  if (!table.hasConstants || !resting.some(Boolean)) return;
  const short = new Float64Array(resting.length);
  for (const k of rows) {
    const { point } = response.rows[k]!;
    const slopes = response.netSlopes(k, change);
    for (const [j, side] of resting.entries()) {
      if (!side || point.compliance[j] === 0) continue;
      const margin = side === "lower" ? point.lowerDuals[j]! + slopes[j]! : point.upperDuals[j]! - slopes[j]!;
      short[j] = Math.max(short[j]!, -margin);
    }
  }
  for (const [j, side] of resting.entries())
    change[parameters.attributes + j]! += side === "lower" ? short[j]! : -short[j]!;
}
