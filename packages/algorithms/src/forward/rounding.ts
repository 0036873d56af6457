// Rounding an observation to a vertex is one linear program: minimise the slacks, each in its standard deviations and
// weighted by 1 / (1 + that slack at the observation)³, so that the near limits become tight.
import { addScaled, dot } from "@quantile-io/core/internal";
import type { Instance } from "@quantile-io/geometry/internal";

/** The cost that favours the limits near a point, whose values have these standard deviations. */
export function costOfNearLimits(instance: Instance, point: Float64Array, errors: Float64Array): Float64Array {
  const { matrix, rowLower, rowUpper, lower, upper } = instance;
  const price = (level: number, low: number, high: number, error: number): number => {
    const weight = (slack: number): number => (1 + Math.max(0, slack) / error) ** -3 / error;
    return low === high || error === 0 ? 0 : weight(level - low) - weight(high - level);
  };
  const cost = point.map((value, j) => price(value, lower[j]!, upper[j]!, errors[j]!));
  matrix.forEach((row, i) => {
    const variance = row.values.reduce((sum, value, t) => sum + (value * errors[row.columns[t]!]!) ** 2, 0);
    addScaled(cost, row, price(dot(row, point), rowLower[i]!, rowUpper[i]!, Math.sqrt(variance)));
  });
  // Far limits would otherwise get weights below the backend's tolerances, and the cost's range would slow it.
  const least = 1e-9 * cost.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return cost.map((value) => (Math.abs(value) < least ? 0 : value));
}

/** Whether each value is an integer variable's or lies on a bound. A feasible point like that needs no rounding. */
export function isCorner({ lower, upper, integers }: Instance, point: Float64Array): boolean {
  const whole = new Set(integers);
  return point.every((value, j) => whole.has(j) || value === lower[j] || value === upper[j]);
}

export function withIntegersOf(instance: Instance, point: Float64Array): Instance {
  if (instance.integers.length === 0) return instance;
  const [lower, upper] = [instance.lower.slice(), instance.upper.slice()];
  for (const j of instance.integers) {
    lower[j] = upper[j] = Math.min(Math.max(Math.round(point[j]!), Math.ceil(lower[j]!)), Math.floor(upper[j]!));
  }
  return { ...instance, lower, upper };
}

/** The instance's part within `width` standard deviations of each observed value. */
export function around(instance: Instance, values: Float64Array, errors: Float64Array, width: number): Instance {
  const clamp = (value: number, j: number): number => Math.min(Math.max(value, instance.lower[j]!), instance.upper[j]!);
  const edge = (bounds: Float64Array, sign: number): Float64Array =>
    bounds.map((bound, j) => (Number.isNaN(values[j]) ? bound : clamp(values[j]! + sign * width * errors[j]!, j)));
  const [lower, upper] = [edge(instance.lower, -1), edge(instance.upper, 1)];
  for (const j of instance.integers) [lower[j], upper[j]] = [Math.round(lower[j]!), Math.round(upper[j]!)];
  return { ...instance, lower, upper };
}
