// A flow is cheapest exactly when no cycle of its residual network saves anything. So the costs that fit are those under
// which no inlier's face has a saving cycle. To learn whether one of them favours a change of route, a program minimises
// the change's cost subject to the cycles met so far, and each answer is searched for another cycle.

import { buildProblem } from "@quantile-io/algorithms/internal";
import type { FoundFit, Side } from "@quantile-io/core";
import { type Clock, inner } from "@quantile-io/core/internal";
import type { Row, Solver } from "@quantile-io/solver";
import { solveVerified } from "@quantile-io/solver/internal";
import type { Link } from "./network.js";
import { forwardMoves, type Move, savingCycle } from "./paths.js";

/** With every cost between -1 and 1, a saving below this is the solver's tolerance. */
const LEAST_SAVING = 1e-6;

/** Answers questions about every cost of a fit's cone at once. */
export class SavingOracle {
  private readonly cycles = new Map<string, Row>();
  /** Costs that are known to fit, the central one first. */
  private readonly knownCosts: Float64Array[];

  private constructor(
    /** The residual network of each face. */
    private readonly residuals: readonly (readonly Move[])[],
    central: Float64Array,
    private readonly source: number,
    private readonly solver: Solver,
  ) {
    this.knownCosts = [central];
  }

  static async of(links: readonly Link[], fit: FoundFit, source: number, solver: Solver): Promise<SavingOracle> {
    // A fit leaves out of `tight` the flows that the demands force in every row.
    const { sides, reference } = await buildProblem(fit.model, fit.observations, {
      solver,
      norm: "inf",
      theta: 1,
      scale: "none",
    });
    const forced = new Set(
      sides.slice(reference.inequalities).flatMap(({ kind, name }) => (kind === "bound" ? name : [])),
    );
    const faces = new Map<string, readonly Side[]>();
    for (const { inlier, tight = fit.tight } of fit.observations) if (inlier) faces.set(JSON.stringify(tight), tight);
    const residuals = [...faces.values()].map((tight) => residualMoves(links, tight, forced));
    // Up to potentials, costs are nonnegative exactly when no circuit is negative.
    if (fit.costLimits?.length) residuals.push(forwardMoves(links));
    const central = Float64Array.from(links, ({ name }) => fit.cost[name]!);
    return new SavingOracle(residuals, central, source, solver);
  }

  /** Whether some cost that fits makes this change of flow a saving. `undefined` where it could not be settled. */
  async couldSave(change: Float64Array, clock: Clock): Promise<boolean | undefined> {
    if (this.knownCosts.some((cost) => inner(cost, change) < -LEAST_SAVING / 4)) return true;
    // One inlier could have made this very change, and did not.
    const steps = change.reduce((count, value) => count + Math.abs(value), 0);
    const allows = (moves: readonly Move[]): boolean =>
      moves.filter(({ link, sign }) => change[link] === sign).length === steps;
    if (this.residuals.some(allows)) return false;

    const central = this.knownCosts[0]!;
    const limits = { lower: change.map(() => -1), upper: change.map(() => 1) };
    while (!clock.stopped) {
      const program = { cost: change, ...limits, rows: [...this.cycles.values()] };
      const answer = await solveVerified(this.solver, program, { ...clock.solveOptions, certify: true });
      if (answer.status !== "optimal") break;
      if (answer.objective > -LEAST_SAVING) return false;
      // Going only a little past the point of indifference gives such a cost sooner, or else cycles that cut deeper.
      const ahead = Math.max(0, inner(central, change));
      const share = (ahead - answer.objective / 4) / (ahead - answer.objective);
      const trial = central.map((value, link) => value + share * (answer.x[link]! - value));
      const found = this.residuals
        .map((moves) => savingCycle(moves, trial, this.source))
        .filter((cycle) => cycle !== undefined);
      if (found.length === 0) {
        this.knownCosts.push(trial);
        return true;
      }
      const known = this.cycles.size;
      for (const cycle of found) this.remember(cycle);
      if (this.cycles.size === known) break;
      await clock.breathe();
    }
    return undefined;
  }

  private remember(cycle: Move[]): void {
    cycle.sort((a, b) => a.link - b.link);
    const [columns, values] = [cycle.map(({ link }) => link), cycle.map(({ sign }) => sign)];
    this.cycles.set(`${columns} ${values}`, { columns, values, lower: 0, upper: Infinity });
  }
}

/** An empty link can only gain flow, and a full one only lose it. */
function residualMoves(links: readonly Link[], tight: readonly Side[], forced: ReadonlySet<string>): Move[] {
  const at = (end: Side["side"]): Set<string> =>
    new Set(tight.filter(({ kind, side }) => kind === "bound" && side === end).map(({ name }) => name));
  const [empty, full] = [at("lower"), at("upper")];
  const moves: Move[] = [];
  links.forEach(({ name, from, to }, link) => {
    if (forced.has(name)) return;
    if (!full.has(name)) moves.push({ link, sign: 1, from, to });
    if (!empty.has(name)) moves.push({ link, sign: -1, from: to, to: from });
  });
  return moves;
}
