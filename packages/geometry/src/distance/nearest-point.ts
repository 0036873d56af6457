import { reflect } from "../linear/orthogonal.js";
import { tolerances } from "../linear/tolerances.js";

/** Dense rows `lower[i] <= matrix[i] · x <= upper[i]`, of which only the first `count` in `chosen` apply. */
export interface Slabs {
  width: number;
  matrix: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** One over each row's length, to compare violations as distances. */
  readonly steepness: Float64Array;
  readonly chosen: Int32Array;
  count: number;
}

const ALLOWED_VIOLATION = tolerances.distance / 4;

/**
 * The Euclidean projection of a point on an intersection of slabs, by the dual active-set method of Goldfarb and
 * Idnani (1983). The `quadprog` package has the same method, but allocates on each call and gives no proof when the
 * intersection is empty. This one reuses its memory, and ends with multipliers either way.
 */
export class NearestPoint {
  /** The rows that hold the answer in place, or that contradict each other. */
  readonly active: Int32Array;
  activeCount = 0;
  /** Arithmetic done so far, in multiplications. */
  work = 0;
  private readonly signs: Float64Array;
  private readonly weights: Float64Array;
  private readonly basis: Float64Array;
  /** Column c, at `c * width`, holds active row c's products with the first c + 1 basis vectors. */
  private readonly triangle: Float64Array;
  private readonly parts: Float64Array;
  private readonly shares: Float64Array;
  private readonly sum: Float64Array;

  /** The rows that were broken at the last look at all of them. */
  private readonly broken: Int32Array;
  private brokenCount = 0;

  /** For up to `capacity` dimensions and `rows` slabs. */
  constructor(
    readonly capacity: number,
    rows: number,
  ) {
    this.broken = new Int32Array(rows);
    this.active = new Int32Array(capacity + 1);
    this.signs = new Float64Array(capacity + 1);
    this.weights = new Float64Array(capacity + 1);
    this.basis = new Float64Array(capacity * capacity);
    this.triangle = new Float64Array(capacity * capacity);
    this.parts = new Float64Array(capacity);
    this.shares = new Float64Array(capacity);
    this.sum = new Float64Array(capacity);
  }

  /** Positive on the active row's lower limit, negative on its upper. */
  multiplier(position: number): number {
    return this.signs[position]! * this.weights[position]!;
  }

  /** Moves `x` to its projection. `axes`, where given, are orthonormal in another metric, which is then used. */
  project(slabs: Slabs, x: Float64Array, axes?: Float64Array): "found" | "empty" | "stalled" {
    const { width } = slabs;
    if (axes) this.basis.set(axes);
    else {
      this.basis.fill(0, 0, width * width);
      for (let j = 0; j < width; j++) this.basis[j * width + j] = 1;
    }
    this.activeCount = this.brokenCount = 0;
    for (let steps = 50 + 20 * width; steps > 0; steps--) {
      // Rows that were broken a step ago usually still are, which spares most looks at all the others.
      const violation =
        this.chooseViolated(slabs, x, this.broken, this.brokenCount) ||
        this.chooseViolated(slabs, x, slabs.chosen, slabs.count);
      if (violation === 0) return "found";
      if (!this.enforce(slabs, x, violation)) return "empty";
    }
    return "stalled";
  }

  /** Lists the broken rows among those given, and puts the farthest just after the active ones. */
  private chooseViolated(slabs: Slabs, x: Float64Array, rows: Int32Array, count: number): number {
    const { width, matrix, lower, upper, steepness } = slabs;
    const { broken } = this;
    let brokenCount = 0;
    let farthest = 0;
    let violation = 0;
    for (let c = 0; c < count; c++) {
      const row = rows[c]!;
      let level = 0;
      for (let j = 0, at = row * width; j < width; j++, at++) level += matrix[at]! * x[j]!;
      const below = lower[row]! - level;
      const above = level - upper[row]!;
      if (below <= ALLOWED_VIOLATION && above <= ALLOWED_VIOLATION) continue;
      broken[brokenCount++] = row;
      const excess = Math.max(below, above);
      if (excess * steepness[row]! > farthest) {
        farthest = excess * steepness[row]!;
        violation = excess;
        this.active[this.activeCount] = row;
        this.signs[this.activeCount] = below > above ? 1 : -1;
      }
    }
    this.brokenCount = brokenCount;
    this.work += count * (width + 6);
    return violation;
  }

