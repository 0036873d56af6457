import { SolverError } from "@quantile-io/core";
import { addDense, between, dot, type SparseVector, unitOf } from "../linear/vectors.js";
import { LOOSE } from "../polyhedron/basis.js";
import type { Region } from "../polyhedron/region.js";
import { type FaceCone, generatorsOf, mixOf } from "./face-cone.js";
import { Directions, longestStep } from "./polyhedral-cone.js";
import { Simplex, TIE } from "./simplex.js";

/** The share of a cone's centre that a strictly inner cost can lose and stay in the cone. */
const STRICT_MARGIN = 1e-6;

interface Member {
  readonly cone: FaceCone;
  /** The face's rows alone, at unequal distances from the origin: the same directions lead away, but no vertex is degenerate. */
  readonly corner: Region;
  readonly centre: Float64Array;
  readonly basis: Int32Array;
  /** The inequalities of a cone with independent generators. Any other may have too many to list. */
  readonly inequalities: readonly number[] | undefined;
  readonly equalities: readonly number[];
}

/**
 * The costs that lie in every one of some cones, described by inequalities. An inequality is an edge that leaves a face, along which
 * the cost must not fall. Those of degenerate faces are found as costs break them.
 */
export class Intersection {
  private readonly found: Directions;
  private readonly tied: Directions;
  private readonly simplex: Simplex;
  private readonly members: Member[];

  constructor(cones: readonly FaceCone[]) {
    const { region } = cones[0]!;
    this.found = new Directions(region.width);
    this.tied = new Directions(region.width);
    this.simplex = new Simplex(region);
    this.members = cones.map((cone) => this.describe(cone));
  }

  /** The inequalities known so far. */
  get inequalities(): readonly SparseVector[] {
    return this.found.normals;
  }

  /** The directions within the faces, along which a cost must not change. */
  get equalities(): readonly SparseVector[] {
    return this.tied.normals;
  }

  /** Up to `most` cones that do not hold a cost, whose entries beyond the variables are ignored. */
  missing(vector: Float64Array, strictly: boolean, most = Infinity): FaceCone[] {
    const cost = unitOf(vector.subarray(0, this.simplex.width));
    const missing: FaceCone[] = [];
    for (const member of this.members) {
      if (missing.length < most && !this.holds(member, cost, strictly)) missing.push(member.cone);
    }
    return missing;
  }

  /** The target if it is inside, or else a point that is, on the way to it from a strictly inner one. */
  pullInside(inside: Float64Array, target: Float64Array): Float64Array {
    let point = target;
    for (let tries = 0; tries < 60; tries++) {
      if (this.missing(point, false).length === 0) return point;
      point = between(inside, point, 0.75 * Math.min(1, longestStep(this.inequalities, inside, point)));
    }
    return inside;
  }

  private holds(
    { corner, centre, basis, inequalities, equalities }: Member,
    cost: Float64Array,
    strictly: boolean,
  ): boolean {
    if (equalities.some((equality) => Math.abs(dot(this.equalities[equality]!, cost)) > 10 * TIE)) return false;
    if (inequalities)
      return inequalities.every((inequality) => dot(this.inequalities[inequality]!, cost) > (strictly ? TIE : -TIE));
    const { simplex } = this;
    const tried = cost.slice();
    if (strictly) addDense(tried, centre, -STRICT_MARGIN);
    simplex.setCost(tried);
    simplex.moveTo(corner, basis);
    let broken = false;
    const outcome =
      simplex.reachRegion() &&
      simplex.descend(({ position, length }) => {
        if (length < Infinity) return true;
        // A loose edge is an equality, and was judged as one.
        if (simplex.rows[position] === LOOSE) return false;
        this.found.add(simplex.edge(position));
        broken = true;
        return false;
      });
    if (outcome !== "optimal" && !broken) throw stalled();
    basis.set(simplex.rows);
    return !broken;
  }

  private describe(cone: FaceCone): Member {
    const { simplex } = this;
    const { region } = cone;
    const generators = generatorsOf(cone);
    const limits = new Float64Array(region.limits.length).fill(-Infinity, 0, region.inequalities);
    for (const { row, length } of generators) limits[row] = -length * (2 + Math.sin((row + 1) ** 2));
    const corner = { ...region, limits };
    const centre = mixOf(region, generators);
    simplex.setCost(centre);
    simplex.moveTo(
      corner,
      Int32Array.from(generators, ({ row }) => row),
    );
    if (simplex.minimise() === "stalled") throw stalled();

    const inequalities: number[] = [];
    const equalities: number[] = [];
    for (let position = 0; position < simplex.width; position++) {
      if (!simplex.isOpen(position)) continue;
      if (simplex.rows[position] === LOOSE) equalities.push(this.tied.add(simplex.edge(position)));
      else if (simplex.stepAlong(position).length === Infinity)
        inequalities.push(this.found.add(simplex.edge(position)));
    }
    const complete = inequalities.length === generators.length;
    return {
      cone,
      corner,
      centre,
      basis: simplex.rows.slice(),
      inequalities: complete ? inequalities : undefined,
      equalities,
    };
  }
}

function stalled(): SolverError {
  return new SolverError("a cone of costs could not be worked out; the model may be badly conditioned");
}
