import { SolverError } from "@quantile-io/core";
import type { Row, Solver } from "@quantile-io/solver";
import { solveVerified } from "@quantile-io/solver/internal";
import { dot, type SparseVector } from "../linear/vectors.js";
import type { Region } from "../polyhedron/region.js";
import { type FaceCone, generatorsOf } from "./face-cone.js";
import type { PolyhedralCone } from "./polyhedral-cone.js";

/** What a unit of room at a cost limit is worth, beside a unit of weight. Limits that get none count as equalities. */
const WORTH_OF_ROOM = 1e5;

/** A linear program over the costs that meet the limits. Scale means nothing here, so "above 0" is written "at least 1". */
export class CostProgram {
  private readonly cost: number[] = [];
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];
  private readonly rows: Row[] = [];

  /** With `seekRoom`, it rewards staying off the limits' inequalities. */
  constructor(
    private readonly limits: PolyhedralCone,
    width: number,
    seekRoom = false,
  ) {
    for (let j = 0; j < limits.size; j++) this.addColumn(0, j < width ? -Infinity : 1);
    for (const equality of limits.equalities) this.rows.push({ ...equality, lower: 0, upper: 0 });
    for (const { columns, values } of limits.inequalities) {
      if (seekRoom) this.addRow([...columns, this.addColumn(-WORTH_OF_ROOM, 0, 1)], [...values, -1], 0);
      else this.addRow(columns, values, 0);
    }
  }

  addRow(columns: ArrayLike<number>, values: ArrayLike<number>, lower: number): void {
    this.rows.push({ columns, values, lower, upper: Infinity });
  }

  /** Requires the cost to be a sum of these normals and any equalities. Returns the columns of the normals' weights. */
  addSum(region: Region, terms: readonly { normal: SparseVector; price: number; least: number }[]): number[] {
    const sums = Array.from({ length: region.width }, (_, j) => ({ columns: [j], values: [-1], lower: 0, upper: 0 }));
    const add = (normal: SparseVector, price: number, least: number): number => {
      const column = this.addColumn(price, least);
      normal.columns.forEach((j, t) => {
        sums[j]!.columns.push(column);
        sums[j]!.values.push(normal.values[t]!);
      });
      return column;
    };
    for (const normal of region.normals.slice(region.inequalities)) add(normal, 0, -Infinity);
    for (const sum of sums) this.rows.push(sum);
    return terms.map(({ normal, price, least }) => add(normal, price, least));
  }

  /** The best vector of the limits' cone, and its price; `null` where there is provably none. */
  async solve(solver: Solver): Promise<{ vector: Float64Array; price: number } | null> {
    const { cost, lower, upper, rows } = this;
    const answer = await solveVerified(solver, { cost, lower, upper, rows });
    if (answer.status === "infeasible") return null;
    if (answer.status !== "optimal") throw new SolverError(`${solver.name} could not find a cost within the limits`);
    return { vector: answer.x.slice(0, this.limits.size), price: answer.objective };
  }

  private addColumn(price: number, least: number, most = Infinity): number {
    this.lower.push(least);
    this.upper.push(most);
    return this.cost.push(price) - 1;
  }
}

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
    const terms = generatorsOf(cone).map(({ normal, length }) => ({ normal, price: length, least: 1 / length }));
    program.addSum(cone.region, terms);
  }
  const vector = (await program.solve(solver))?.vector;
  return vector ? interiorAt(limits, vector, 1e-6) : null;
}

/** An inequality that the vector clears by no more than `least` leaves no room. */
export function interiorAt(limits: PolyhedralCone, vector: Float64Array, least: number): Interior {
  const hasRoom = (inequality: SparseVector): boolean => dot(inequality, vector) > least;
  const equalities = [...limits.equalities, ...limits.inequalities.filter((inequality) => !hasRoom(inequality))];
  return { vector, limits: { size: limits.size, inequalities: limits.inequalities.filter(hasRoom), equalities } };
}
