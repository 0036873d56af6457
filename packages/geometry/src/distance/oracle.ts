import { InputError, type Norm, SolverError } from "@quantile-io/core";
import type { Clock } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { distanceBetween, dualNorm, subgradient } from "../linear/norms.js";
import { tolerances } from "../linear/tolerances.js";
import { closureByProgram } from "../polyhedron/closure.js";
import { DenseHull } from "../polyhedron/dense-hull.js";
import { Hull } from "../polyhedron/hull.js";
import { innerPoint } from "../polyhedron/inner-point.js";
import { type Face, type Region, slackAt, tightAt, withEqualities } from "../polyhedron/region.js";
import { type Claim, type Cut, cutFrom } from "./cut.js";
import { DistanceProgram, type ProgramKind } from "./distance-program.js";
import { Projector } from "./projector.js";

/** A verified bracket on the distance from a centre to a face, with the evidence for each end. */
interface Bracket {
  /** Infinity where the face is empty. */
  readonly atLeast: number;
  readonly atMost: number;
  /** A point of the face, `atMost` away. */
  readonly point?: Float64Array | undefined;
  readonly cut?: Cut | undefined;
}

/** Whether a face comes within a radius. A "yes" has a point. */
export interface Comparison extends Bracket {
  /** "yes" and "no" each have a proof, and failing to find one of them is never the other. */
  readonly within: "yes" | "no" | "unknown";
}

interface OracleOptions {
  readonly solver: Solver;
  readonly norm: Norm;
  /** Sends every question to the solver that a linear program can answer, to compare with projection. */
  readonly lpOnly?: boolean | undefined;
}

/** On a face with more dimensions than this, a warm LP is cheaper than a dense projection. */
const MOST_DIMENSIONS = 64;
/** In multiplications, the most that a large face's directions may cost. Only the Euclidean norm needs them so dearly. */
const MOST_BASIS_WORK = 2e10;
const NOTHING_KNOWN: Bracket = { atLeast: 0, atMost: Infinity };
const EMPTY: Bracket = { atLeast: Infinity, atMost: Infinity };

function judge(bracket: Bracket, radius: number): Comparison {
  const { atLeast, atMost, point, cut } = bracket;
  const near = point !== undefined && atMost <= radius + tolerances.distance;
  const far = atLeast === Infinity || atLeast > radius + tolerances.distance / 4;
  return { within: near ? "yes" : far ? "no" : "unknown", atLeast, atMost, point, cut };
}

/**
 * Measures from observations to one face at a time, in any regions of one family. It tries a projection first and
 * the solver next, and believes neither: each point is checked against the rows, and each cut is rebuilt from them.
 */
export class DistanceOracle {
  private readonly norm: Norm;
  private readonly projector: Projector;
  private readonly programs = new Map<ProgramKind, DistanceProgram>();
  private readonly isTight: Uint8Array;
  private face: Face = [];
  private offered: Float64Array | undefined;
  private currentHull: Hull;
  private hullIsCurrent = false;
  private projectorIsCurrent = false;
  private ownWork = 0;
  private wasIllConditioned = false;

  constructor(
    private readonly reference: Region,
    private readonly options: OracleOptions,
  ) {
    this.norm = options.norm;
    this.currentHull = Hull.of(reference);
    this.projector = new Projector(reference.width, reference.normals.length);
    this.isTight = new Uint8Array(reference.normals.length).fill(1, reference.inequalities);
  }

  /** Effort so far, in multiplications. Unlike time, it is the same on every run. */
  get work(): number {
    return this.ownWork + this.currentHull.work + this.projector.work;
  }

  /** Whether it has met rows so nearly dependent that the tolerances, and not the model, may have decided an answer. */
  get illConditioned(): boolean {
    return this.wasIllConditioned || this.currentHull.illConditioned;
  }

  /** Offers a point. Where it passes the checks, it may show that a face is closed, or be the face's only one. */
  offer(point: Float64Array | undefined): this {
    this.offered = point;
    return this;
  }

  setFace(face: Face): this {
    this.face = [...face];
    this.isTight.fill(0, 0, this.reference.inequalities);
    for (const row of face) this.isTight[row] = 1;
    this.hullIsCurrent = this.projectorIsCurrent = false;
    return this;
  }

