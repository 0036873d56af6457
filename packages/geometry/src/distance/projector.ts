import { addDense, addScaled, dot, inner } from "@quantile-io/core/internal";
import { dualNorm } from "../linear/norms.js";
import { orthonormalise } from "../linear/orthogonal.js";
import { isNearlyDependent, tolerances } from "../linear/tolerances.js";
import type { Hull } from "../polyhedron/hull.js";
import type { Region } from "../polyhedron/region.js";
import type { Claim, Multipliers } from "./cut.js";
import { NearestPoint, type Slabs } from "./nearest-point.js";

/** How much moving an unobserved coordinate costs. Repeating the projection removes its effect. */
const UNOBSERVED_WEIGHT = 1e-6;

// How much of a row's slab is filled in: nothing, its coefficients, or its limits too. A spanning row needs no slab.
const BLANK = 0;
const HAS_COEFFICIENTS = 1;
const HAS_LIMITS = 2;
const SPANNING = 3;

/**
 * Euclidean projections on one face at a time. They work inside the face's hull, which all observations share and
 * which has few dimensions when many rows are tight. Slabs 0 to width - 1 are the variables; the region's rows follow.
 */
export class Projector {
  private readonly slabs: Slabs;
  private kernel = new NearestPoint(0, 0);
  private hull!: Hull;
  private directions!: Float64Array;
  private isTight!: Uint8Array;
  private region: Region | undefined;
  private anchor: Float64Array = new Float64Array(0);
  private coordinates = new Float64Array(0);
  private readonly states: Uint8Array;
  /** How many slabs are the region's rows, and the distance from the origin that they were chosen for. */
  private choice = { count: 0, farthest: 0 };
  private ownWork = 0;

  constructor(
    private readonly width: number,
    rows: number,
  ) {
    const size = width + rows;
    const [lower, upper, steepness] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
    this.slabs = {
      width: 0,
      matrix: new Float64Array(0),
      lower,
      upper,
      steepness,
      chosen: new Int32Array(size),
      count: 0,
    };
    this.states = new Uint8Array(rows);
  }

  /** Arithmetic done so far, in multiplications. */
  get work(): number {
    return this.ownWork + this.kernel.work;
  }

  /** `isTight` marks the face's rows and the equalities, and `hull` is their hull. */
  setFace(hull: Hull, isTight: Uint8Array): void {
    const { slabs, width } = this;
    const { dimension, directions } = hull;
    this.directions = directions;
    this.hull = hull;
    this.isTight = isTight;
    this.region = undefined;
    if (dimension >= this.kernel.capacity) {
      this.ownWork = this.work;
      this.kernel = new NearestPoint(dimension + 1, slabs.chosen.length);
      this.coordinates = new Float64Array(dimension);
      slabs.matrix = new Float64Array(slabs.lower.length * dimension);
    }
    slabs.width = dimension;
    this.states.fill(BLANK);
    for (const row of hull.spanning) this.states[row] = SPANNING;
    for (let j = 0; j < width; j++) {
      for (let t = 0; t < dimension; t++) slabs.matrix[j * dimension + t] = directions[t * width + j]!;
      this.weigh(j);
    }
  }

  /** The point of the face nearest the centre, among those within `radius` of it in every observed coordinate. */
  inBox(region: Region, centre: Float64Array, radius: number): Claim {
    const { slabs, width } = this;
    const farthest = dualNorm(centre, "2") + radius * Math.sqrt(width);
    this.chooseRows(region, Number.isNaN(farthest) ? Infinity : farthest);
    for (let j = 0; j < width; j++) {
      if (Number.isNaN(centre[j])) continue;
      slabs.lower[j] = centre[j]! - this.anchor[j]! - radius;
      slabs.upper[j] = centre[j]! - this.anchor[j]! + radius;
      slabs.chosen[slabs.count++] = j;
    }
    const outcome = this.kernel.project(slabs, this.enter(centre));
    if (outcome === "stalled") return {};
    return outcome === "found" ? { point: this.leave() } : { weights: this.weights(new Float64Array(width)) };
  }

  /** The point of the face nearest the centre in its observed coordinates. */
  nearest(region: Region, centre: Float64Array): Claim {
    const { slabs } = this;
    this.chooseRows(region, Infinity);
    const metric = centre.some(Number.isNaN)
      ? centre.map((value) => (Number.isNaN(value) ? UNOBSERVED_WEIGHT : 1))
      : undefined;
    const axes = metric && this.axes(metric);
    let target = centre.map((value) => value || 0);
    for (let round = 0; ; round++) {
      const outcome = this.kernel.project(slabs, this.enter(target, metric, axes), axes);
      if (outcome === "stalled") return {};
      if (outcome === "empty") return { weights: this.weights(new Float64Array(this.width)) };
      const point = this.leave();
      const gradient = point.map((value, j) => (value - target[j]!) * (metric?.[j] ?? 1));
      const drift = metric
        ? dualNorm(
            gradient.filter((_, j) => metric[j] !== 1),
            "1",
          )
        : 0;
      if (drift <= 1e-13 * Math.max(dualNorm(gradient, "1"), 1e-4) || round === 200)
        return { point, weights: this.weights(gradient) };
      target = centre.map((value, j) => (Number.isNaN(value) ? point[j]! : value));
    }
  }

  /**
   * Looks for a point of the face with `margin` to spare in every row that varies along it. Where there is one, the
   * result is the other rows that are tight.
   */
  tightBesidesHull(region: Region, margin: number): number[] | undefined {
    const { slabs, width } = this;
    this.chooseRows(region, Infinity);
    const tight: number[] = [];
    for (const slab of slabs.chosen.subarray(0, slabs.count)) {
      const constant = slabs.steepness[slab]! >= 1 / tolerances.rank;
      if (!constant) slabs.lower[slab]! += margin;
      else if (slabs.lower[slab]! >= -tolerances.slack) tight.push(slab - width);
    }
    const outcome = this.kernel.project(slabs, this.coordinates.fill(0));
    this.region = undefined;
    return outcome === "found" ? tight : undefined;
  }

