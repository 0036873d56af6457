import { InputError, learnerChoices } from "@quantile-io/core";
import { choices } from "@quantile-io/core/internal";
import { loadSchemas } from "@quantile-io/io/internal";
import * as z from "zod/mini";
import type { FitInput } from "../fit-job.js";

/**
 * Gives a check that a job from the queue has the shape of a fit's input and holds nothing else. No field of it
 * names a file or a module. `fit` then checks the values, as it does for any caller.
 */
export async function fitInputParser(): Promise<(data: unknown) => FitInput> {
  const { model, observation, constraints, sides } = await loadSchemas();
  const settings = {
    theta: z.number(),
    tau: z.union([z.number(), z.literal("auto")]),
    norm: z.enum(choices.norm),
    scale: z.enum(choices.scale),
    method: z.enum(choices.method),
    criterion: z.enum(choices.criterion),
    faces: z.enum(choices.faces),
    costLimits: constraints,
    nonnegative: z.boolean(),
    costNorm: z.enum(choices.costNorm),
    unobserved: z.array(z.string()),
    attributes: z.array(z.string()),
    attributeTable: z.record(z.string(), z.record(z.string(), z.number())),
    features: z.array(z.string()),
    constants: z.enum(learnerChoices.constants),
    loss: z.enum(learnerChoices.loss),
    clusters: z.union([z.number(), z.literal("auto")]),
    clusterBy: z.string(),
    relax: z.boolean(),
    // JSON writes Infinity as null.
    timeLimit: z.nullable(z.number()),
    seed: z.number(),
    maxTight: z.number(),
    fixWeightsAfter: z.number(),
    analysis: z.strictObject({ implied: z.nullable(sides) }),
    lpOnly: z.boolean(),
  } satisfies Record<keyof FitInput["options"], unknown>;
  const schema = z.strictObject({
    model,
    observations: z.array(observation),
    options: z.partial(z.strictObject(settings)),
    measure: z.optional(z.boolean()),
  });

  return (data) => {
    const [issue] = schema.safeParse(data).error?.issues ?? [];
    if (issue) {
      const field = [...issue.path, ...(issue.code === "unrecognized_keys" ? issue.keys.slice(0, 1) : [])].join(".");
      throw new InputError(`a worker refused the job at "${field}"; run the same version of qio on every machine`);
    }
    // What zod returns would lack a variable named `__proto__`.
    const input = data as FitInput;
    return input.options.timeLimit === null ? { ...input, options: { ...input.options, timeLimit: Infinity } } : input;
  };
}
