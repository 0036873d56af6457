import { type Clock, evenSample, inner, type Random, unitOf } from "@quantile-io/core/internal";
import { tolerances } from "../linear/tolerances.js";
import { between } from "../linear/vectors.js";
import type { Region } from "../polyhedron/region.js";
import { type CostOptions, liftedInto, limitCone, meetsLimits } from "./cost-limits.js";
import { type Interior, interiorAt, interiorOf } from "./cost-program.js";
import { type FaceCone, isTrivial, sharedEqualities } from "./face-cone.js";
import { Intersection } from "./intersection.js";
import { type PolyhedralCone, remover } from "./polyhedral-cone.js";
import { Walk } from "./walk.js";

/** Multiplications to spend on finding a centre of mass. */
const CENTRING_EFFORT = 3e7;

/** The costs that lie in several cones and meet the limits, as vectors of the limits' cone. Never empty. */
export class CostSet {
  private constructor(
    private readonly cones: readonly FaceCone[],
    private readonly interior: Interior,
    private readonly limited: boolean,
    private known: Intersection | undefined,
    private readonly isCentred = false,
  ) {}

  /** Takes distinct cones. A few of them usually imply the rest, so the program starts with one and adds those it misses. */
  static async of(cones: readonly FaceCone[], options: CostOptions): Promise<CostSet | null> {
    const limits = limitCone(options);
    const intersection = cones.length > 1 ? new Intersection(cones) : undefined;
    const chosen = [cones[0]!];
    for (;;) {
      const interior = await interiorOf(limits, chosen, options.frame.names.length, options.solver);
      if (!interior) return null;
      const missed = intersection?.missing(interior.vector, true).filter((cone) => !chosen.includes(cone)) ?? [];
      if (missed.length > 0) {
        chosen.push(...evenSample(missed, 1 + chosen.length));
        continue;
      }
      if (cones.every(({ region }) => isTrivial(region, interior.vector))) return null;
      return new CostSet(cones, interior, options.costLimits.length > 0, intersection);
    }
  }

  /** Takes distinct cones and a fit's own cost, which saves the program. `undefined` unless that cost is in the set. */
  static centredOn(cones: readonly FaceCone[], cost: Float64Array, options: CostOptions): CostSet | undefined {
    if (!meetsLimits(cost, options) || cones.every(({ region }) => isTrivial(region, cost))) return undefined;
    const intersection = new Intersection(cones);
    if (intersection.missing(cost, false, 1).length > 0) return undefined;
    const limits = limitCone(options);
    const vector = liftedInto(limits, unitOf(cost));
    return new CostSet(
      cones,
      interiorAt(limits, vector, tolerances.noise),
      options.costLimits.length > 0,
      intersection,
      true,
    );
  }

  get intersection(): Intersection {
    this.known ??= new Intersection(this.cones);
    return this.known;
  }

  /** With the inequalities known so far. Without limits the equalities change nothing, so they are left out as equalities. */
  get cone(): PolyhedralCone {
    const { size, inequalities, equalities } = this.interior.limits;
    return {
      size,
      inequalities: [...inequalities, ...this.intersection.inequalities],
      equalities: [...equalities, ...this.intersection.equalities, ...this.ignored],
    };
  }

  /** The directions that `cone` leaves out, along which a cost may move freely. */
  get ignored(): Region["normals"] {
    return this.limited ? [] : sharedEqualities(this.cones.map(({ region }) => region));
  }

  /** Strictly inside, at length 1. */
  get start(): Float64Array {
    return unitOf(remover(this.interior.limits.size, this.ignored)(this.interior.vector.slice()));
  }

  /** The centre of mass of the set's directions, as nearly as a short walk finds it. */
  async centre(random: Random, clock: Clock): Promise<Float64Array> {
    let centre = this.start;
    for (let round = 0; round < 6 && !clock.stopped; round++) {
      const known = this.intersection.inequalities.length;
      const mean = await new Walk(this.cone, centre, random).centre(CENTRING_EFFORT, clock);
      // The mean of a subspace is zero, which says nothing.
      if (!(inner(mean, centre) > 0)) break;
      centre = between(centre, this.intersection.pullInside(centre, mean), 0.98);
      if (this.intersection.inequalities.length === known) break;
    }
    return centre;
  }

  /** Fewer than `count` where the clock stops it. */
  async sample(count: number, random: Random, clock: Clock): Promise<Float64Array[]> {
    const centre = this.isCentred ? this.start : unitOf(await this.centre(random, clock));
    const samples: Float64Array[] = [];
    // Each batch walks within the inequalities that the samples before it brought to light.
    for (let batch = 8; samples.length < count && !clock.stopped; batch *= 2) {
      const walk = new Walk(this.cone, centre, random);
      await walk.centre(CENTRING_EFFORT / 10, clock);
      const sweeps = Math.min(10, Math.max(2, CENTRING_EFFORT / 10 / walk.price));
      for (let left = Math.min(batch, count - samples.length); left > 0 && !clock.stopped; left--) {
        samples.push(between(centre, this.intersection.pullInside(centre, walk.draw(sweeps)), 0.999));
        await clock.breathe();
      }
    }
    return samples;
  }
}
