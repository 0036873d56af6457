import {
  type Fit,
  type FittedObservation,
  type FoundFit,
  learnerChoices,
  type NoFit,
  type Observation,
} from "@quantile-io/core";
import { choices } from "@quantile-io/core/internal";
import * as z from "zod/mini";
import { byName, limit, name, sense } from "../model/json-schema.js";
import { curvedCost, learnedLimits } from "./curved-schema.js";
import { rowRecord } from "./row-schema.js";

export const size = z.number().check(z.gte(0));
export const count = z.int().check(z.gte(0));
export const share = z.number().check(z.gt(0), z.lte(1));
const range = { lower: limit, upper: limit };
const side = { kind: z.enum(["row", "bound"]), name, side: z.enum(["lower", "upper"]) };

export const sides = z.array(z.object(side));
export const constraints = z.array(z.object({ name, coefficients: byName, ...range }));

export const model = z.object({
  name: z.optional(z.string()),
  sense,
  objective: byName,
  objectiveConstant: z.optional(z.number()),
  quadraticObjective: z.optional(z.record(z.string(), byName)),
  variables: z.array(z.object({ name, ...range, integer: z.optional(z.boolean()) })),
  constraints,
});

const byTwoNames = z.record(z.string(), byName);

export const observation = z.object({
  values: z.record(z.string(), z.nullable(z.number())),
  limits: z.optional(
    z.record(
      z.string(),
      z.object({
        rhs: z.optional(z.number()),
        lower: z.optional(limit),
        upper: z.optional(limit),
        coefficients: z.optional(byName),
      }),
    ),
  ),
  attributes: z.optional(byTwoNames),
  features: z.optional(byName),
  labels: z.optional(z.record(z.string(), z.string())),
  line: z.optional(count),
  tau: z.optional(size),
  weight: z.optional(size),
  time: z.optional(z.number()),
});

export const fittedObservation = z.extend(observation, {
  distance: z.nullable(size),
  inlier: z.boolean(),
  unmeasured: z.optional(z.boolean()),
  tight: z.optional(sides),
  explained: z.optional(z.boolean()),
  deviation: z.optional(z.nullable(size)),
  cluster: z.optional(z.nullable(count)),
});

const comparison = z.object({ fit: size, arbitrary: size, guess: size });
const figures = z.object({
  error: z.nullable(size),
  hits: z.optional(size),
  overlap: z.optional(size),
  logChance: z.optional(z.number()),
  unanswered: z.optional(count),
});
export const stopReason = z.enum(["time-limit", "interrupted", "solver-failure"]);
export const quality = z.object({
  verdict: z.enum(["good", "weak", "poor"]),
  reasons: z.array(z.string()),
  causes: z.optional(z.array(z.string())),
  errors: z.optional(comparison),
  hits: z.optional(comparison),
  rows: z.optional(count),
  unseen: z.optional(z.boolean()),
  fit: z.optional(figures),
  baselines: z.optional(z.record(z.string(), figures)),
});

export const learnedCost = {
  weights: z.optional(byName),
  slopes: z.optional(byTwoNames),
  constants: z.optional(byName),
  cone: z.optional(z.array(byName)),
  coneKind: z.optional(z.literal("likely")),
  confounded: z.optional(z.array(z.array(name))),
  logitScale: z.optional(size),
  standardErrors: z.optional(byName),
  covariance: z.optional(byTwoNames),
  unshrunk: z.optional(byName),
  runaway: z.optional(byName),
};

/** What a fit and each of its clusters say of their cost. */
const cost = {
  cost: byName,
  decision: z.nullable(byName),
  tight: sides,
  quality: z.optional(quality),
  curved: z.optional(curvedCost),
  ...learnedCost,
};

const matrix = z.array(z.array(z.number()));
const tastes = z.object({
  names: z.array(name),
  spreads: byName,
  spreadErrors: z.optional(byName),
  covariance: matrix,
  people: z.record(z.string(), z.object({ weights: byName, covariance: matrix })),
});
const curve = z.object({ amounts: z.array(z.number()), costs: z.record(z.string(), z.array(z.number())) });

