import * as z from "zod/mini";
import { byName, limit, name } from "../model/json-schema.js";

const range = z.object({ lower: limit, upper: limit });
const ranges = z.record(z.string(), range);
const positive = z.number().check(z.gt(0));
const kind = z.enum(["row", "bound"]);

export const curvedCost = z.object({
  cost: byName,
  curvature: z.record(z.string(), positive),
  weights: z.optional(byName),
  slopes: z.optional(z.record(z.string(), byName)),
  constants: z.optional(byName),
  measuredIn: z.optional(name),
  decision: z.nullable(byName),
  prices: z.array(
    z.object({
      kind,
      name,
      side: z.enum(["lower", "upper", "both"]),
      share: z.number(),
      worth: z.number(),
      range: z.optional(range),
    }),
  ),
  ranges: z.optional(z.object({ cost: ranges, curvature: ranges, ideal: ranges, weights: ranges })),
  outliers: z.array(z.int().check(z.gte(0))),
  resting: z.optional(z.array(name)),
  examples: z.array(z.object({ row: z.int().check(z.gte(0)), decision: byName })),
  sizes: z.record(z.string(), positive),
  errors: z.object({ below: byName, above: byName }),
  draws: z.optional(z.array(z.object({ weights: z.array(z.number()), curvatures: z.array(positive), limits: byName }))),
  errorShare: z.optional(z.number()),
  besideLinear: z.boolean(),
});

export const learnedLimits = z.record(
  z.string(),
  z.object({
    value: limit,
    lowest: limit,
    highest: limit,
    sides: z.array(z.object({ kind, name, side: z.enum(["lower", "upper"]), stated: limit })),
  }),
);
