import { allWeights, type LearnedCost, type RoutesFit } from "@quantile-io/core";
import * as z from "zod/mini";
import type { Origin } from "../file/origin.js";
import { type Fault, shapeFault } from "../json/validate.js";
import { byName, name } from "../model/json-schema.js";
import { parseSaved } from "./document.js";
import { type Agree, constraints, count, learnedCost, quality, size, stopReason } from "./fit-schema.js";
import { rowRecord } from "./row-schema.js";

const road = z.object({
  from: name,
  to: name,
  name: z.optional(name),
  twoWay: z.optional(z.boolean()),
  attributes: byName,
});

const trip = z.object({
  path: z.array(name).check(z.minLength(1)),
  roads: z.optional(z.array(count)),
  labels: z.optional(z.record(z.string(), z.string())),
  line: z.optional(count),
  weight: z.optional(size),
  time: z.optional(z.number()),
  explained: z.boolean(),
  excess: z.nullable(size),
  cluster: z.optional(z.nullable(count)),
});

/** Unknown fields pass, so that a release can add one without a new format version. */
const routesFit = z.object({
  formatVersion: z.literal(1),
  kind: z.literal("routes"),
  status: z.literal("feasible"),
  loss: z.enum(["quantile", "logit", "margin"]),
  ...learnedCost,
  ...rowRecord,
  costLimits: z.optional(constraints),
  quality,
  clusters: z.optional(z.array(z.object({ share: size, ...learnedCost })).check(z.minLength(1))),
  clusterBy: z.optional(name),
  stopped: z.optional(stopReason),
  warnings: z.array(z.string()),
  roads: z.array(road).check(z.minLength(1)),
  observations: z.array(trip).check(z.minLength(1)),
});

// This stops compiling when core's type and the schema drift apart.
true satisfies Agree<typeof routesFit, RoutesFit>;

export function parseRoutesFit(text: string, origin: Origin): RoutesFit {
  return parseSaved(text, origin, "a saved fit of routes", (value) => {
    const fault = shapeFault(routesFit, value) ?? contradiction(value as unknown as RoutesFit);
    return fault && { path: fault.path, reason: `the saved fit is damaged: ${fault.reason}; fit again` };
  }) as RoutesFit;
}

function contradiction(fit: RoutesFit): Fault | undefined {
  const { roads, observations, clusters = [] } = fit;
  const namesOf = (learned: LearnedCost): string =>
    Object.keys(allWeights({ ...learned, cost: {} }))
      .sort()
      .join("\n");
  if (namesOf(fit) === "") return { path: [], reason: "it has no weights" };
  const odd = clusters.findIndex((cluster) => namesOf(cluster) !== namesOf(fit));
  if (odd >= 0) return { path: ["clusters", odd], reason: "a cluster has other weights than the fit" };
  const steps = new Set(
    roads.flatMap(({ from, to, twoWay }) => [`${from}\n${to}`, ...(twoWay ? [`${to}\n${from}`] : [])]),
  );
  for (const [k, { path, cluster }] of observations.entries()) {
    const at = ["observations", k];
    if (path.some((node, step) => step > 0 && !steps.has(`${path[step - 1]}\n${node}`)))
      return { path: at, reason: "a trip leaves the roads" };
    if ((cluster ?? -1) >= clusters.length) return { path: at, reason: "a trip is in a cluster that is not there" };
  }
  return undefined;
}