  /** Weights that add up to a direction, on a face that is a single point. */
  weightsFor(direction: Float64Array): Multipliers {
    return { rows: [...this.hull.spanning], weights: this.hull.decompose(direction) };
  }

  /** Chooses the rows that a point within `needed` of the origin can break, and a few more, to serve the next call. */
  private chooseRows(region: Region, needed: number): void {
    const { slabs, states, width, hull, isTight, choice } = this;
    slabs.count = choice.count;
    if (region === this.region && needed <= choice.farthest && needed >= 0.7 * choice.farthest) return;
    const farthest = 1.1 * needed;
    const { limits, normals } = region;
    if (region !== this.region) {
      this.region = region;
      this.anchor = hull.anchor(limits);
      for (let row = 0; row < states.length; row++) if (states[row] === HAS_LIMITS) states[row] = HAS_COEFFICIENTS;
    }
    slabs.count = 0;
    for (let row = 0; row < states.length; row++) {
      if (states[row] === SPANNING || (limits[row]! <= -farthest && !isTight[row])) continue;
      const slab = width + row;
      slabs.chosen[slabs.count++] = slab;
      if (states[row] === HAS_LIMITS) continue;
      if (states[row] === BLANK) {
        for (let t = 0; t < slabs.width; t++) {
          slabs.matrix[slab * slabs.width + t] = dot(normals[row]!, this.directions, t * width);
        }
        this.weigh(slab);
        this.ownWork += slabs.width * normals[row]!.columns.length;
      }
      states[row] = HAS_LIMITS;
      // A row that is constant on the hull cannot be moved towards, so it gets the wider tolerance of a tight row.
      const allowed = slabs.steepness[slab]! >= 1 / tolerances.rank ? tolerances.slack / 2 : 0;
      const level = limits[row]! - dot(normals[row]!, this.anchor);
      slabs.lower[slab] = level - allowed;
      slabs.upper[slab] = isTight[row] ? level + allowed : Infinity;
    }
    this.choice = { count: slabs.count, farthest };
    this.ownWork += 2 * states.length;
  }

  private weigh(slab: number): void {
    const { matrix, width, steepness } = this.slabs;
    let squares = 0;
    for (let at = slab * width; at < (slab + 1) * width; at++) squares += matrix[at]! ** 2;
    steepness[slab] = 1 / Math.sqrt(squares + tolerances.noise ** 2);
    if (slab >= this.width) this.hull.illConditioned ||= isNearlyDependent(Math.sqrt(squares));
  }

  /** The hull's coordinates of the point nearest a target. */
  private enter(target: Float64Array, metric?: Float64Array, axes?: Float64Array): Float64Array {
    const { matrix, width: dimension } = this.slabs;
    const { coordinates, anchor } = this;
    coordinates.fill(0);
    for (let j = 0; j < this.width; j++) {
      const offset = ((target[j]! || 0) - anchor[j]!) * (metric ? metric[j]! : 1);
      for (let t = 0; t < dimension; t++) coordinates[t]! += offset * matrix[j * dimension + t]!;
    }
    this.ownWork += 2 * this.width * (dimension + 10);
    if (!axes) return coordinates;
    const products = coordinates.slice(0, dimension);
    coordinates.fill(0);
    for (let a = 0; a < dimension; a++) {
      const along = products.reduce((sum, product, t) => sum + product * axes[a * dimension + t]!, 0);
      for (let t = 0; t < dimension; t++) coordinates[t]! += along * axes[a * dimension + t]!;
    }
    return coordinates;
  }

  private leave(): Float64Array {
    const { matrix, width: dimension } = this.slabs;
    const point = this.anchor.slice();
    for (let j = 0; j < point.length; j++) {
      let step = 0;
      for (let t = 0; t < dimension; t++) step += this.coordinates[t]! * matrix[j * dimension + t]!;
      point[j]! += step;
    }
    return point;
  }

  /** The hull's directions, made orthonormal in a metric that weighs each variable. */
  private axes(metric: Float64Array): Float64Array {
    const { matrix, width: dimension } = this.slabs;
    const axes = new Float64Array(dimension * dimension);
    const vectors = Array.from({ length: dimension }, (_, a) => axes.subarray(a * dimension, (a + 1) * dimension));
    for (const [a, vector] of vectors.entries()) vector[a] = 1;
    const variables = Array.from(metric, (_, j) => matrix.subarray(j * dimension, (j + 1) * dimension));
    orthonormalise(vectors, (vector) => {
      const image = new Float64Array(dimension);
      for (const [j, variable] of variables.entries()) addDense(image, variable, metric[j]! * inner(variable, vector));
      return image;
    });
    this.ownWork += dimension * dimension * (2 * this.width + dimension);
    return axes;
  }

  /** The kernel's multipliers as weights on the region's rows, completed by the hull's so as to give `direction`. */
  private weights(direction: Float64Array): Multipliers {
    const { kernel, width, hull } = this;
    const rows: number[] = [];
    const weights: number[] = [];
    for (let position = 0; position < kernel.activeCount; position++) {
      const slab = kernel.active[position]!;
      const weight = kernel.multiplier(position);
      if (slab < width) direction[slab]! -= weight;
      else {
        addScaled(direction, hull.normals[slab - width]!, -weight);
        rows.push(slab - width);
        weights.push(weight);
      }
    }
    return { rows: rows.concat(hull.spanning), weights: weights.concat(hull.decompose(direction)) };
  }
}
