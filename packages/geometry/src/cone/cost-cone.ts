import { type ByName, type FoundFit, InputError } from "@quantile-io/core";
import {
  addScaled,
  Clock,
  checkSeed,
  checkTimeLimit,
  dot,
  inner,
  reachOf,
  type SparseVector,
  seededRandom,
  warnOfUnknownOptions,
  whyNoFace,
} from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { tolerances } from "../linear/tolerances.js";
import { Hull } from "../polyhedron/hull.js";
import { allowedMultiple, costFactors, framedLimits } from "./cost-limits.js";
import { CostSet } from "./cost-set.js";
import { ExtremeRays } from "./extreme-rays.js";
import { type Generator, generatorsOf, isTrivial, mixOf, sharedEqualities } from "./face-cone.js";
import { centralCost } from "./find-cost.js";
import { Intersection } from "./intersection.js";
import { remover } from "./polyhedral-cone.js";
import { reportedCost } from "./reported-cost.js";
import { type ConeSource, conesOfSource, costValues } from "./source.js";

export interface SampleOptions {
  /** Default 0. */
  readonly seed?: number;
  /** In seconds, after which the costs drawn so far are returned. Default: none. */
  readonly timeLimit?: number;
  /** Aborting ends the drawing as the time limit does. */
  readonly signal?: AbortSignal;
}

/** All the costs that explain a fit's inliers as well as its own does. They are in the model's own sense. */
export interface CostCone {
  /** The fit's own cost, or a central one where the source has none. */
  readonly central: ByName;
  /**
   * Whether every inlier's face is optimal for a cost, and some positive multiple of it meets the cost limits. With
   * `strictly`, nothing else may be optimal. False for a cost that makes every decision optimal.
   */
  contains(cost: ByName, options?: { readonly strictly?: boolean }): boolean;
  /** Costs from all over the cone, strictly inside it and scaled as `central` is. */
  sample(count: number, options?: SampleOptions): Promise<ByName[]>;
  /**
   * Every cost of the cone is a sum of `rays` with weights of 0 or more, plus any multiples of `lines`. `null` where
   * own faces or cost limits give it too many rays to list.
   */
  generators(): { readonly rays: readonly ByName[]; readonly lines: readonly ByName[] } | null;
}

const MOST_SAMPLES = 100_000;

/** The cone of a found fit. With own faces it is what the inliers' cones share, and with clusters the largest one's. */
export async function costCone(source: ConeSource, given: { readonly solver: Solver }): Promise<CostCone> {
  warnOfUnknownOptions("costCone", given, ["solver"]);
  const { cones, options } = await conesOfSource(source, given?.solver);
  const { region } = cones[0]!;
  const { width } = region;
  const { costNorm = "2" } = source;
  const limits = framedLimits(options);
  const equalities = sharedEqualities(cones.map((cone) => cone.region));
  const named = (cost: Float64Array): ByName => reportedCost(cost, options, costNorm);
  const direction = (cost: Float64Array): ByName => reportedCost(cost, { ...options, costLimits: [] }, costNorm);

  // One cone without limits is known by its generators, and needs neither a program nor inequalities.
  const generators = cones.length === 1 && limits.length === 0 ? generatorsOf(cones[0]!) : undefined;
  const framed = (cost: ByName): Float64Array => {
    const factors = costFactors(options);
    return costValues(options.frame.names, cost).map((value, j) => value * factors[j]!);
  };
  const set = generators
    ? undefined
    : ((source.cost && CostSet.centredOn(cones, framed(source.cost), options)) ?? (await CostSet.of(cones, options)));
  const found = source.cost || set === null ? null : await centralCost(cones, options);
  const central = source.cost ?? (found && named(found));
  if (!central || set === null || generators?.length === 0) {
    const reason = whyNoFace(source as FoundFit);
    if (reason) throw new InputError(`costCone needs one cost's faces, and ${reason}; use costRanges`);
    throw new InputError("no cost has these faces as its optimum and meets the cost limits");
  }
  let intersection: Intersection | undefined;

  return {
    central,
    contains(cost, given = {}) {
      warnOfUnknownOptions("contains", given, ["strictly"]);
      const { strictly = false } = given;
      const tried = framed(cost);
      if (cones.every((cone) => isTrivial(cone.region, tried)) || !allowedMultiple(limits, tried).met) return false;
      intersection ??= set?.intersection ?? new Intersection(cones);
      return intersection.missing(remover(width, equalities)(tried), strictly, 1).length === 0;
    },
    async sample(count, given = {}) {
      warnOfUnknownOptions("sample", given, ["seed", "timeLimit", "signal"]);
      const { seed = 0, timeLimit, signal } = given;
      if (!Number.isInteger(count) || count < 0 || count > MOST_SAMPLES) {
        throw new InputError(`\`samples\` is ${count}; give a whole number from 0 to ${MOST_SAMPLES}`);
      }
      checkSeed(seed);
      checkTimeLimit(timeLimit);
      const clock = new Clock(timeLimit, signal);
      const random = seededRandom(seed, 1);
      if (set) return (await set.sample(count, random, clock)).map(named);
      // Exponential weights are uniform between the generators; squaring them reaches further into the corners.
      const sizes = naturalSizes(source, generators!, options.frame.scale);
      const weights = (): number[] => sizes.map((size) => (Math.log(1 - random()) ** 2 + 1e-3) / size);
      const samples: ByName[] = [];
      while (samples.length < count && !clock.stopped) {
        samples.push(named(mixOf(region, generators!, weights())));
        await clock.breathe();
      }
      return samples;
    },
    generators() {
      const listed = set ? listRays(set) : { rays: generators!.map((one) => mixOf(region, [one])), lines: [] };
      if (!listed) return null;
      const lines = [...independent(width, set?.ignored ?? equalities), ...listed.lines];
      const rays = listed.rays.filter((ray) => inner(ray, ray, width) > tolerances.noise);
      return { rays: rays.map(direction), lines: lines.map(direction) };
    },
  };
}

/** How long each generator is, as `mixOf` takes it, with every variable in its natural unit in place of the user's. */
function naturalSizes(
  { model, observations }: ConeSource,
  generators: readonly Generator[],
  scale: Float64Array,
): number[] {
  const reach = reachOf(model, observations);
  return generators.map(({ normal: { columns, values }, length }) => {
    const squares = values.reduce(
      (sum, value, t) => sum + ((value * reach[columns[t]!]!) / scale[columns[t]!]!) ** 2,
      0,
    );
    return Math.sqrt(squares) / length;
  });
}

/** Cuts by the known inequalities, and then by those that the rays found so far turn out to break. */
function listRays(set: CostSet): ExtremeRays | null {
  const listing = new ExtremeRays(set.cone);
  const { start } = set;
  for (let used = 0; ; ) {
    const { inequalities } = set.cone;
    // The nearest inequalities make most others redundant, which keeps the list short on the way.
    const waiting = inequalities.slice(used).sort((a, b) => dot(a, start) - dot(b, start));
    if (!waiting.every((inequality) => listing.cut(inequality))) return null;
    used = inequalities.length;
    const backwards = listing.lines.map((line) => line.map((value) => -value));
    for (const vector of [...listing.rays, ...listing.lines, ...backwards]) set.intersection.missing(vector, false);
    if (set.cone.inequalities.length === used) return listing;
  }
}

function independent(width: number, normals: readonly SparseVector[]): Float64Array[] {
  if (normals.length === 0) return [];
  return Hull.ofAll(width, normals).spanning.map((at) => {
    const line = new Float64Array(width);
    addScaled(line, normals[at]!, 1);
    return line;
  });
}
