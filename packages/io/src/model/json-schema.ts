import * as z from "zod/mini";

export const name = z.string().check(z.minLength(1));
export const byName = z.record(z.string(), z.number());
export const limit = z.nullable(z.number());
export const sense = z.enum(["minimize", "maximize"]);

const range = { lower: z.optional(limit), upper: z.optional(limit) };
const variable = { ...range, integer: z.optional(z.boolean()) };
const constraint = { coefficients: byName, ...range, equal: z.optional(z.number()) };

/** Entries come keyed by name, which is pleasant to type, or as core's `Model` lists them. */
function named<Shape extends z.core.$ZodLooseShape>(shape: Shape) {
  return z.union([z.record(z.string(), z.strictObject(shape)), z.array(z.strictObject({ name, ...shape }))]);
}

/** A model file. Unknown fields are refused, since a misspelt limit would otherwise vanish. */
export const modelFileSchema = z.strictObject({
  $schema: z.optional(z.string()),
  formatVersion: z.optional(z.literal(1)),
  name: z.optional(z.string()),
  sense: z.optional(sense),
  objective: z.optional(byName),
  objectiveConstant: z.optional(z.number()),
  quadraticObjective: z.optional(z.record(z.string(), byName)),
  variables: named(variable),
  constraints: z.optional(named(constraint)),
});

export const variableSchema = z.strictObject(variable);
export const constraintSchema = z.strictObject(constraint);
