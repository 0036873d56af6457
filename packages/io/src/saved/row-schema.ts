import * as z from "zod/mini";
import { byName, name } from "../model/json-schema.js";

/** The fields of core's `RowRecord`. */
export const rowRecord = {
  timeColumn: z.optional(name),
  weightColumn: z.optional(name),
  personColumn: z.optional(name),
  recency: z.optional(
    z.object({
      dated: z.boolean(),
      chosen: z.boolean(),
      halfLife: z.optional(z.number().check(z.gt(0))),
      since: z.optional(z.number()),
      earlier: z.optional(z.object({ cost: byName, decision: z.nullable(byName) })),
      gain: z.optional(z.number()),
    }),
  ),
};
