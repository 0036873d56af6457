import { SolverError } from "@quantile-io/core";
import { addDense, dot, type SparseVector, unitOf } from "@quantile-io/core/internal";
import { between } from "../linear/vectors.js";
import { LOOSE } from "../polyhedron/basis.js";
import type { Region } from "../polyhedron/region.js";
import { Vertex } from "../polyhedron/vertex.js";
import { type FaceCone, generatorsOf, mixOf } from "./face-cone.js";
import { Directions, longestStep } from "./polyhedral-cone.js";

/** A cost of length 1 that changes no faster than this along an edge is indifferent to it. */
const LEVEL = 1e-8;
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
 * The costs that lie in every one of some cones, described by inequalities. Each is an edge that leaves a face, along
 * which the cost must not fall. Those of degenerate faces are found as costs break them.
 */
export class Intersection {
  private readonly knownInequalities: Directions;
  private readonly knownEqualities: Directions;
  private readonly vertex: Vertex;
  private readonly members: Member[];

  constructor(cones: readonly FaceCone[]) {
    const { region } = cones[0]!;
    this.knownInequalities = new Directions(region.width);
    this.knownEqualities = new Directions(region.width);
    this.vertex = new Vertex(region, []);
    this.members = cones.map((cone) => this.describe(cone));
  }

  /** The inequalities known so far. */
  get inequalities(): readonly SparseVector[] {
    return this.knownInequalities.normals;
  }

  /** The directions within the faces, along which a cost must not change. */
  get equalities(): readonly SparseVector[] {
    return this.knownEqualities.normals;
  }

  /** Up to `most` cones that do not hold a cost, whose entries beyond the variables are ignored. */
  missing(vector: Float64Array, strictly: boolean, most = Infinity): FaceCone[] {
    const cost = unitOf(vector.subarray(0, this.vertex.width));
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

  private holds(member: Member, cost: Float64Array, strictly: boolean): boolean {
    const { centre, inequalities, equalities } = member;
    if (equalities.some((at) => Math.abs(dot(this.equalities[at]!, cost)) > 10 * LEVEL)) return false;
    if (inequalities)
      return inequalities.every((at) => dot(this.inequalities[at]!, cost) > (strictly ? LEVEL : -LEVEL));
    const tried = cost.slice();
    if (strictly) addDense(tried, centre, -STRICT_MARGIN);
    return this.isBounded(member, tried);
  }

  /** Pivots downhill on a member's corner. An edge that falls without end is an inequality that the cost breaks. */
  private isBounded({ corner, basis }: Member, cost: Float64Array): boolean {
    const { vertex } = this;
    vertex.setCost(cost);
    vertex.moveTo(corner, basis);
    const { held, weights } = vertex;
    for (let pivots = 200 + 50 * vertex.width; pivots > 0; pivots--) {
      const position = held.reduce((steepest, at) => (weights[at]! < weights[steepest]! ? at : steepest));
      const pivot = weights[position]! < -LEVEL ? vertex.ratioTest(position) : undefined;
      if (pivot && pivot.row >= 0) vertex.pivot(pivot);
      else {
        if (pivot) this.knownInequalities.add(vertex.edge(position));
        basis.set(vertex.rows);
        return !pivot;
      }
    }
    throw new SolverError("a cone of costs could not be worked out; the model may be badly conditioned");
  }

  private describe(cone: FaceCone): Member {
    const { vertex } = this;
    const { region } = cone;
    const generators = generatorsOf(cone);
    const limits = new Float64Array(region.limits.length).fill(-Infinity, 0, region.inequalities);
    for (const { row, length } of generators) limits[row] = -length * (2 + Math.sin((row + 1) ** 2));
    const corner = { ...region, limits };
    vertex.moveTo(
      corner,
      Int32Array.from(generators, ({ row }) => row),
    );
    const independent = vertex.held.length === generators.length;
    if (!independent) {
      // The origin is inside the corner, so a walk from there ends on one of its vertices.
      const walker = new Vertex(corner, []);
      walker.fillLoosePositions();
      vertex.moveTo(corner, walker.rows);
    }

    const edges = vertex.held.filter((at) => independent || vertex.ratioTest(at).row < 0);
    const inequalities = edges.map((at) => this.knownInequalities.add(vertex.edge(at)));
    const loose = [...vertex.rows.keys()].filter((at) => vertex.rows[at] === LOOSE);
    return {
      cone,
      corner,
      centre: mixOf(region, generators),
      basis: vertex.rows.slice(),
      inequalities: independent ? inequalities : undefined,
      equalities: loose.map((at) => this.knownEqualities.add(vertex.edge(at))),
    };
  }
}
