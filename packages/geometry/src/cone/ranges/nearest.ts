import { type ByName, entry, type FoundFit } from "@quantile-io/core";
import { type Clock, reachOf } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { solveVerified } from "@quantile-io/solver/internal";
import { OutOfTime } from "../source.js";
import { coneProgram, hasCone } from "./cone-program.js";

/** A cost on the cone's boundary has other optima too, so the nearest one moves this far towards the fitted cost. */
const INWARDS = 0.01;

/**
 * The cost that fits and differs least from a given one, in the sum of each change times its variable's reach, so that
 * few entries change. `undefined` where the fit has no cone of plain costs, or the time ran out.
 */
export async function nearestCost(
  fit: FoundFit,
  cost: ByName,
  solver: Solver,
  clock: Clock,
): Promise<ByName | undefined> {
  if (fit.terms || !hasCone(fit)) return undefined;
  const names = fit.model.variables.map(({ name }) => name);
  const reach = reachOf(fit.model, fit.observations);
  const sizeOf = (of: ByName): number =>
    names.reduce((sum, name, j) => sum + Math.abs(entry(of, name) ?? 0) * reach[j]!, 0);
  const size = sizeOf(cost);
  const program = await coneProgram(fit, names, solver, clock).catch((error) => {
    if (error instanceof OutOfTime) return undefined;
    throw error;
  });
  if (!program) return undefined;
  const { lower, upper, rows, units } = program;
  const width = lower.length;
  // The program's answer is scaled to entries near 1. Each cost is the given one, plus a rise, less a fall.
  const level = names.reduce((most, name, j) => Math.max(most, Math.abs(entry(cost, name) ?? 0) / units[j]!), 0);
  const changes = names.map((name, j) => {
    const given = (entry(cost, name) ?? 0) / units[j]! / level;
    return { columns: [j, width + 2 * j, width + 2 * j + 1], values: [1, -1, 1], lower: given, upper: given };
  });
  const prices = names.flatMap((_, j) => [0, 1].map(() => (reach[j]! * units[j]! * level) / size));
  const answer = await solveVerified(
    solver,
    {
      cost: [...new Float64Array(width), ...prices],
      lower: [...Array.from(lower), ...prices.map(() => 0)],
      upper: [...Array.from(upper), ...prices.map(() => Infinity)],
      rows: [...rows, ...changes],
    },
    clock.solveOptions,
  );
  if (answer.status !== "optimal") return undefined;
  const inwards = (INWARDS * size) / sizeOf(fit.cost);
  const moved = (name: string, j: number): number =>
    (1 - INWARDS) * answer.x[j]! * units[j]! * level + inwards * entry(fit.cost, name)!;
  return Object.fromEntries(names.map((name, j) => [name, Number(moved(name, j).toPrecision(10)) || 0]));
}
