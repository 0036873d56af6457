import { checkArgument } from "./call-checks.js";
import type { ChoiceFields } from "./choice-fit.js";
import type { CurvedCost, LearnedLimit } from "./curved.js";
import type { EntropyRecord } from "./entropy.js";
import type { Cluster, CostTerms, LearnedCost, LearnerRecord } from "./learned.js";
import type { ByName, Constraint, Model, Side } from "./model.js";
import type { Observation } from "./observation.js";
import type { Quality } from "./quality.js";
import type { RowRecord } from "./rows.js";

/** The values that each setting of a fit may take. The first is the default. */
export const choices = {
  method: ["search", "mip", "dbar-exact", "dbar", "dtilde", "facets", "classical"],
  criterion: ["rank", "count"],
  faces: ["own", "shared"],
  norm: ["inf", "1", "2"],
  scale: ["none", "spread"],
  costNorm: ["2", "1", "inf"],
} as const;

export type Method = (typeof choices.method)[number];
export type Criterion = (typeof choices.criterion)[number];
export type Faces = (typeof choices.faces)[number];
export type Norm = (typeof choices.norm)[number];
export type Scale = (typeof choices.scale)[number];

/** Why a run ended before it was done. */
export type StopReason = "time-limit" | "interrupted" | "solver-failure";

export interface FittedObservation extends Observation {
  /** To the face, in the fit's norm and scale. `null` where this row's limits leave the face no point, or its coefficients another optimum. */
  readonly distance: number | null;
  /** Whether the distance is within tau. */
  readonly inlier: boolean;
  /** Set where the time ran out before this row was measured. An inlier's distance is then an upper bound, and any other is `null`. */
  readonly unmeasured?: boolean;
  /** With `faces: "own"`, what is tight on this inlier's own face. */
  readonly tight?: readonly Side[];
  /** From the learner: whether an optimum of the row's cost lies within the noise of it. The rest are its outliers. */
  readonly explained?: boolean;
  /** From the learner: the largest error of any variable, in its standard deviations. `null` with no optimum. */
  readonly deviation?: number | null;
  /** A position in the fit's `clusters`; `null` for an outlier to all. The fields above speak of that cluster's cost. */
  readonly cluster?: number | null;
}

/** A facet that a quorum supports. */
export interface Candidate extends Side {
  /** Positions in `observations`, counted from 0. */
  readonly supporters: readonly number[];
}

/** How the names in a fit's table were understood, where the caller had to say. Each is io's option of that name. */
export interface TableReading {
  readonly rename?: Readonly<Record<string, string>>;
  readonly labels?: readonly string[];
  readonly nameColumn?: string;
  readonly valueColumn?: string;
  readonly missingRows?: "zero" | "unobserved";
  readonly choiceColumn?: string;
  readonly choiceOptions?: readonly string[];
}

interface FitBase extends RowRecord {
  readonly formatVersion: 1;
  readonly method: Method;
  readonly criterion: Criterion;
  /** "shared" wherever all rows have the same limits. */
  readonly faces: Faces;
  readonly theta: number;
  /** How many observations must lie within tau. Where they have weights, the fewest that make up theta of the whole. */
  readonly quorum: number;
  readonly norm: Norm;
  readonly scale: Scale;
  /** With `scale: "spread"`, the unit in which each variable's error is measured. */
  readonly spreads?: ByName;
  readonly costNorm: Norm;
  /** Known facts about the cost, `nonnegative` included, as rows over the variables' names. */
  readonly costLimits?: readonly Constraint[];
  /** Whether tau came from the data, by `tau: "auto"` or the classical method. */
  readonly autoTau: boolean;
  /** A proved limit on the criterion. */
  readonly upperBound: number;
  readonly stopped?: StopReason;
  /** What the caller should know about this run, as sentences. */
  readonly warnings: readonly string[];
  /** With the facets method: every facet that a quorum supports. */
  readonly candidates?: readonly Candidate[];
  /** With the facets method: the smallest tau at which some facet has a quorum. */
  readonly leastTau?: number;
  /** Where the model came from a plain table: "choice" or "shares". Later releases may add others. */
  readonly kind?: string;
  /** Tables to predict for or to score on are read the same way. */
  readonly reading?: TableReading;
  /** By name, the limits that `learnLimits` estimated. `model` holds their values. */
  readonly learnedLimits?: Readonly<Record<string, LearnedLimit>>;
  readonly model: Model;
}

