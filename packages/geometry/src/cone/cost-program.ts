import { SolverError } from "@quantile-io/core";
import { dot, inner, type SparseVector } from "@quantile-io/core/internal";
import type { Row, Solver } from "@quantile-io/solver";
import { ProgramBuilder, solveVerified, sumOf, type Term } from "@quantile-io/solver/internal";
import { tolerances } from "../linear/tolerances.js";
import { probeVector } from "../linear/vectors.js";
import type { Region } from "../polyhedron/region.js";
import { coneRows } from "./cone-rows.js";
import { beyondEqualities, type FaceCone, generatorsOf, isTrivial } from "./face-cone.js";
import type { PolyhedralCone } from "./polyhedral-cone.js";

/** What a unit of room at a cost limit is worth, beside a unit of weight. Limits that get none count as equalities. */
const WORTH_OF_ROOM = 1e5;

/** A linear program over the costs that meet the limits. Scale means nothing here, so "above 0" is written "at least 1". */
export class CostProgram extends ProgramBuilder {
  private readonly costColumns: number[];

  /** With `seekRoom`, it rewards staying off the limits' inequalities. */
  constructor(
    private readonly limits: PolyhedralCone,
    width: number,
    seekRoom = false,
  ) {
    super();
    this.costColumns = Array.from({ length: width }, () => this.column(-Infinity, Infinity));
    if (limits.size > width) this.column(1, Infinity);
    for (const equality of limits.equalities) this.between(0, termsOf(equality), 0);
    for (const inequality of limits.inequalities) {
      const room = seekRoom ? sumOf([this.column(0, 1, -WORTH_OF_ROOM)], -1) : [];
      this.atLeast([...termsOf(inequality), ...room], 0);
    }
  }

  /** Requires the cost to be a sum of these rows' normals and any equalities. Returns the columns of the rows' weights. */
  addSum(region: Region, terms: readonly { row: number; price: number; least: number }[]): number[] {
    const weights = new Map(terms.map(({ row, price, least }) => [row, this.column(least, Infinity, price)]));
    for (const balance of coneRows(this, region, this.costColumns, weights)) this.between(0, balance, 0);
    return [...weights.values()];
  }

  /** The best vector of the limits' cone, and its price; `null` where there is provably none. */
  async solve(solver: Solver, more: readonly Row[] = []): Promise<Priced | null> {
    const { cost, lower, upper, rows } = this;
    const answer = await solveVerified(solver, { cost, lower, upper, rows: [...rows, ...more] });
    if (answer.status === "infeasible") return null;
    if (answer.status !== "optimal") throw new SolverError(`${solver.name} could not find a cost within the limits`);
    return { vector: answer.x.slice(0, this.limits.size), price: answer.objective };
  }

  /** As `solve`, among the costs that are more than a combination of the region's equalities. */
  async solveNontrivial(solver: Solver, region: Region): Promise<Priced | null> {
    const best = await this.solve(solver);
    if (!best) return null;
    if (!isTrivial(region, best.vector) && inner(best.vector, best.vector, region.width) > tolerances.noise)
      return best;
    // Opposite rows cancelled. Almost every other cost has a nonzero product with the probe, of one sign or the other.
    const row = { columns: this.costColumns, values: beyondEqualities(region, probeVector(region.width)) };
    const above = await this.solve(solver, [{ ...row, lower: 1, upper: Infinity }]);
    const below = await this.solve(solver, [{ ...row, lower: -Infinity, upper: -1 }]);
    return above && below ? (below.price < above.price ? below : above) : (above ?? below);
  }
}

interface Priced {
  readonly vector: Float64Array;
  readonly price: number;
}

export const termsOf = ({ columns, values }: SparseVector): Term[] => Array.from(columns, (j, t) => [j, values[t]!]);

/** A vector strictly inside a cone, and that cone with every inequality that leaves no room counted as an equality. */
export interface Interior {
  readonly vector: Float64Array;
  readonly limits: PolyhedralCone;
}

/** Within the limits, the cost whose smallest weight in any of the cones is the largest share of all weights. */
export async function interiorOf(
  limits: PolyhedralCone,
  cones: readonly FaceCone[],
  width: number,
  solver: Solver,
): Promise<Interior | null> {
  if (cones.length === 0 && limits.inequalities.length === 0) return { vector: new Float64Array(limits.size), limits };
  const program = new CostProgram(limits, width, true);
  for (const cone of cones) {
    const terms = generatorsOf(cone).map(({ row, length }) => ({ row, price: length, least: 1 / length }));
    program.addSum(cone.region, terms);
  }
  const vector = (await (cones[0] ? program.solveNontrivial(solver, cones[0].region) : program.solve(solver)))?.vector;
  return vector ? interiorAt(limits, vector, 1e-6) : null;
}

/** An inequality that the vector clears by no more than `least` leaves no room. */
export function interiorAt(limits: PolyhedralCone, vector: Float64Array, least: number): Interior {
  const hasRoom = (inequality: SparseVector): boolean => dot(inequality, vector) > least;
  const equalities = [...limits.equalities, ...limits.inequalities.filter((inequality) => !hasRoom(inequality))];
  return { vector, limits: { size: limits.size, inequalities: limits.inequalities.filter(hasRoom), equalities } };
}
