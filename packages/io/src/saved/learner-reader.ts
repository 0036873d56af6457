import type { LearnerState, Side } from "@quantile-io/core";
import { checkModel, checkObservations } from "@quantile-io/core/internal";
import * as z from "zod/mini";
import { type Origin, quote } from "../file/origin.js";
import type { JsonPath } from "../json/parse.js";
import { type Fault, shapeFault } from "../json/validate.js";
import { fault, refusals } from "./consistency.js";
import { parseSaved } from "./document.js";
import { type Agree, constraints, count, model, observation, share, sides, size } from "./fit-schema.js";

const stateSchema = z.object({
  formatVersion: z.literal(1),
  tight: sides,
  support: count,
  batches: count,
  changedAt: count,
  theta: share,
  tau: z.nullable(size),
  autoTau: z.boolean(),
  norm: z.enum(["inf", "1"]),
  unobserved: z.array(z.string()),
  scale: z.optional(z.enum(["spread", "auto"])),
  spreads: z.optional(z.record(z.string(), z.number().check(z.gt(0)))),
  costLimits: z.optional(constraints),
  warmUp: z.optional(z.array(z.object({ tau: size, observations: z.array(observation) }))),
  forced: sides,
  patterns: z.array(z.object({ tight: sides, count, example: observation })),
  learned: z.array(z.object({ name: z.string(), checksum: z.string() })),
  model,
});

// This stops compiling when core's type and the schema drift apart.
true satisfies Agree<typeof stateSchema, LearnerState>;

export function parseLearnerState(text: string, origin: Origin): LearnerState {
  return parseSaved(text, origin, "a learner's state", (value) => {
    const found: Fault | undefined =
      shapeFault(stateSchema, value) ?? contradictions(value as unknown as LearnerState).next().value;
    return (
      found && { ...found, reason: `the learner's state is damaged: ${found.reason}; restore it, or learn afresh` }
    );
  }) as LearnerState;
}

function* contradictions(state: LearnerState): Generator<Fault> {
  const { model, batches } = state;
  yield* refusals(["model"], () => checkModel(model));
  yield* refusals(["costLimits"], () => checkModel({ ...model, constraints: state.costLimits ?? [] }));
  const lacking = state.spreads && model.variables.find(({ name }) => !Object.hasOwn(state.spreads!, name));
  if (lacking) yield fault(["spreads"], `lacks ${quote(lacking.name)}`);
  const names = {
    row: new Set(model.constraints.map(({ name }) => name)),
    bound: new Set(model.variables.map(({ name }) => name)),
  };
  // Only names are checked: a side may have come from the limits of a batch that is not kept.
  const unknownNames = (list: readonly Pick<Side, "kind" | "name">[], path: JsonPath): Fault[] =>
    list.flatMap(({ kind, name }) =>
      names[kind].has(name) ? [] : fault(path, `has ${quote(name)}, which the model lacks`),
    );

  yield* unknownNames(state.tight, ["tight"]);
  yield* unknownNames(state.forced, ["forced"]);
  yield* unknownNames(
    state.unobserved.map((name) => ({ kind: "bound", name })),
    ["unobserved"],
  );
  for (const key of ["support", "changedAt"] as const) {
    if (state[key] > batches) yield fault([key], `is ${state[key]}, but there are ${batches} batches`);
  }
  for (const [index, { tight, example }] of state.patterns.entries()) {
    yield* unknownNames(tight, ["patterns", index, "tight"]);
    yield* refusals(["patterns", index, "example"], () => checkObservations(model, [example]));
  }
  for (const [index, { observations }] of (state.warmUp ?? []).entries()) {
    yield* refusals(["warmUp", index], () => checkObservations(model, observations));
  }
}
