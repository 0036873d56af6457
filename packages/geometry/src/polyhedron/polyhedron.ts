import type { ByName, Model, Side } from "@quantile-io/core";
import { tolerances } from "../linear/tolerances.js";
import { type Frame, fromFrame, plainFrame, toFrame } from "./frame.js";
import { compileRegions, type Face, type Region, rowsOf, tightAt } from "./region.js";

/** A model's region under its own limits, with the way from names to points and faces, and back. */
export class Polyhedron {
  readonly region: Region;
  private readonly sides: readonly Side[];

  constructor(
    private readonly model: Model,
    private readonly frame: Frame = plainFrame(model),
  ) {
    const { regions, sides } = compileRegions(model, frame);
    this.region = regions[0]!;
    this.sides = sides;
  }

  /** With NaN where a value is missing. */
  pointOf(values: Readonly<Record<string, number | null>>): Float64Array {
    return toFrame(this.frame, values);
  }

  /** A value within the tolerances of a bound is that bound, so that none of a food shows as 0. */
  valuesAt(point: Float64Array): ByName {
    const values = fromFrame(this.frame, point);
    return Object.fromEntries(
      this.model.variables.map(({ name, lower, upper }, j) => {
        const near = tolerances.slack * this.frame.scale[j]!;
        const bound = [lower, upper].find((limit) => limit !== null && Math.abs(values[name]! - limit) <= near);
        return [name, bound ?? values[name]!];
      }),
    );
  }

  faceOf(sides: readonly Side[]): Face {
    return rowsOf(this.sides, sides);
  }

  sidesOf(face: Face): Side[] {
    return face.map((row) => this.sides[row]!);
  }

  /** The smallest face that holds a point of the region. */
  faceAt(point: Float64Array): Face {
    return tightAt(this.region, point);
  }
}
