import { InputError, type Model, type Side } from "@quantile-io/core";
import { checkArgument } from "@quantile-io/core/internal";
import { chooseView, cornersWithin, edgeOn, halfPlanesOf, type Point } from "./polygon.js";

/** The region of a model with two variables. A point has them in the model's order. */
export interface RegionOutline {
  /** The range of each variable that is worth showing. The region is cut off there. */
  readonly view: readonly [Point, Point];
  /** In order round the region. */
  readonly corners: readonly Point[];
  /** Each limit that touches the region, with the ends of where it does. */
  readonly edges: readonly (Side & { readonly ends: readonly [Point, Point] })[];
}

/** What it takes to draw the region around these points. */
export function regionOutline(model: Model, points: readonly Point[]): RegionOutline {
  checkArgument("regionOutline", "model", model, "a model");
  checkArgument("regionOutline", "points", points, "a list");
  if (model.variables.length !== 2) {
    throw new InputError(`only a model of two variables has an outline; this one has ${model.variables.length}`);
  }
  const planes = halfPlanesOf(model);
  const view = chooseView(planes, points.length > 0 ? points : [[0, 0]]);
  const corners = cornersWithin(planes, view);
  const edges = planes.flatMap((plane): RegionOutline["edges"] => {
    const { kind, name, side } = plane;
    const [from, to] = edgeOn(plane, corners, view);
    return from && to ? [{ kind, name, side, ends: [from, to] }] : [];
  });
  return { view, corners, edges };
}
