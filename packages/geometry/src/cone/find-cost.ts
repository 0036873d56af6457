import { Clock, dot, inner, seededRandom } from "@quantile-io/core/internal";
import { tolerances } from "../linear/tolerances.js";
import { type Face, type Region, slackAt } from "../polyhedron/region.js";
import { allowedMultiple, type CostOptions, framedLimits, limitCone } from "./cost-limits.js";
import { CostProgram } from "./cost-program.js";
import { CostSet } from "./cost-set.js";
import { bindingRows, distinctCones, type FaceCone, generatorsOf, mixOf } from "./face-cone.js";

/** A walk keeps a dense axis for each variable, so beyond this many the linear program's answer stands. */
const MOST_WALKED = 400;

/**
 * A central cost strictly inside every cone that meets the limits, or `null` where there is none. It is in the frame,
 * and to be minimised. The limits hold for some positive multiple of it, which `reportedCost` finds.
 */
export async function centralCost(given: readonly FaceCone[], options: CostOptions): Promise<Float64Array | null> {
  const cones = distinctCones(given);
  const plain = plainCentre(cones, options);
  if (plain !== undefined) return plain;
  const set = await CostSet.of(cones, options);
  const { width } = cones[0]!.region;
  return set && (width > MOST_WALKED ? set.start : await set.centre(seededRandom(0), new Clock())).slice(0, width);
}

/** Whether `centralCost` would find a cost. */
export async function hasCost(given: readonly FaceCone[], options: CostOptions): Promise<boolean> {
  const cones = distinctCones(given);
  const plain = plainCentre(cones, options);
  return (plain === undefined ? await CostSet.of(cones, options) : plain) !== null;
}

/** The sum of a single cone's generators, unless there are several cones or it lacks room within the limits. */
function plainCentre(cones: readonly FaceCone[], options: CostOptions): Float64Array | null | undefined {
  if (cones.length > 1) return undefined;
  const generators = generatorsOf(cones[0]!);
  if (generators.length === 0) return null;
  const centre = mixOf(cones[0]!.region, generators);
  const length = Math.sqrt(inner(centre, centre));
  // Generators that cancel span a subspace, in which a program must choose.
  if (length <= tolerances.rank) return undefined;
  const limits = framedLimits(options);
  const roomy = limits.every(({ normal, level, equal }) => equal || level !== 0 || dot(normal, centre) > 1e-3 * length);
  const hasEquality = limits.some(({ equal }) => equal);
  return roomy && !hasEquality && allowedMultiple(limits, centre).met ? centre : undefined;
}

/** False only if no cost that meets the limits has an optimum at which just some of these rows are tight. */
export async function allowsCost(region: Region, rows: Face, options: CostOptions): Promise<boolean> {
  if (options.costLimits.length === 0) return true;
  return (await weighted(region, rows, () => 0, options).solve(options.solver)) !== null;
}

/** A cost that meets the limits, has an optimum, and makes the point as nearly optimal as any does; else `null`. */
export async function costFavouring(
  region: Region,
  point: Float64Array,
  options: CostOptions,
): Promise<Float64Array | null> {
  const rows = [...region.limits.keys()].filter((row) => row < region.inequalities && region.limits[row]! > -Infinity);
  const filled = point.map((value) => value || 0);
  const program = weighted(region, rows, (row) => Math.abs(slackAt(region, row, filled)) + tolerances.slack, options);
  return (await program.solveNontrivial(options.solver, region))?.vector.slice(0, region.width) ?? null;
}

/** The allowed costs that are sums of these rows' normals, with weights that are not all zero. */
function weighted(region: Region, face: Face, priceOf: (row: number) => number, options: CostOptions): CostProgram {
  const program = new CostProgram(limitCone(options), region.width);
  const generators = bindingRows({ region, face });
  const terms = generators.map(({ row }) => ({ row, price: priceOf(row), least: 0 }));
  program.atLeast(
    program.addSum(region, terms).map((column, t) => [column, generators[t]!.length]),
    1,
  );
  return program;
}
