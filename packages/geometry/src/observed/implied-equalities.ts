import { addScaled, type Clock } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { DistanceOracle } from "../distance/oracle.js";
import { tolerances } from "../linear/tolerances.js";
import { closureByProgram, ROOM } from "../polyhedron/closure.js";
import { Hull } from "../polyhedron/hull.js";
import { type Face, type Region, rowLimits, slackAt } from "../polyhedron/region.js";
import { RegionProgram } from "../polyhedron/region-program.js";

export interface RegionAnalysis {
  /** The positions of the regions that were proved empty. */
  readonly empty: ReadonlySet<number>;
  /** The inequalities that are tight on all of every other region; `undefined` where the clock came first. */
  readonly implied: Face | undefined;
}

/** Questions about one region after another. An answer is `undefined` where the clock stopped it. */
interface Analyst {
  /** A quick test, whose `false` proves nothing. */
  hasPoint(region: Region): Promise<boolean>;
  /** It need look at no row beyond `among`. */
  closure(region: Region, among: Face | undefined): Promise<Face | null | undefined>;
  dispose?(): void;
}

/** One warm program, for as long as the regions share their normals. */
class Programs {
  private program: RegionProgram | undefined;

  constructor(readonly solver: Solver) {}

  of(region: Region): RegionProgram {
    if (this.program?.normals !== region.normals) {
      this.dispose();
      this.program = new RegionProgram(this.solver, region);
    }
    return this.program;
  }

  dispose(): void {
    this.program?.dispose();
  }
}

/** Which regions are empty, and which inequalities are really equalities. Those it has no time for may be empty too. */
export async function analyseRegions(
  regions: readonly Region[],
  solver: Solver,
  clock?: Clock,
  /** For some of the regions, a point that may lie in it, which would spare a solve. */
  points: readonly (Float64Array | undefined)[] = [],
  /** The region to begin with. After one that has room in every inequality, the others need only a point. */
  first = 0,
): Promise<RegionAnalysis> {
  const programs = new Programs(solver);
  const analyst = Hull.isSparse(regions[0]!) ? byProgram(programs, clock) : byProjection(regions[0]!, solver);
  const empty = new Set<number>();
  let implied: Face | undefined;
  try {
    for (const index of new Set([first, ...regions.keys()])) {
      const region = regions[index]!;
      const settled = implied?.length === 0;
      if (settled && points[index] && holds(region, points[index])) continue;
      if (settled && !clock?.stopped && (await analyst.hasPoint(region))) continue;
      if (implied?.length && (await staysTight(programs.of(region), region, implied, clock))) continue;
      const tight = index !== first && clock?.stopped ? undefined : await analyst.closure(region, implied);
      if (tight === undefined) return { empty, implied: settled ? [] : undefined };
      if (tight === null) empty.add(index);
      else implied = implied ? implied.filter(Set.prototype.has, new Set(tight)) : tight;
    }
  } finally {
    analyst.dispose?.();
    programs.dispose();
  }
  return { empty, implied: implied ?? [] };
}

function holds(region: Region, point: Float64Array): boolean {
  return region.normals.every((_, row) => {
    const slack = slackAt(region, row, point);
    return (row < region.inequalities ? slack : -Math.abs(slack)) >= -tolerances.distance;
  });
}

/** Whether the region has a point, and these rows are still tight where they have the most slack in all. */
async function staysTight(program: RegionProgram, region: Region, rows: Face, clock?: Clock): Promise<boolean> {
  const cost = new Float64Array(region.width);
  for (const row of rows) addScaled(cost, region.normals[row]!, -1);
  // Rows that are equalities together often cancel, and their rounding error is no cost.
  const exact = cost.map((value) => (Math.abs(value) < tolerances.rank ? 0 : value));
  const found = await program.confine(region, []).minimise(exact, clock);
  return (
    found.status === "optimal" &&
    rows.every((row) => slackAt(region, row, found.point) < tolerances.slack / rows.length)
  );
}

function byProjection(reference: Region, solver: Solver): Analyst {
  const oracle = new DistanceOracle(reference, { solver, norm: "inf" });
  const origin = new Float64Array(reference.width);
  return {
    hasPoint: async (region) => (await oracle.compare(region, origin, Infinity)).point !== undefined,
    closure: (region) => oracle.closure(region),
    dispose: () => oracle.dispose(),
  };
}

function byProgram(programs: Programs, clock: Clock | undefined): Analyst {
  const { solver } = programs;
  const costs = new WeakMap<RegionProgram, Float64Array>();
  /** Whether some point has this much slack in every inequality. */
  const hasRoom = async (region: Region, room: number): Promise<boolean> => {
    const program = programs.of(region);
    if (!costs.has(program)) costs.set(program, towardsOrigin(region));
    const { lower, upper } = rowLimits(region, []);
    program.setLimits({ lower: lower.map((limit, row) => (row < region.inequalities ? limit + room : limit)), upper });
    return (await program.minimise(costs.get(program)!, clock)).status === "optimal";
  };
  return {
    hasPoint: (region) => hasRoom(region, 0),
    async closure(region, among) {
      if (among?.length) return closureByProgram(region, [], solver, clock, among);
      return (await hasRoom(region, ROOM / 10)) ? [] : closureByProgram(region, [], solver, clock);
    },
  };
}

/**
 * A cost that puts each variable on the bound nearest the origin, which is the middle of the data. Any cost would do, but
 * with this one the simplex method starts near a feasible point.
 */
function towardsOrigin({ width, normals, limits, inequalities }: Region): Float64Array {
  const cost = new Float64Array(width);
  for (let row = 0; row < inequalities; row++) {
    if (normals[row]!.columns.length === 1) addScaled(cost, normals[row]!, 1 / (1 + 10 * Math.abs(limits[row]!)));
  }
  return cost;
}