  /** Moves until the chosen row holds, releasing active rows whose multipliers reach 0. False where it cannot. */
  private enforce({ width, matrix }: Slabs, x: Float64Array, violation: number): boolean {
    const { basis, triangle, parts, shares, weights } = this;
    const start = this.active[this.activeCount]! * width;
    const sign = this.signs[this.activeCount]!;
    weights[this.activeCount] = 0;
    for (let left = violation; ; ) {
      const held = this.activeCount;
      let free = 0;
      let whole = 1;
      for (let t = 0; t < width; t++) {
        let part = 0;
        for (let j = 0, at = t * width; j < width; j++, at++) part += basis[at]! * matrix[start + j]!;
        parts[t] = shares[t] = sign * part;
        whole += part * part;
        if (t >= held) free += part * part;
      }
      this.work += 4 * width * width + 30;

      let blocking = -1;
      let step = Infinity;
      for (let c = held - 1; c >= 0; c--) {
        const share = shares[c]! / triangle[c * width + c]!;
        shares[c] = share;
        for (let t = 0; t < c; t++) shares[t]! -= share * triangle[c * width + t]!;
        if (share > tolerances.noise && weights[c]! / share < step) {
          step = weights[c]! / share;
          blocking = c;
        }
      }
      const movable = free > tolerances.rank ** 2 * whole;
      if (!movable && blocking < 0) {
        for (let c = 0; c < held; c++) weights[c] = Math.max(0, -shares[c]!);
        weights[this.activeCount++] = 1;
        return false;
      }
      const arrives = movable && left / free <= step;
      if (arrives) step = left / free;
      if (movable) {
        for (let t = held; t < width; t++) {
          const along = step * parts[t]!;
          for (let j = 0, at = t * width; j < width; j++, at++) x[j]! += along * basis[at]!;
        }
        left -= step * free;
      }
      for (let c = 0; c < held; c++) weights[c] = Math.max(0, weights[c]! - step * shares[c]!);
      weights[held]! += step;

      if (arrives) {
        for (let t = 0; t < held; t++) triangle[held * width + t] = parts[t]!;
        triangle[held * width + held] = reflect(basis, width, held, parts, Math.sqrt(free), this.sum);
        this.activeCount++;
        return true;
      }
      this.release(blocking, width);
    }
  }

  /** Removes one active row, and restores the triangle with plane rotations. */
  private release(position: number, width: number): void {
    const { basis, triangle } = this;
    const held = --this.activeCount;
    for (let c = position; c <= held; c++) {
      this.active[c] = this.active[c + 1]!;
      this.signs[c] = this.signs[c + 1]!;
      this.weights[c] = this.weights[c + 1]!;
    }
    triangle.copyWithin(position * width, (position + 1) * width, (held + 1) * width);
    for (let t = position; t < held; t++) {
      const upper = triangle[t * width + t]!;
      const lower = triangle[t * width + t + 1]!;
      const length = Math.sqrt(upper * upper + lower * lower);
      const cos = upper / length;
      const sin = lower / length;
      for (let c = t; c < held; c++) rotate(triangle, c * width + t, c * width + t + 1, cos, sin);
      for (let j = 0; j < width; j++) rotate(basis, t * width + j, (t + 1) * width + j, cos, sin);
    }
  }
}

function rotate(values: Float64Array, first: number, second: number, cos: number, sin: number): void {
  const held = values[first]!;
  values[first] = cos * held + sin * values[second]!;
  values[second] = cos * values[second]! - sin * held;
}
