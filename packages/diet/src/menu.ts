import { type ByName, type Model, type Side, SolverError } from "@quantile-io/core";
import {
  addScaled,
  compileRegions,
  DistanceOracle,
  type Face,
  type Frame,
  faceProgram,
  fromFrame,
  optimumOf,
  plainFrame,
  type Region,
  rowsOf,
  slackAt,
  toFrame,
} from "@quantile-io/geometry/internal";
import type { Solver } from "@quantile-io/solver";
import { solveVerified } from "@quantile-io/solver/internal";

/** Servings, in the order of the foods. */
export type Diet = Float64Array;

/** In servings: a diet this near a limit is on it. */
const TOUCHING = 1e-7;

/** All the diets that meet a model's limits. */
export class Menu {
  private readonly frame: Frame;
  private readonly region: Region;
  private readonly sides: readonly Side[];

  constructor(
    private readonly model: Model,
    private readonly solver: Solver,
  ) {
    this.frame = plainFrame(model);
    const { regions, sides } = compileRegions(model, this.frame);
    this.region = regions[0]!;
    this.sides = sides;
  }

  /** With NaN for a food that was not recorded. */
  dietOf(servings: Readonly<Record<string, number | null>>): Diet {
    return toFrame(this.frame, servings);
  }

  servingsOf(diet: Diet): ByName {
    const bounded = this.model.variables.map(({ lower, upper }, j) => {
      return [lower, upper].find((limit) => limit !== null && Math.abs(diet[j]! - limit) <= TOUCHING) ?? diet[j]!;
    });
    return fromFrame(this.frame, bounded);
  }

  faceOf(tight: readonly Side[]): Face {
    return rowsOf(this.sides, tight);
  }

  limitsReached(diet: Diet): Side[] {
    return this.touching(diet).map((row) => this.sides[row]!);
  }

  /** The diets that a liking rates highest; `null` where it would eat ever more. */
  async bestFor(liking: ByName): Promise<Face | null> {
    const cost = this.dietOf(liking).map((value) => -value);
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
    const touching = this.touching(corner);
    for (const released of touching) {
      const away = new Float64Array(corner.length);
      addScaled(away, this.region.normals[released]!, -1);
      const held = touching.filter((row) => row !== released);
      const answer = await solveVerified(this.solver, faceProgram(this.region, held, away));
      if (answer.status === "optimal") yield answer.x;
    }
  }

  private touching(diet: Diet): number[] {
    const { region } = this;
    return [...region.normals.keys()].filter(
      (row) => row < region.inequalities && slackAt(region, row, diet) <= TOUCHING,
    );
  }
}
