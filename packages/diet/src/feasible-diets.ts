import { type ByName, type Model, SolverError } from "@quantile-io/core";
import { addScaled } from "@quantile-io/core/internal";
import { DistanceOracle, type Face, faceProgram, optimumOf, Polyhedron } from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { solveVerified } from "@quantile-io/solver/internal";

/** Servings, in the order of the foods. */
export type Diet = Float64Array;

/** All the diets that meet a model's limits. */
export class FeasibleDiets extends Polyhedron {
  constructor(
    model: Model,
    private readonly solver: Solver,
  ) {
    super(model);
  }

  /** The diets that a liking rates highest; `null` where it would eat ever more. */
  async bestFor(liking: ByName): Promise<Face | null> {
    const cost = this.pointOf(liking).map((value) => -value);
    return (await optimumOf(this.region, cost, this.solver))?.face ?? null;
  }

  /** For each target, the diet of a face that is nearest to it. */
  async nearest(face: Face, targets: readonly Diet[], norm: "2" | "inf"): Promise<Diet[]> {
    const oracle = new DistanceOracle(this.region, { solver: this.solver, norm }).setFace(face);
    try {
      const diets: Diet[] = [];
      for (const target of targets) {
        const { point } = await oracle.measure(this.region, target);
        if (!point) throw new SolverError(`${this.solver.name} found no diet among those that it had rated best`);
        diets.push(point.slice());
      }
      return diets;
    } finally {
      oracle.dispose();
    }
  }

  /** The corners reached from one by letting go of one limit and holding the rest. A degenerate corner has others too. */
  async *neighbours(corner: Diet): AsyncGenerator<Diet> {
    const touching = this.faceAt(corner);
    for (const released of touching) {
      const away = new Float64Array(corner.length);
      addScaled(away, this.region.normals[released]!, -1);
      const held = touching.filter((row) => row !== released);
      const answer = await solveVerified(this.solver, faceProgram(this.region, held, away));
      if (answer.status === "optimal") yield answer.x;
    }
  }
}
