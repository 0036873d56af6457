// What a road's cost is made of, as the learner's weights.
import { type ByName, InputError, type LearnedCost } from "@quantile-io/core";
import { inner, significant } from "@quantile-io/core/internal";
import { Costs } from "@quantile-io/learner/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";
import type { Network } from "@quantile-io/problems/internal/network";
import { amountsOf, attributesOf } from "./road-costs.js";

/**
 * The part that all roads' constants share. It is learned as an attribute of which each road has 1, so that the ridge
 * draws a road that few trips pass towards the usual cost, and not towards none. No table can hold its name.
 */
export const SHARED_CONSTANT = "\0shared";

/** Beside constants, an attribute's weight is taken to do about this many times as much as one road's own cost. */
const ATTRIBUTES_FREEDOM = 8;

export class RoadWeights {
  readonly attributes: readonly string[];
  readonly hasConstants: boolean;
  /** For each attribute, and then for any shared constant, the roads' amounts. The constants follow those weights. */
  readonly amounts: readonly Float64Array[];
  readonly costs: Costs;

  constructor(
    readonly network: Network,
    constants: "all" | "none" | undefined,
  ) {
    const { roadNames } = network;
    const attributes = attributesOf(network);
    const amounts = attributes.map((name) => amountsOf(network, name));
    const hasAmounts = amounts.some((own) => own.some((amount) => amount !== 0));
    this.attributes = attributes;
    this.hasConstants = constants === undefined ? !hasAmounts : constants === "all";
    if (!hasAmounts && !this.hasConstants)
      throw new InputError("the roads have no attributes, so `constants: none` leaves nothing to learn; leave it out");
    const twice = this.hasConstants ? roadNames.find((name) => attributes.includes(name)) : undefined;
    if (twice !== undefined)
      throw new InputError(`"${twice}" names both a road and an attribute; rename one`, { input: "model" });
    this.amounts = this.hasConstants ? [...amounts, new Float64Array(roadNames.length).fill(1)] : amounts;
    const byRoad = (own: Float64Array): ByName => Object.fromEntries(roadNames.map((name, j) => [name, own[j]!]));
    const attributeTable = Object.fromEntries(
      this.amounts.map((own, a) => [attributes[a] ?? SHARED_CONSTANT, byRoad(own)]),
    );
    const terms = {
      attributes: [],
      attributeTable,
      features: [],
      constants: this.hasConstants ? "all" : "none",
    } as const;
    this.costs = new Costs(new CostMap({ variables: roadNames.map((name) => ({ name })) }, terms));
  }

  get names(): readonly string[] {
    return this.costs.map.names;
  }

  /** Each road's cost. */
  costOf(weights: Float64Array): Float64Array {
    return this.costs.of(NO_TERMS, weights);
  }

  /** Scales under which the ridge holds the constants more firmly than the attributes, and no road less for being seldom passed. */
  scalesFor(measured: Float64Array): Float64Array {
    const first = this.amounts.length;
    const own = measured.subarray(first, this.names.length);
    const usual = Math.sqrt(inner(own, own) / own.length);
    return measured.map((scale, at) => (at < first ? scale / ATTRIBUTES_FREEDOM : Math.max(usual, scale)));
  }

  /** The weights times a factor, as a fit states them. */
  named(weights: Float64Array, factor: number): Pick<LearnedCost, "weights" | "constants"> {
    const { attributes, network } = this;
    const byName = (names: readonly string[], weightAt: (at: number) => number): ByName =>
      Object.fromEntries(names.map((name, at) => [name, significant(factor * weightAt(at))]));
    const shared = attributes.length;
    return {
      ...(attributes.length > 0 && { weights: byName(attributes, (a) => weights[a]!) }),
      ...(this.hasConstants && {
        constants: byName(network.roadNames, (j) => weights[shared]! + weights[shared + 1 + j]!),
      }),
    };
  }

  /** What the learner says of its weights' uncertainty, as far as that holds of those that `named` gives. */
  restated({ standardErrors, covariance, unshrunk, runaway, cone, confounded, ...rest }: LearnedCost): LearnedCost {
    const isStated = (name: string): boolean => name !== SHARED_CONSTANT;
    return {
      ...rest,
      ...(!this.hasConstants &&
        standardErrors && { standardErrors, covariance, unshrunk, ...(runaway && { runaway }) }),
      ...(cone && { cone: cone.map(({ [SHARED_CONSTANT]: _, ...row }) => row) }),
      ...(confounded && { confounded: confounded.map((set) => set.filter(isStated)) }),
    };
  }
}

/** No trip has attributes or features of its own. */
export const NO_TERMS = { amounts: [], features: new Float64Array(0) };
