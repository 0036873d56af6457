import { allWeights, entry, type FoundFit } from "@quantile-io/core";
import { type Clock, largestCluster, reachOf } from "@quantile-io/core/internal";
import type { Program, Row, Solver } from "@quantile-io/solver";
import { costFactors } from "../cost-limits.js";
import { conesOfSource } from "../source.js";

/** A row that is still being built. */
interface OpenRow extends Row {
  readonly columns: number[];
  readonly values: number[];
}

/** A cone of weights as linear rows. The weights are the first columns, each in units of its entry in `units`. */
export interface ConeProgram extends Omit<Program, "cost"> {
  readonly units: Float64Array;
}

/** Whether a fit says which other weights explain its rows. */
export function hasCone({ cone, terms, integer, learner, curved }: FoundFit): boolean {
  if (curved && !curved.besideLinear) return false;
  return cone !== undefined || !(terms || integer || learner?.loss === "logit");
}

/** The weights that explain the same rows and of which a multiple meets the cost limits, with the cone's boundary. */
export async function coneProgram(
  fit: FoundFit,
  names: readonly string[],
  solver: Solver,
  clock: Clock,
): Promise<ConeProgram> {
  const columnOf = new Map(names.map((name, j) => [name, j]));
  const lower = names.map(() => -Infinity);
  const rows: OpenRow[] = [];
  const addRow = (coefficients: Readonly<Record<string, number>>, least: number, most: number): OpenRow => {
    const terms = Object.entries(coefficients).filter(([name, value]) => value !== 0 && columnOf.has(name));
    const columns = terms.map(([name]) => columnOf.get(name)!);
    return rows[rows.push({ columns, values: terms.map(([, value]) => value), lower: least, upper: most }) - 1]!;
  };
  const addTerm = (row: OpenRow, column: number, value: number): void => {
    if (value === 0) return;
    row.columns.push(column);
    row.values.push(value);
  };

  if (fit.cone) for (const inequality of fit.cone) addRow(inequality, 0, Infinity);
  else {
    // In each face's cone, the cost is a sum of the tight normals with weights of 0 or more, and of any equalities.
    const own = largestCluster(fit);
    const { cones, options } = await conesOfSource({ ...own, observations: representatives(own) }, solver, clock);
    const factors = costFactors(options);
    for (const { region, face } of cones) {
      const sums = options.frame.names.map((name, j) => addRow({ [name]: -factors[j]! }, 0, 0));
      const tight = new Set(face);
      region.normals.forEach(({ columns, values }, row) => {
        if (row < region.inequalities && !tight.has(row)) return;
        const column = lower.push(tight.has(row) ? 0 : -Infinity) - 1;
        for (const [t, j] of columns.entries()) addTerm(sums[j]!, column, values[t]!);
      });
    }
  }
  // One more column multiplies every right side, since only proportions matter.
  const multiple = lower.push(0) - 1;
  for (const limit of fit.costLimits ?? []) {
    if (limit.lower !== null) addTerm(addRow(limit.coefficients, 0, Infinity), multiple, -limit.lower);
    if (limit.upper !== null) addTerm(addRow(limit.coefficients, -Infinity, 0), multiple, -limit.upper);
  }
  const used = rows.filter(({ columns }) => columns.length > 0);
  return {
    lower,
    upper: lower.map(() => Infinity),
    rows: used,
    units: equilibrate(used, naturalSizes(fit, names), lower.length),
  };
}

/** Enough rows to see which limits are equalities in all of them. */
const MOST_REPEATS = 100;

/** The rows that fit, without most of those whose cone an earlier one has. Right sides play no part in a cone. */
function representatives({ observations }: FoundFit): FoundFit["observations"] {
  const seen = new Set<string>();
  const stride = Math.ceil(observations.length / MOST_REPEATS);
  return observations.filter(({ inlier, tight, limits = {} }, k) => {
    const key = JSON.stringify([tight, Object.entries(limits).map(([name, { coefficients }]) => [name, coefficients])]);
    return (inlier && seen.size < seen.add(key).size) || k % stride === 0;
  });
}

/** A size for each weight that changes with the user's units as the weight does. */
function naturalSizes(fit: FoundFit, names: readonly string[]): number[] {
  const [weights, reach] = [allWeights(fit), reachOf(fit.model, fit.observations)];
  const reachBy = new Map(fit.model.variables.map(({ name }, j) => [name, reach[j]! || 1]));
  const sizeOf = (name: string): number => Math.abs(entry(weights, name) ?? 0);
  const most = [...reachBy].reduce((most, [name, amount]) => Math.max(most, sizeOf(name) * amount), 0) || 1;
  return names.map((name) => (reachBy.has(name) ? most / reachBy.get(name)! : sizeOf(name) || 1));
}

const PASSES = 8;

/**
 * Scales columns and rows in turn to entries near 1, which a cone allows, and returns each column's new unit. Where that
 * ends depends on where it starts, so it starts from the weights' `sizes`, at which the user's units are gone.
 */
function equilibrate(rows: readonly OpenRow[], sizes: readonly number[], width: number): Float64Array {
  const units = Float64Array.from({ length: width }, (_, j) => sizes[j] ?? Infinity);
  for (const { columns, values } of rows) {
    const size = values.reduce((most, value, t) => Math.max(most, Math.abs(value) * (sizes[columns[t]!] ?? 0)), 0) || 1;
    for (const [t, j] of columns.entries()) {
      values[t]! /= size;
      if (j >= sizes.length) units[j] = Math.min(units[j]!, 1 / Math.abs(values[t]!));
    }
  }
  for (const { columns, values } of rows) for (const [t, j] of columns.entries()) values[t]! *= units[j]!;
  for (let pass = 0; pass < PASSES; pass++) {
    const largest = new Float64Array(width);
    for (const { columns, values } of rows) {
      for (const [t, j] of columns.entries()) largest[j] = Math.max(largest[j]!, Math.abs(values[t]!));
    }
    for (let j = 0; j < width; j++) units[j]! /= Math.sqrt(largest[j] || 1);
    for (const { columns, values } of rows) {
      const size = Math.sqrt(values.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
      for (const [t, j] of columns.entries()) values[t]! /= size * Math.sqrt(largest[j]!);
    }
  }
  return units;
}