/** A verified face that a quorum supports, and a cost that has exactly this face as its optimum. */
export interface FoundFit extends FitBase, LearnedCost, ChoiceFields {
  readonly status: "optimal" | "feasible";
  /** The largest, where rows have their own. */
  readonly tau: number;
  /** Under `tau: "auto"`, proved: no smaller tau reaches this size. */
  readonly tauLowerBound?: number;
  /** Every inequality that is tight on the whole face. Equalities, stated or implied, are left out. */
  readonly tight: readonly Side[];
  /** The rank of `tight` beyond the equalities. */
  readonly size: number;
  /** The dimensions that the face leaves open: 0 is one decision. */
  readonly dimension: number;
  /** Strictly inside the cone of costs that fit. A maximising model gets gains. */
  readonly cost: ByName;
  /** The cost's optimum nearest the data, under the model's own limits; `null` where they allow none. */
  readonly decision: ByName | null;
  /** With the classical method: the sum of all distances. */
  readonly loss?: number;
  readonly quality?: Quality;
  /** A cost that rises with each further unit. Where it is present, predictions and `quality` are its own. */
  readonly curved?: CurvedCost;
  /** For plans of many 0s and 1s. Where it is present, a prediction is the plan with the most expected overlap. */
  readonly entropy?: EntropyRecord;
  /** The estimated standard deviation of each variable's error, at the variable's typical value. */
  readonly noise?: ByName;
  /** Present where the learner made the fit. */
  readonly learner?: LearnerRecord;
  /** Present where the cost varies by row. `cost` is then that of the average row. */
  readonly terms?: CostTerms;
  /** Set where the learner had no time, or its cost failed the check. The cost then only favours the limits near the rows. */
  readonly unlearned?: boolean;
  /** Whether the model's integer variables stayed integer. Faces mean nothing there, so `tight` is empty. */
  readonly integer?: boolean;
  /** Largest first. The fit's own cost is that of the first. */
  readonly clusters?: readonly Cluster[];
  /** The label whose rows stayed together in one cluster. */
  readonly clusterBy?: string;
  readonly observations: readonly FittedObservation[];
}

/** No face was found. "infeasible" means that none exists. */
export interface NoFit extends FitBase {
  readonly status: "infeasible" | "unknown";
  /** `null` where it was to come from the data. */
  readonly tau: number | null;
  /** The smallest tau found to work at this theta, and the largest theta at this tau; `null` where none was. */
  readonly wouldWork?: { readonly tau: number | null; readonly theta: number | null };
  readonly observations: readonly Observation[];
}

/** The result of fitting, and as JSON the saved fit. It narrows on `status`. */
export type Fit = FoundFit | NoFit;

/** The smallest tau for each size of face. */
export interface TauPath {
  readonly theta: number;
  readonly norm: Norm;
  readonly scale: Scale;
  /** Entry i is for size i + 1; `null` where no such face was found. */
  readonly tauBySize: readonly (number | null)[];
  /** Whether each entry is proved smallest. */
  readonly proved: readonly boolean[];
  readonly stopped?: StopReason;
}

/** A running fit's state. */
export interface Progress {
  /** "refine" begins once the size is settled, and looks for a nearer face of that size. */
  readonly phase: "prepare" | "search" | "refine" | "verify";
  /** Part of the "verify" phase: the fit is known, and its `quality` is being measured. */
  readonly step?: "verdict";
  /** Since the call began. */
  readonly seconds: number;
  /** The criterion's value on the best face so far, which a quorum is known to support; 0 before the first. */
  readonly best: number;
  readonly upperBound?: number;
  /** Under `tau: "auto"`, the best so far. */
  readonly tau?: number;
  readonly tauLowerBound?: number;
  /** Programs solved by the backend, and the seconds spent in them, over all threads. */
  readonly solverCalls: number;
  readonly solverSeconds: number;
  /** Faces that the search has tested, over all threads. */
  readonly facesTested: number;
  /** The shared-face search's estimate of its multiplications, over all threads. It does not depend on the machine. */
  readonly work: number;
  /** From the learner: the share of rows that its best cost so far explains. */
  readonly explained?: number;
  /** While verifying: the share of rows done. */
  readonly done?: number;
}

/** A tau below these shares of the decision's typical amount, or of its largest, is rounding error. */
const ROUNDING = { typical: 1e-9, largest: 1e-12 };

/** Whether the rows that fit have no error at all, so that multiples of tau would mean nothing. */
export function isExact(fit: FoundFit): boolean {
  checkArgument("isExact", "fit", fit, "an object");
  const { tau, decision, scale } = fit;
  if (scale === "spread") return tau <= ROUNDING.typical;
  const amounts = Float64Array.from(Object.values(decision ?? {}).filter(Boolean), Math.abs).sort();
  return (
    tau <= Math.max(ROUNDING.typical * (amounts[amounts.length >> 1] ?? 0), ROUNDING.largest * (amounts.at(-1) ?? 0))
  );
}