  /** The hull of the face's rows and the equalities. It changes with the next face. */
  hull(region: Region = this.reference): Hull {
    if (region.normals !== this.currentHull.normals) {
      this.ownWork += this.currentHull.work;
      this.wasIllConditioned = this.illConditioned;
      this.currentHull = Hull.over(region.width, region.normals);
      this.hullIsCurrent = this.projectorIsCurrent = false;
    }
    if (!this.hullIsCurrent) this.currentHull.span(withEqualities(region, this.face));
    this.hullIsCurrent = true;
    return this.currentHull;
  }

  /** What a projection can tell about a radius. Where that is unknown, ask `byProgram`. */
  byProjection(region: Region, centre: Float64Array, radius: number): Comparison {
    return judge(this.project(region, centre, radius), radius);
  }

  /** What the solver can tell about a radius: unknown on a numerical doubt, or when the clock stops it. */
  async byProgram(region: Region, centre: Float64Array, radius: number, clock?: Clock): Promise<Comparison> {
    const kind = this.norm === "1" ? "1" : "box";
    return judge(await this.ask(kind, region, centre, radius + tolerances.distance / 2, clock), radius);
  }

  /** Whether the face comes within a radius, by the cheapest way that tells. */
  async compare(region: Region, centre: Float64Array, radius: number, clock?: Clock): Promise<Comparison> {
    const projected = this.byProjection(region, centre, radius);
    return projected.within === "unknown" ? this.byProgram(region, centre, radius, clock) : projected;
  }

  /** The distance and a nearest point; Infinity and no point where the face is empty, or a given clock stops it. */
  async measure(
    region: Region,
    centre: Float64Array,
    clock?: Clock,
  ): Promise<{ distance: number; point?: Float64Array | undefined }> {
    const vertex = this.vertexOf(region);
    if (vertex) return { distance: distanceBetween(centre, vertex, this.norm), point: vertex };
    let bracket = this.lacksARow(region)
      ? EMPTY
      : this.projects(region)
        ? this.converge(region, centre)
        : NOTHING_KNOWN;
    const gap = (): number =>
      bracket.atLeast === Infinity ? 0 : (bracket.atMost - bracket.atLeast) / (1 + bracket.atLeast);
    if (gap() > 2 * tolerances.distance) {
      const solved = await this.ask(this.norm === "1" ? "1" : "inf", region, centre, Infinity, clock);
      if (!solved.point && clock?.stopped) return { distance: Infinity };
      const { atMost, point } = solved.atMost < bracket.atMost ? solved : bracket;
      bracket = { atLeast: Math.max(bracket.atLeast, solved.atLeast), atMost, point };
    }
    if (gap() > 50 * tolerances.slack) {
      throw new SolverError("a distance could not be verified; the model may be badly conditioned");
    }
    if (bracket.atLeast === Infinity) return { distance: Infinity };
    // A projection's point may use up the tolerance, while its cut is exact.
    return {
      distance: gap() > 2 * tolerances.distance ? bracket.atMost : Math.min(bracket.atLeast, bracket.atMost),
      point: bracket.point,
    };
  }

  /** Every inequality that is tight on the whole face, in order; `null` where the face is empty. */
  async closure(region: Region = this.reference): Promise<number[] | null> {
    if (this.lacksARow(region)) return null;
    const point = this.offered;
    const tight = point && this.holds(region, point) ? tightAt(region, point) : undefined;
    if (tight?.length === this.face.length && tight.every((row) => this.isTight[row])) return tight;
    const vertex = this.vertexOf(region);
    const others = vertex ? tightAt(region, vertex) : this.tightBesidesHull(region);
    const held = new Set([...(others ?? []), ...this.currentHull.spanning]);
    // A stated row that the others leave slack makes the face empty, which only the LP may declare.
    if (others && this.face.every((row) => held.has(row))) {
      return [...new Set([...this.face, ...others])].filter((row) => row < region.inequalities).sort((a, b) => a - b);
    }
    this.ownWork += 5_000_000;
    return (await closureByProgram(region, this.face, this.options.solver)) ?? null;
  }

  dispose(): void {
    for (const program of this.programs.values()) program.dispose();
    this.programs.clear();
  }

  private project(region: Region, centre: Float64Array, radius: number): Bracket {
    if (this.lacksARow(region)) return EMPTY;
    if (!this.projects(region)) return NOTHING_KNOWN;
    if (this.norm === "inf" && radius < Infinity) {
      return this.check(region, centre, this.projector.inBox(region, centre, radius + tolerances.distance / 2));
    }
    const claim = this.projector.nearest(region, centre);
    if (!claim.point) return this.check(region, centre, claim);
    if (distanceBetween(centre, claim.point, this.norm) <= radius)
      return this.check(region, centre, { point: claim.point });
    if (this.currentHull.dimension > 0) return this.check(region, centre, claim);
    const weights = this.projector.weightsFor(subgradient(centre, claim.point, this.norm));
    return this.check(region, centre, { point: claim.point, weights });
  }

