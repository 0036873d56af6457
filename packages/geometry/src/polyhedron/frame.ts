import type { ByName, Model, Scale } from "@quantile-io/core";
import { median, sumOf, tidy, weightedMedian, weightedMedianPoint } from "@quantile-io/core/internal";
import { lengthOf } from "../linear/norms.js";

/**
 * The coordinates that all geometry uses: a variable's value is `origin + scale × coordinate`. They centre the data
 * and keep it of moderate size, so that one set of tolerances serves models of any magnitude.
 */
export interface Frame {
  readonly names: readonly string[];
  readonly origin: Float64Array;
  readonly scale: Float64Array;
  /** A distance in the frame times this is a distance as the caller measures it. A power of two. */
  readonly unit: number;
}

/** The model's own coordinates. */
export function plainFrame(model: Model): Frame {
  const names = model.variables.map(({ name }) => name);
  return { names, origin: new Float64Array(names.length), scale: new Float64Array(names.length).fill(1), unit: 1 };
}

/** A frame for points that are stored one after another, with NaN where unobserved. */
export function frameFor(
  model: Model,
  points: Float64Array,
  scale: Scale,
  spreads?: ByName,
  counts?: Float64Array,
): Frame {
  const { names } = plainFrame(model);
  const width = names.length;
  const centre = weightedMedianPoint(points, width, counts);
  const origin = centre.map((value) => value || 0);
  const weights = Float64Array.from(names, (name, j) => {
    if (scale === "none") return 1;
    return spreads ? spreads[name]! : spreadOf(points, width, j, origin[j]!, counts);
  });
  const unobserved = new Set(names.filter((_, j) => Number.isNaN(centre[j])));
  if (unobserved.size > 0) balanceUnobserved(model, unobserved, weights);

  const widest = new Float64Array(points.length / width);
  points.forEach((value, at) => {
    const k = Math.floor(at / width);
    const gap = Math.abs(value - origin[at % width]!) / weights[at % width]!;
    if (gap > widest[k]!) widest[k] = gap;
  });
  let length = weightedMedian(widest, counts) || 0;
  // Data with little or no noise says nothing about size, so the region's own size stands in.
  if (length < SHORTEST) length = Math.max(length, Math.min(SHORTEST, regionSize(model, origin, weights) / 1000));
  const wanted = length > LONGEST ? length / LONGEST : Math.min(1, length / SHORTEST);
  // Limits lose digits when the origin is taken from them; the tolerances must stay above that loss.
  const floor = lengthOf(origin.map((value, j) => value / weights[j]!)) * 2 ** -22;
  const unit = 2 ** Math.round(Math.log2(Math.max(wanted, floor)));
  return { names, origin, scale: weights.map((weight) => weight * unit), unit };
}

/** The typical distances that need no change of unit. */
const SHORTEST = 2 ** -7;
const LONGEST = 2 ** 10;

/** A standard deviation that outliers do not move. Where most values agree, the mean deviation stands in; then 1. */
function spreadOf(points: Float64Array, width: number, column: number, centre: number, counts?: Float64Array): number {
  const deviations: number[] = [];
  const weights: number[] = [];
  for (let at = column; at < points.length; at += width) {
    if (Number.isNaN(points[at])) continue;
    deviations.push(Math.abs(points[at]! - centre));
    weights.push(counts?.[(at - column) / width] ?? 1);
  }
  const total = sumOf(weights);
  const mean = deviations.reduce((sum, value, k) => sum + weights[k]! * value, 0) / total;
  const estimates = [1.4826 * weightedMedian(deviations, counts && weights), 1.2533 * mean];
  return estimates.find((spread) => spread > 1e-12 * Math.abs(centre)) ?? 1;
}

/** No distance depends on an unobserved variable's unit, so it gets one that matches the rest of its rows. */
function balanceUnobserved(model: Model, unobserved: ReadonlySet<string>, weights: Float64Array): void {
  const columnOf = new Map(model.variables.map(({ name }, j) => [name, j]));
  const ratios = new Map([...unobserved].map((name) => [name, [] as number[]]));
  for (const { coefficients } of model.constraints) {
    const terms = Object.entries(coefficients).filter(([, value]) => value !== 0);
    const seen = terms.filter(([name]) => !unobserved.has(name));
    const rest = lengthOf(seen.map(([name, value]) => value * weights[columnOf.get(name)!]!));
    if (rest > 0) for (const [name, value] of terms) ratios.get(name)?.push(rest / Math.abs(value));
  }
  for (const [name, found] of ratios) weights[columnOf.get(name)!] = median(found) || 1;
}

/** The upper quartile of the distances from the origin to the limits that it does not touch. */
function regionSize(model: Model, origin: Float64Array, weights: Float64Array): number {
  const columnOf = new Map(model.variables.map(({ name }, j) => [name, j]));
  const bounds = model.variables.map((variable) => ({ ...variable, coefficients: { [variable.name]: 1 } }));
  const gaps = [...model.constraints, ...bounds].flatMap(({ coefficients, lower, upper }) => {
    const terms = Object.entries(coefficients).map(([name, value]) => [columnOf.get(name)!, value] as const);
    const level = terms.reduce((sum, [j, value]) => sum + value * origin[j]!, 0);
    const rounding = 1e-9 * terms.reduce((sum, [j, value]) => sum + Math.abs(value * origin[j]!), 0);
    const length = lengthOf(terms.map(([j, value]) => value * weights[j]!));
    return [lower, upper].flatMap((limit) =>
      limit !== null && length > 0 && Math.abs(limit - level) > rounding ? [Math.abs(limit - level) / length] : [],
    );
  });
  return gaps.sort((a, b) => a - b)[Math.floor(gaps.length * 0.75)] || 1000;
}

/** Values by name as a point of the frame, with NaN where unobserved. */
export function toFrame(frame: Frame, values: Readonly<Record<string, number | null>>): Float64Array {
  return Float64Array.from(frame.names, (name, j) =>
    Object.hasOwn(values, name) ? ((values[name] ?? Number.NaN) - frame.origin[j]!) / frame.scale[j]! : Number.NaN,
  );
}

export function fromFrame({ names, origin, scale }: Frame, point: ArrayLike<number>): ByName {
  return Object.fromEntries(names.map((name, j) => [name, tidy(origin[j]! + scale[j]! * point[j]!, scale[j]!)]));
}
