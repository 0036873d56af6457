import {
  addDense,
  addScaled,
  type Clock,
  dot,
  inner,
  type Random,
  type SparseVector,
  unitOf,
} from "@quantile-io/core/internal";
import { orthonormalise } from "../linear/orthogonal.js";
import { tolerances } from "../linear/tolerances.js";
import { freeAxes, type PolyhedralCone, shortOf } from "./polyhedral-cone.js";

/** A walk heeds this many of the nearest inequalities. The others only hold back what it returns. */
const MOST_INEQUALITIES = 3000;

/**
 * A random walk whose directions become uniform over a cone: a standard normal vector, confined to it, is redrawn
 * along one axis at a time. The axes are stretched to the cone's shape, so a thin cone is crossed as fast as a wide one.
 */
export class Walk {
  private readonly point: Float64Array;
  private readonly start: Float64Array;
  private readonly distant: readonly SparseVector[];
  private readonly axes: Float64Array[];
  private readonly inequalities: readonly SparseVector[];

  /** `start` keeps the equalities and is strictly inside every inequality that they leave room to be inside. */
  constructor(
    cone: PolyhedralCone,
    start: Float64Array,
    private readonly random: Random,
  ) {
    this.axes = freeAxes(cone);
    const unit = unitOf(start);
    this.point = unit.map((value) => value * Math.sqrt(this.axes.length));
    this.start = unit;
    const inequalities = cone.inequalities
      .map((inequality) => ({ inequality, room: dot(inequality, unit) }))
      .filter(({ room }) => room > tolerances.noise)
      .sort((a, b) => a.room - b.room)
      .map(({ inequality }) => inequality);
    this.inequalities = inequalities.slice(0, MOST_INEQUALITIES);
    this.distant = inequalities.slice(MOST_INEQUALITIES);
    this.reshape(this.point);
  }

  /** The price of one sweep, in multiplications. */
  get price(): number {
    const entries = this.inequalities.reduce((sum, { columns }) => sum + columns.length + 8, 4 * this.point.length);
    return this.axes.length * entries;
  }

  /** Walks on, and gives where it ends, at length 1 or a little less. */
  draw(sweeps: number): Float64Array {
    for (let done = 0; done < sweeps; done++) this.sweep();
    return this.heldBack(this.point);
  }

  private heldBack(vector: Float64Array): Float64Array {
    return shortOf(this.distant, this.start, unitOf(vector));
  }

  /** Moves once along each axis. */
  private sweep(): void {
    const { point, inequalities, random } = this;
    const room = Float64Array.from(inequalities, (inequality) => dot(inequality, point));
    const rates = new Float64Array(inequalities.length);
    for (const axis of this.axes) {
      // A slice under the normal density is a ball, whose chord is the roots of a quadratic.
      const square = inner(axis, axis);
      const middle = -inner(axis, point) / square;
      const half = Math.sqrt(middle * middle - (2 * Math.log(1 - random())) / square);
      let [low, high] = [middle - half, middle + half];
      for (let w = 0; w < inequalities.length; w++) {
        const rate = dot(inequalities[w]!, axis);
        rates[w] = rate;
        if (room[w]! + low * rate < 0) low = -room[w]! / rate;
        if (room[w]! + high * rate < 0) high = -room[w]! / rate;
      }
      const step = low + (high - low) * (0.001 + 0.998 * random());
      addDense(point, axis, step);
      addDense(room, rates, step);
    }
  }

  /** Estimates the cone's centre of mass with about `effort` multiplications, and fits the axes to it. Short of time, it uses fewer. */
  async centre(effort: number, clock: Clock): Promise<Float64Array> {
    const sweeps = Math.min(2000, Math.max(32, effort / this.price));
    const mean = new Float64Array(this.point.length);
    for (const share of [1 / 16, 1 / 16, 1 / 8, 3 / 4]) {
      const count = Math.ceil(share * sweeps);
      mean.fill(0);
      for (let done = 0; done < count; done++) {
        this.sweep();
        addDense(mean, this.point, 1 / count);
        await clock.breathe();
        if (clock.stopped) return this.heldBack(mean);
      }
      this.reshape(mean);
    }
    return this.heldBack(mean);
  }

  /** Makes the axes orthonormal in the curvature of the inequalities' barrier at a point. */
  private reshape(at: Float64Array): void {
    const stiffness = this.inequalities.map((inequality) => Math.max(dot(inequality, at), 1e-6) ** -2);
    orthonormalise(this.axes, (axis) => {
      const image = axis.slice();
      for (const [t, normal] of this.inequalities.entries())
        addScaled(image, normal, stiffness[t]! * dot(normal, axis));
      return image;
    });
  }
}
