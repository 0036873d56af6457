// No road may cost less than 0. A weight may still be negative, as that of a cycle lane is, so this is a limit on the
// weights for each road. Without constants, few of those limits are not implied by the others.
import { type Constraint, InputError } from "@quantile-io/core";
import {
  addDense,
  checkModel,
  inner,
  normal,
  type SparseVector,
  seededRandom,
  sparseOf,
} from "@quantile-io/core/internal";
import { CostSpace } from "@quantile-io/geometry/internal";
import { signLimits, type WeightLimits } from "@quantile-io/learner/internal";
import { weightLimits } from "../forward/weight-limits.js";
import type { FitRoutesOptions } from "./options.js";
import { type RoadWeights, SHARED_CONSTANT } from "./road-weights.js";

/** For each attribute, so many directions are searched for the road that lies furthest that way. */
const DIRECTIONS = 30;
/** The search for weights under which every road has a cost gives up after so many passes over the roads. */
const MOST_PASSES = 200;
/** Weights end this many times as far inside as they must go, so that rounding cannot undo it. */
const OVERSHOOT = 1.001;

export interface RoadLimits {
  readonly limits: WeightLimits;
  /** The weights moved, if they must be, until no road at all costs less than 0. */
  mended(weights: Float64Array): Float64Array;
  /** What a fit multiplies some weights by. */
  factorOf(weights: Float64Array): number;
}

export async function roadLimits(made: RoadWeights, options: FitRoutesOptions): Promise<RoadLimits> {
  const { nonnegative, costLimits = [], solver } = options;
  const { names, attributes, amounts, hasConstants } = made;
  const sizes = Float64Array.from(
    amounts,
    (own) => own.reduce((sum, amount) => sum + Math.abs(amount), 0) / own.length || 1,
  );
  const roads = Array.from(amounts[0]!, (_, j) => sizes.map((size, a) => amounts[a]![j]! / size));
  const signs = signLimits(names.length, nonnegative ? [...attributes.keys()] : []).inequalities;
  const costly = roads.filter((road) => road.some((amount) => amount !== 0));
  const centre = insideOf([...signs.map(({ columns }) => sizes.map((_, a) => Number(a === columns[0]))), ...costly]);
  const unscaled = (road: Float64Array): Float64Array => road.map((amount, a) => amount * sizes[a]!);
  const inequalities = hasConstants
    ? roads.map((road, j) => withConstant(sparseOf(unscaled(road)), sizes.length + j))
    : outermost(costly, centre).map((road) => sparseOf(unscaled(road)));
  let limits: WeightLimits = {
    scales: Float64Array.from(names, (_, at) => sizes[at] ?? 1),
    inequalities: [...signs, ...inequalities],
    equalities: [],
    inside: Float64Array.from(names, (_, at) => (at < sizes.length ? centre[at]! / sizes[at]! : 0)),
    isLimited: true,
  };
  const meanCost = (weights: Float64Array): number =>
    made.costOf(weights).reduce((sum, cost) => sum + cost, 0) / roads.length;
  let factorOf = (weights: Float64Array): number => 1 / (meanCost(weights) || 1);

  if (costLimits.length > 0) {
    const frame = { names, origin: limits.scales.map(() => 0), scale: limits.scales.map(() => 1), unit: 1 };
    const space = new CostSpace({ frame, sense: "minimize", costLimits: overWeights(made, costLimits) }, solver!);
    const within = await weightLimits(space, [], limits.inequalities);
    if (!within)
      throw new InputError("no weights meet these limits and keep every road's cost at 0 or more", {
        input: "costLimits",
      });
    limits = within;
    // A limit with a right side adds a coordinate, and has a say in the weights' length.
    if (within.scales.length > names.length) {
      factorOf = (weights) => {
        const [own, stated] = [weights.subarray(0, names.length), space.named(weights.slice(0, names.length), "2")];
        return (
          inner(
            own,
            Float64Array.from(names, (name) => stated[name]!),
          ) / inner(own, own)
        );
      };
    }
  }
  const { inside } = limits;
  const room = made.costOf(inside);
  const mended = (weights: Float64Array): Float64Array => {
    const needed = made
      .costOf(weights)
      .reduce((most, cost, j) => (cost < 0 && room[j]! > 0 ? Math.max(most, -cost / room[j]!) : most), 0);
    return weights.map((weight, at) => weight + OVERSHOOT * needed * inside[at]!);
  };
  const rescaled = (scales: Float64Array): Float64Array => made.scalesFor(scales);
  return { limits: hasConstants ? { ...limits, rescaled } : limits, mended, factorOf };
}

const withConstant = ({ columns, values }: SparseVector, column: number): SparseVector => ({
  columns: Int32Array.of(...columns, column),
  values: Float64Array.of(...values, 1),
});

/** A point whose product with every row is above 0, by the perceptron. Where no amount is negative, it is all ones. */
function insideOf(rows: readonly Float64Array[]): Float64Array {
  const some = (a: number, sign: number): number => Number(rows.some((row) => sign * row[a]! > 0));
  const point = rows[0]!.map((_, a) => some(a, 1) - some(a, -1));
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    let isInside = true;
    for (const row of rows) {
      if (inner(row, point) > 0) continue;
      addDense(point, row, 1 / Math.sqrt(inner(row, row)));
      isInside = false;
    }
    if (isInside) return point;
  }
  const remedy = "add an attribute that is above 0 on every road, such as its length, or use `constants: all`";
  throw new InputError(`no weights were found that give every road a cost above 0; ${remedy}`, { input: "model" });
}

/** Extreme rays of the cone that the roads span. They are nearly all of them where the attributes are few. */
function outermost(roads: readonly Float64Array[], inside: Float64Array): Float64Array[] {
  const random = seededRandom(0);
  const lengths = Float64Array.from(roads, (road) => inner(road, inside));
  const found = new Set<Float64Array>();
  for (let turn = 0; turn < DIRECTIONS * inside.length; turn++) {
    // Cubes make most directions lie near a few axes, as the weights that first break a limit do.
    const direction = inside.map(() => normal(random) ** 3);
    let [furthest, most] = [0, -Infinity];
    for (let j = 0; j < roads.length; j++) {
      const reach = inner(roads[j]!, direction) / lengths[j]!;
      if (reach > most) [furthest, most] = [j, reach];
    }
    found.add(roads[furthest]!);
  }
  return [...found];
}

/** The user's limits, in which a road's constant includes the part that all share. */
function overWeights(
  { names, attributes, hasConstants }: RoadWeights,
  costLimits: readonly Constraint[],
): readonly Constraint[] {
  const variables = names
    .filter((name) => name !== SHARED_CONSTANT)
    .map((name) => ({ name, lower: null, upper: null }));
  checkModel({ sense: "minimize", objective: {}, variables, constraints: costLimits }, "costLimits");
  if (!hasConstants) return costLimits;
  return costLimits.map(({ coefficients, ...limit }) => {
    const shared = Object.entries(coefficients).reduce(
      (sum, [name, value]) => sum + (attributes.includes(name) ? 0 : value),
      0,
    );
    return { ...limit, coefficients: { ...coefficients, [SHARED_CONSTANT]: shared } };
  });
}