  /** Where a point strictly inside the face is easy to find, the rows that are tight at it. */
  private tightBesidesHull(region: Region): number[] | undefined {
    const hull = this.hull(region);
    if (this.options.lpOnly) return undefined;
    if (hull.dimension > MOST_DIMENSIONS) {
      return hull instanceof DenseHull ? innerPoint(region, hull, new Float64Array(region.width))?.tight : undefined;
    }
    this.projects(region);
    return this.projector.tightBesidesHull(region, 1000 * tolerances.slack);
  }

  private vertexOf(region: Region): Float64Array | undefined {
    const point = this.offered;
    return point && this.hull(region).dimension === 0 && this.holds(region, point) ? point : undefined;
  }

  private lacksARow({ limits }: Region): boolean {
    for (const row of this.face) if (limits[row] === -Infinity) return true;
    return false;
  }

  /** Whether to project on this face. If so, the projector is ready. */
  private projects(region: Region): boolean {
    if (this.norm !== "2" && (this.options.lpOnly || this.hull(region).dimension > MOST_DIMENSIONS)) return false;
    const hull = this.hull(region);
    if (!(hull instanceof DenseHull) && hull.width * hull.dimension ** 2 > MOST_BASIS_WORK) {
      throw new InputError(
        `a face of ${hull.dimension} dimensions is too large for the Euclidean norm; use \`norm: inf\` or \`norm: 1\``,
      );
    }
    if (!this.projectorIsCurrent) this.projector.setFace(hull, this.isTight);
    this.projectorIsCurrent = true;
    return true;
  }

  /** In the max norm, each box that misses the face gives a cut whose separation is the next radius to try. */
  private converge(region: Region, centre: Float64Array): Bracket {
    if (this.currentHull.dimension === 0) {
      const bracket = this.check(region, centre, this.projector.inBox(region, centre, Infinity));
      return bracket.point ? { ...bracket, atLeast: bracket.atMost } : bracket;
    }
    let bracket = this.check(region, centre, this.projector.nearest(region, centre));
    if (this.norm !== "inf") return bracket;
    for (
      let atLeast = bracket.atLeast, tries = 0;
      atLeast < Infinity && tries < 100;
      atLeast = bracket.atLeast, tries++
    ) {
      const next = judge(bracket, atLeast).within === "yes" ? bracket : this.project(region, centre, atLeast);
      if (next.point) return { ...next, atLeast };
      if (!(next.atLeast > atLeast)) break;
      bracket = next;
    }
    return bracket;
  }

  private async ask(
    kind: ProgramKind,
    region: Region,
    centre: Float64Array,
    radius: number,
    clock?: Clock,
  ): Promise<Bracket> {
    let program = this.programs.get(kind);
    if (program?.normals !== region.normals) {
      program?.dispose();
      program = new DistanceProgram(this.options.solver, kind, region.normals, region.width);
      this.programs.set(kind, program);
    }
    this.ownWork += program.price;
    return this.check(region, centre, (await program.solve(region, this.face, centre, radius, clock)) ?? {});
  }

  private check(region: Region, centre: Float64Array, { point: claimed, weights }: Claim): Bracket {
    const point = claimed && this.holds(region, claimed) ? claimed : undefined;
    const cut = weights && cutFrom(region, this.isTight, weights, this.norm);
    this.ownWork += 500 + region.width * (this.face.length + 10);
    return {
      atLeast: cut ? Math.max(0, cut.separation(centre) || 0) : 0,
      atMost: point ? distanceBetween(centre, point, this.norm) : Infinity,
      point,
      cut,
    };
  }

  /** Whether a point lies on the face. */
  holds(region: Region, point: Float64Array): boolean {
    const length = dualNorm(point, "2");
    const allowed = 2 * tolerances.slack + tolerances.noise * length;
    for (let row = 0; row < region.limits.length; row++) {
      const tight = this.isTight[row];
      // Normals have length 1, so a point this near the origin cannot reach the row.
      if (!tight && region.limits[row]! < -length) continue;
      const slack = slackAt(region, row, point);
      if (!(slack >= -allowed) || (tight && slack > allowed)) return false;
    }
    return true;
  }
}
