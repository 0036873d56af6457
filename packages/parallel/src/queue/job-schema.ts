import { InputError } from "@quantile-io/core";
import { type OptionsWith, type OptionValue, optionEntries } from "@quantile-io/core/internal/options";
import { loadSchemas } from "@quantile-io/io/internal";
import * as z from "zod/mini";
import type { FitInput } from "../fit-job.js";

function shapeOf(value: OptionValue): z.ZodMiniType {
  switch (value.kind) {
    case "number":
      return z.union([z.number(), ...(value.words ?? []).map((word) => z.literal(word))]);
    case "choice":
      return z.enum(value.choices);
    case "name":
      return z.string();
    case "names":
      return z.array(z.string());
    case "switch":
      return z.boolean();
    case "file":
      return z.never();
  }
}

/**
 * Gives a check that a job from the queue has the shape of a fit's input and holds nothing else. No field of it
 * names a file or a module. `fit` then checks the values, as it does for any caller.
 */
export async function fitInputParser(): Promise<(data: unknown) => FitInput> {
  const { model, observation, constraints, sides } = await loadSchemas();
  const files: Record<OptionsWith<{ value: { kind: "file" } }>, z.ZodMiniType> = {
    costLimits: constraints,
    attributeTable: z.record(z.string(), z.record(z.string(), z.number())),
  };
  const settings = {
    ...Object.fromEntries(optionEntries.map(([name, { value }]) => [name, shapeOf(value)])),
    ...files,
    // JSON writes Infinity as null.
    timeLimit: z.nullable(z.number()),
    analysis: z.strictObject({ implied: z.nullable(sides) }),
    lpOnly: z.boolean(),
  };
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
