import { fit } from "@quantile-io/algorithms";
import { entry, type Model, type Side } from "@quantile-io/core";
import { type RegionOutline, regionOutline } from "@quantile-io/report";
import type { Inputs } from "../request/request.js";
import { solverOf } from "./backends.js";
import { problemIn } from "./inputs.js";
import type { Context } from "./messages.js";

export type Point = readonly [number, number];

/** A model of two variables, with rows to drag. */
export interface Plane extends RegionOutline {
  readonly model: Model;
  readonly points: readonly Point[];
}

/** What is drawn of a fit. */
export interface PlaneFit {
  /** The way in which the cost pushes a decision. */
  readonly direction: Point;
  readonly tight: readonly Side[];
  readonly decision: Point | undefined;
  /** Whether the best decision is a single one. */
  readonly pinned: boolean;
  readonly inliers: readonly boolean[];
  /** The position of the farthest row. */
  readonly oddest: number;
}

const pointOf = ({ variables }: Model, values: Readonly<Record<string, number | null>>): Point =>
  variables.map(({ name }) => entry(values, name) ?? Number.NaN) as unknown as Point;

/** The first `most` rows that have both values. The rows must all have the model's own limits. */
export async function outline({ most, ...inputs }: Inputs & { most: number }): Promise<Plane> {
  const { model, observations } = await problemIn(inputs);
  const points = observations
    .map(({ values }) => pointOf(model, values))
    .filter(([x, y]) => !Number.isNaN(x + y))
    .slice(0, most);
  return { model, points, ...regionOutline(model, points) };
}

export async function fitBothWays(
  { model, points }: Pick<Plane, "model" | "points">,
  { signal }: Context,
): Promise<Record<"quantile" | "classical", PlaneFit | undefined>> {
  const solver = await solverOf();
  const observations = points.map((point) => ({
    values: Object.fromEntries(model.variables.map(({ name }, axis) => [name, point[axis]!])),
  }));
  const fitBy = async (method: "search" | "classical"): Promise<PlaneFit | undefined> => {
    const result = await fit(model, observations, { solver, signal, method, relax: true });
    if (!("cost" in result)) return undefined;
    const [x, y] = pointOf(model, result.cost);
    const distances = result.observations.map(({ distance }) => distance ?? 0);
    return {
      direction: model.sense === "maximize" ? [x, y] : [-x, -y],
      tight: result.tight,
      decision: result.decision ? pointOf(model, result.decision) : undefined,
      pinned: result.dimension === 0,
      inliers: result.observations.map(({ inlier }) => inlier),
      oddest: distances.indexOf(Math.max(...distances)),
    };
  };
  return { quantile: await fitBy("search"), classical: await fitBy("classical") };
}
