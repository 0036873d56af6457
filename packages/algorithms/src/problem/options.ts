import {
  type Attributes,
  type Constraint,
  type CostTerms,
  type Criterion,
  type Faces,
  InputError,
  type Loss,
  type Method,
  type Model,
  type Norm,
  type Progress,
  type Scale,
} from "@quantile-io/core";
import { checkModel, entry } from "@quantile-io/core/internal";
import { checkOption, type OptionsWith, optionEntries, SEARCH_SECONDS } from "@quantile-io/core/internal/options";
import type { ModelAnalysis } from "@quantile-io/geometry/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";
import type { Executor, Solver } from "@quantile-io/solver";
import { checkSolver } from "@quantile-io/solver/internal";
import type { RowOptions } from "../rows/row-fields.js";
import { costTermsOf } from "./terms.js";

export interface FitOptions extends RowOptions {
  readonly solver: Solver;
  /** The share of observations that must lie within tau. Default 0.75. */
  readonly theta?: number;
  /** The error allowed. Default "auto": the smallest that pins one decision. An observation's own tau comes first. */
  readonly tau?: number | "auto";
  /** How error is measured. Default "inf", the largest error in any variable. */
  readonly norm?: Norm;
  /** "spread" measures each variable in its own robust spread. Default "none". */
  readonly scale?: Scale;
  /** Default "search". */
  readonly method?: Method;
  /** What the search maximises. Default "rank". The other methods always maximise "count". */
  readonly criterion?: Criterion;
  /** Where limits vary between observations: a face for each, or one set of tight constraints. Default "own". */
  readonly faces?: Faces;
  /** Known facts about the cost, as rows over the variables' names. */
  readonly costLimits?: readonly Constraint[];
  /** Requires every cost to be 0 or more. */
  readonly nonnegative?: boolean;
  /** The norm in which the reported cost has length 1. Default "2". */
  readonly costNorm?: Norm;
  /** Variables that were not observed. */
  readonly unobserved?: readonly string[];
  /** Limits to estimate, such as "oven.rhs" or "make*.upper". "power=buy*.upper" gives several one value and a name. */
  readonly learnLimits?: readonly string[];
  /** Whether each further unit costs the same, or more. Default "auto": curved where that predicts clearly better. */
  readonly shape?: "auto" | "linear" | "curved";
  /** The attributes, among those of the observations, that each get a weight. */
  readonly attributes?: readonly string[];
  /** Attributes that are the same in every row. Each gets a weight. */
  readonly attributeTable?: Attributes;
  /** The features, among those of the observations, on which each variable's cost gets a slope. */
  readonly features?: readonly string[];
  /** Whether each variable also has a cost of its own. Default "all", but "none" with an attribute table. */
  readonly constants?: CostTerms["constants"];
  /** In a choice among options, the attributes whose effect may bend, or `["auto"]` for all. It implies the logit loss. */
  readonly curves?: readonly string[];
  /** What the learner minimises. Default "auto". */
  readonly loss?: Loss | "auto";
  /** How many decision makers there are. */
  readonly clusters?: number | "auto";
  /** A label of the observations. Rows that share its value stay in one cluster. */
  readonly clusterBy?: string;
  /** Treats integer variables as continuous. */
  readonly relax?: boolean;
  /** In seconds, after which the best fit so far is verified and returned. By default the exact search has 10, and the learner runs until it is done, for up to 300. */
  readonly timeLimit?: number;
  /** Default 0. */
  readonly seed?: number;
  /** Runs part of the work elsewhere, such as on threads. Small fits never use it. */
  readonly executor?: Executor;
  /** Aborting ends the fit as the time limit does. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** For the mip method: the most constraints that it may make tight. */
  readonly maxTight?: number;
  /** For the dbar method: how many observations set the weights. The rest are then independent, and use the executor. */
  readonly fixWeightsAfter?: number;
  /** Measures distances with the backend, in place of qio's own projection. Slower; it serves to compare backends. */
  readonly lpOnly?: boolean;
}

/** Options that only qio's own packages pass. */
export interface InternalFitOptions extends FitOptions {
  readonly analysis?: ModelAnalysis;
  /** Fixes the work of the search's rounds and shares them all, so that a test can split even a small proof. */
  readonly roundWork?: number;
  /** Lets a test start the search's threads sooner. */
  readonly workBeforeThreads?: number;
}

/** The options of the search for a face. A tau path and the pooled program take some of these, and no later ones. */
export type FaceOptions = Pick<
  FitOptions,
  | "solver"
  | "theta"
  | "norm"
  | "scale"
  | "costLimits"
  | "nonnegative"
  | "unobserved"
  | "relax"
  | "timeLimit"
  | "seed"
  | "executor"
  | "signal"
  | "onProgress"
  | "lpOnly"
>;

type Defaults = Required<Pick<FitOptions, OptionsWith<{ default: unknown }> | "timeLimit">>;

const defaults = {
  ...Object.fromEntries(optionEntries.flatMap(([name, entry]) => ("default" in entry ? [[name, entry.default]] : []))),
  timeLimit: SEARCH_SECONDS,
} as Defaults;

/** Checked options with their defaults. `costLimits` includes what `nonnegative` asks. */
export type Settings = InternalFitOptions &
  Defaults & { readonly costLimits: readonly Constraint[]; readonly terms: CostTerms | undefined };

export function settle(model: Model, options: InternalFitOptions): Settings {
  checkSolver(options?.solver);
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const terms = costTermsOf(model, options);
  const settings: Settings = {
    ...defaults,
    ...given,
    solver: options.solver,
    terms,
    costLimits: costLimitsOf(model, terms, options),
  };
  for (const [name, { value }] of optionEntries) checkOption(name, value, settings[name]);
  for (const [name, method] of [
    ["maxTight", "mip"],
    ["fixWeightsAfter", "dbar"],
  ] as const) {
    if (settings[name] !== undefined && settings.method !== method) {
      throw new InputError(`\`${name}\` applies only with \`method: ${method}\``);
    }
  }
  return settings.method === "search" ? settings : { ...settings, criterion: "count" };
}

/** A model whose variables are what cost limits speak of: the weights, where the cost has terms. */
export function weightModel(model: Model, terms: CostTerms | undefined): Model {
  if (!terms) return model;
  return { ...model, variables: new CostMap(model, terms).names.map((name) => ({ name, lower: null, upper: null })) };
}

function costLimitsOf(
  given: Model,
  terms: CostTerms | undefined,
  { costLimits = [], nonnegative }: FitOptions,
): readonly Constraint[] {
  const model = weightModel(given, terms);
  if (terms?.constants === "none" && Array.isArray(costLimits)) {
    const named = given.variables.find(({ name }) =>
      costLimits.some((limit) => entry(limit?.coefficients, name) !== undefined),
    );
    if (named)
      throw new InputError(
        `a cost limit uses "${named.name}", which has no cost of its own; use a weight's name, or \`constants: all\``,
        { input: "costLimits" },
      );
  }
  checkModel({ ...model, objective: {}, constraints: costLimits }, "costLimits");
  if (!nonnegative) return costLimits;
  const taken = new Set(costLimits.map(({ name }) => name));
  const signs = model.variables.map(({ name }) => ({
    name: `${name} >= 0`,
    coefficients: { [name]: 1 },
    lower: 0,
    upper: null,
  }));
  return [...costLimits, ...signs.filter(({ name }) => !taken.has(name))];
}
