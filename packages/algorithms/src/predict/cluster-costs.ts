import { type ByName, type Conditions, clusterFit, type FoundFit, InputError, type Model } from "@quantile-io/core";
import { checkSeed } from "@quantile-io/core/internal";
import { type ConeSource, costCone } from "@quantile-io/geometry";
import { CostMap } from "@quantile-io/learner/internal/terms";
import type { Solver } from "@quantile-io/solver";
import type { Pricing } from "./carry-over.js";
import { knownClusters } from "./known-clusters.js";
import { PersonalCost } from "./personal-cost.js";

/** One cluster's weights. A fit without clusters counts as one. */
export interface ClusterCost {
  readonly share: number;
  readonly weights: Float64Array;
  /** Other weights that the data leaves open. */
  readonly samples: readonly Float64Array[];
  /** With the logit loss. */
  readonly logitScale: number | undefined;
}

interface Sampling {
  readonly solver: Solver;
  readonly samples: number;
  readonly seed: number;
  readonly signal: AbortSignal | undefined;
}

const MOST_SAMPLES = 100_000;

/** A fit's clusters, and their costs in a row. A source that is only a face has one, with a central cost. */
export class ClusterCosts {
  private readonly columns: readonly number[];
  /** The position of the row's own cluster, where the fit knows its person. */
  readonly knownIn: (row: Conditions) => number | undefined;
  readonly personal: PersonalCost;
  private average: Conditions | undefined;

  private constructor(
    private readonly fit: ConeSource & Partial<FoundFit>,
    private readonly map: CostMap,
    priced: Model,
    model: Model,
    readonly list: readonly ClusterCost[],
  ) {
    this.personal = new PersonalCost(fit, model, map.terms);
    const columnOf = new Map(priced.variables.map(({ name }, j) => [name, j]));
    this.columns = model.variables.map(({ name }) => columnOf.get(name)!);
    this.knownIn = knownClusters(fit);
  }

  /** `model` may have dropped some of the variables that `pricing` gives a cost. */
  static async of(source: ConeSource, model: Model, pricing: Pricing, sampling: Sampling): Promise<ClusterCosts> {
    const fit = source as FoundFit;
    const { samples, seed } = sampling;
    if (!Number.isInteger(samples) || samples < 0 || samples > MOST_SAMPLES) {
      throw new InputError(`\`samples\` is ${samples}; give a whole number from 0 to ${MOST_SAMPLES}`);
    }
    if (samples > 0) checkSeed(seed);
    const map = new CostMap(pricing.model, pricing.terms);
    const list: ClusterCost[] = [];
    for (const [c, { share }] of (fit.clusters ?? [{ share: 1 }]).entries()) {
      const own = fit.clusters ? clusterFit(fit, c) : fit;
      list.push({ share, logitScale: own.logitScale, ...(await weightsOf(own, map, sampling, own !== fit)) });
    }
    return new ClusterCosts(fit, map, pricing.model, model, list);
  }

  /** Gives the row's cost for any weights. With no attributes or features given, it is the average row's. */
  costIn(row: Conditions): (weights: Float64Array) => Float64Array {
    const { map, columns, personal } = this;
    const [filled, person] = [this.filled(row), personal.knownIn(row)];
    const terms = map.termsOf(filled);
    return (weights) => {
      const cost = map.cost(terms, weights);
      return personal.adjust(
        Float64Array.from(columns, (j) => cost[j]!),
        filled,
        person,
      );
    };
  }

  /** The row's attributes and features, or else the average row's. */
  filled(row: Conditions): Conditions {
    if (!this.map.varies || !isBare(row)) return row;
    this.average ??= this.map.average((this.fit as FoundFit).observations);
    return this.average;
  }
}

export const isBare = ({ attributes, features }: Conditions): boolean => !attributes && !features;

async function weightsOf(
  fit: FoundFit,
  map: CostMap,
  { samples, ...options }: Sampling,
  isCluster: boolean,
): Promise<Pick<ClusterCost, "weights" | "samples">> {
  // Plans and tastes draw their own samples, and a fit does not keep the errors of its curves.
  if ((samples === 0 || fit.entropy || fit.tastes || fit.curves) && fit.cost)
    return { weights: map.listed(fit), samples: [] };
  // Tied costs must stay tied, and only their faces' cone says so.
  if (fit.learner && (fit.dimension === 0 || fit.terms || fit.integer || isCluster)) {
    const { sampleWeights } = await import("./sample-weights.js");
    return { weights: map.listed(fit), samples: await sampleWeights(fit, samples, options) };
  }
  const { solver, seed, signal } = options;
  const cone = await costCone(fit, { solver });
  const listed = (cost: ByName): Float64Array => map.listed({ cost });
  return { weights: listed(cone.central), samples: (await cone.sample(samples, { seed, signal })).map(listed) };
}
