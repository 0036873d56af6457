import { tolerances } from "../linear/tolerances.js";
import { Basis, LOOSE } from "../polyhedron/basis.js";
import { slackAt } from "../polyhedron/region.js";
import { Columns } from "./columns.js";

/** A cost of length 1 that changes no faster than this along an edge is indifferent to it. */
export const TIE = 1e-8;

/** A move along one edge, up to the first row in its way. */
export interface Step {
  readonly position: number;
  /** -1 goes backwards, which only a loose position allows. */
  readonly sign: number;
  /** In multiples of the edge. Infinity where no row is in the way. */
  readonly length: number;
  readonly row: number;
  /** Every inequality whose slack falls on the way. */
  readonly tightened: readonly number[];
}

/**
 * The simplex method on a basis. Searching for a cost takes millions of tiny re-solves and needs the edges at each
 * optimum, neither of which a backend offers. Nothing here is verified: callers check what they report.
 */
export class Simplex extends Basis {
  private columns: Columns | undefined;

  /** "stalled" covers an empty region and numerical trouble. */
  minimise(): "optimal" | "unbounded" | "stalled" {
    if (!this.reachRegion()) return "stalled";
    return this.descend(() => true);
  }

  /** Follows improving edges until none is left that `mayTake` allows. It is asked about unbounded steps too. */
  descend(mayTake: (step: Step) => boolean, mostSteps = 200 + 50 * this.width): "optimal" | "unbounded" | "stalled" {
    const refused = new Set<number>();
    for (let steps = 0, idle = 0; steps < mostSteps; ) {
      // Bland's rule is slow but cannot cycle, so it takes over while the point stands still.
      const position = this.improving(refused, idle > 10 + this.width);
      if (position < 0) return "optimal";
      const step = this.stepAlong(position, this.weights[position]! < 0 ? 1 : -1);
      if (!mayTake(step)) {
        refused.add(position);
        continue;
      }
      if (step.length === Infinity) return "unbounded";
      this.take(step);
      // An edge that the entering row does not meet is unchanged, and would be refused again.
      for (const other of refused) if (this.rates[other] !== 0) refused.delete(other);
      idle = step.length > tolerances.slack ? 0 : idle + 1;
      steps++;
    }
    return "stalled";
  }

  /** From a point of the region, fills every loose position that some row can fill. */
  reachVertex(): void {
    for (let position = 0; position < this.width; position++) {
      if (this.rows[position] !== LOOSE) continue;
      const step = [1, -1].map((sign) => this.stepAlong(position, sign)).find(({ length }) => length < Infinity);
      if (step) this.take(step);
    }
  }

  stepAlong(position: number, sign = 1): Step {
    const { region, point, positions } = this;
    if (this.columns?.normals !== region.normals) this.columns = new Columns(region);
    const { rates } = this.columns;
    const met = this.columns.multiply(this.edge(position));
    this.work += 2 * this.width + 30 * met.length;
    const tightened: number[] = [];
    let row = -1;
    let length = Infinity;
    let padded = Infinity;
    for (const other of met) {
      const rate = -sign * rates[other]!;
      if (rate <= tolerances.rank || positions[other] !== LOOSE || region.limits[other] === -Infinity) continue;
      tightened.push(other);
      const slack = Math.max(0, slackAt(region, other, point));
      // The padding favours a large pivot among rows that are met together.
      if ((slack + tolerances.noise) / rate >= padded) continue;
      padded = (slack + tolerances.noise) / rate;
      length = slack / rate;
      row = other;
    }
    return { position, sign, length, row, tightened };
  }

  take({ position, sign, length, row }: Step): void {
    this.advance(position, sign * length);
    this.probe(this.region.normals[row]!);
    this.exchange(position, row);
  }

  /** The dual simplex method, on the nearest cost for which the basis is optimal. False where it fails. */
  reachRegion(): boolean {
    const { width, rates, rows, region } = this;
    let shifted: Float64Array | undefined;
    for (let steps = 200 + 50 * width; steps > 0; steps--) {
      const row = this.mostBroken();
      if (row < 0) return true;
      // Unequal small additions break the ties on which the method could cycle.
      shifted ??= this.weights.map((weight, position) => Math.max(weight, 0) + 1e-9 * (2 + Math.sin(position)));
      this.probe(region.normals[row]!);
      let leaving = this.steepest((position) => rows[position] === LOOSE, tolerances.slack);
      const wasLoose = leaving >= 0;
      for (let position = 0, least = Infinity; !wasLoose && position < width; position++) {
        if (!(rates[position]! > tolerances.rank && this.isOpen(position))) continue;
        const ratio = (shifted[position]! + tolerances.noise) / rates[position]!;
        if (ratio < least) [leaving, least] = [position, ratio];
      }
      if (leaving < 0) return slackAt(region, row, this.point) > -tolerances.slack;
      const gained = wasLoose ? 0 : shifted[leaving]! / rates[leaving]!;
      for (let position = 0; position < width; position++) {
        shifted[position] = Math.max(0, shifted[position]! - gained * rates[position]!);
      }
      shifted[leaving] = gained + 1e-9 * (2 + Math.sin(steps));
      this.exchange(leaving, row);
      this.advance(leaving, -slackAt(region, row, this.point));
    }
    return false;
  }

  private mostBroken(): number {
    const { region, positions, point } = this;
    let found = -1;
    let least = -tolerances.distance;
    for (let row = 0; row < region.inequalities; row++) {
      if (positions[row] !== LOOSE || region.limits[row] === -Infinity) continue;
      const slack = slackAt(region, row, point);
      this.work += region.normals[row]!.columns.length + 4;
      if (slack < least) [found, least] = [row, slack];
    }
    return found;
  }

  private improving(refused: ReadonlySet<number>, lowestRow: boolean): number {
    const { rows, weights } = this;
    let found = -1;
    let most = -Infinity;
    for (let position = 0; position < this.width; position++) {
      const gain = rows[position] === LOOSE ? Math.abs(weights[position]!) : -weights[position]!;
      if (gain <= TIE || !this.isOpen(position) || refused.has(position)) continue;
      const merit = lowestRow ? -rows[position]! : gain;
      if (merit > most) [found, most] = [position, merit];
    }
    this.work += 2 * this.width;
    return found;
  }
}
