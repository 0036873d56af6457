import type { ByName, Model, Side } from "@quantile-io/core";
import { tolerances } from "../linear/tolerances.js";
import { compileRegions } from "./compile-regions.js";
import { type Frame, fromFrame, plainFrame, toFrame } from "./frame.js";
import { type Face, type Region, type RegionFamily, rowsOf, tightAt } from "./region.js";

/** A model's region under its own limits, with the way from names to points and faces, and back. */
export class Polyhedron {
  private compiled: RegionFamily | undefined;

  constructor(
    private readonly model: Model,
    private readonly frame: Frame = plainFrame(model),
  ) {}

  get region(): Region {
    return this.family.regions[0]!;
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
    return rowsOf(this.family.sides, sides);
  }

  sidesOf(face: Face): Side[] {
    return face.map((row) => this.family.sides[row]!);
  }

  /** The smallest face that holds a point of the region. */
  faceAt(point: Float64Array): Face {
    return tightAt(this.region, point);
  }

  private get family(): RegionFamily {
    this.compiled ??= compileRegions(this.model, this.frame);
    return this.compiled;
  }
}