const entropy = z.object({
  chances: byName,
  calibration: z.array(z.object({ from: size, to: size, count: size, chance: size, share: size })),
});

const learner = z.object({
  loss: z.enum(["quantile", "logit", "margin"]),
  reason: z.optional(z.string()),
  ridge: z.optional(size),
  floor: z.optional(size),
  constantNoise: byName,
  proportionalNoise: byName,
});

const terms = z.object({
  attributes: z.array(name),
  attributeTable: z.optional(byTwoNames),
  features: z.array(name),
  constants: z.enum(learnerChoices.constants),
});

const reading = z.object({
  rename: z.optional(z.record(z.string(), z.string())),
  labels: z.optional(z.array(z.string())),
  nameColumn: z.optional(z.string()),
  valueColumn: z.optional(z.string()),
  missingRows: z.optional(z.enum(["zero", "unobserved"])),
  choiceColumn: z.optional(z.string()),
  choiceOptions: z.optional(z.array(z.string())),
});

const base = {
  formatVersion: z.literal(1),
  method: z.enum(choices.method),
  criterion: z.enum(choices.criterion),
  faces: z.enum(choices.faces),
  theta: share,
  quorum: count,
  norm: z.enum(choices.norm),
  scale: z.enum(choices.scale),
  spreads: z.optional(z.record(z.string(), z.number().check(z.gt(0)))),
  costNorm: z.enum(choices.costNorm),
  costLimits: z.optional(constraints),
  autoTau: z.boolean(),
  upperBound: z.number(),
  stopped: z.optional(stopReason),
  warnings: z.array(z.string()),
  candidates: z.optional(z.array(z.object({ ...side, supporters: z.array(count) }))),
  leastTau: z.optional(size),
  ...rowRecord,
  kind: z.optional(name),
  reading: z.optional(reading),
  learnedLimits: z.optional(learnedLimits),
  model,
};

const foundFit = z.object({
  status: z.enum(["optimal", "feasible"]),
  ...base,
  tau: size,
  tauLowerBound: z.optional(size),
  size: count,
  dimension: count,
  ...cost,
  loss: z.optional(size),
  noise: z.optional(byName),
  learner: z.optional(learner),
  entropy: z.optional(entropy),
  tastes: z.optional(tastes),
  curves: z.optional(z.record(z.string(), curve)),
  terms: z.optional(terms),
  unlearned: z.optional(z.boolean()),
  integer: z.optional(z.boolean()),
  clusters: z.optional(z.array(z.object({ share: size, ...cost }))),
  clusterBy: z.optional(name),
  observations: z.array(fittedObservation),
});

const noFit = z.object({
  status: z.enum(["infeasible", "unknown"]),
  ...base,
  tau: z.nullable(size),
  wouldWork: z.optional(z.object({ tau: z.nullable(size), theta: z.nullable(z.number()) })),
  observations: z.array(observation),
});

/** Unknown fields pass, so that a release can add one without a new format version. */
export const fitSchema = z.discriminatedUnion("status", [foundFit, noFit]);

/** A type without its `readonly` marks, and with optional fields made present, so that a missing one is noticed. */
type Shape<T> = T extends readonly (infer Item)[]
  ? Shape<Item>[]
  : T extends object
    ? { -readonly [Key in keyof T]-?: Shape<T[Key]> }
    : T;
export type Agree<Schema, Type> = [Shape<z.infer<Schema>>, Shape<Type>, z.infer<Schema>] extends [
  Shape<Type>,
  Shape<z.infer<Schema>>,
  Type,
]
  ? true
  : false;

// These stop compiling when core's types and the schemas drift apart.
true satisfies Agree<typeof foundFit, FoundFit>;
true satisfies Agree<typeof noFit, NoFit>;
true satisfies Agree<typeof fitSchema, Fit>;
true satisfies Agree<typeof fittedObservation, FittedObservation>;
true satisfies Agree<typeof observation, Observation>;
