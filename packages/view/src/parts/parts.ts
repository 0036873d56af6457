import type { FoundFit } from "@quantile-io/core";
import { curveParts, tastesPart } from "./choices.js";
import { curvedParts } from "./curved.js";
import { learnedLimitsPart } from "./learned-limits.js";
import type { Part } from "./part.js";
import { planParts } from "./plans.js";
import { rowWeightsPart } from "./row-weights.js";
import { timePart } from "./time.js";

/** In the order in which they are shown. Each gives nothing for a fit that lacks its subject. */
const makers: readonly ((fit: FoundFit) => Part | readonly Part[] | undefined)[] = [
  curvedParts,
  planParts,
  learnedLimitsPart,
  tastesPart,
  curveParts,
  timePart,
  rowWeightsPart,
];

export const partsOf = (fit: FoundFit): Part[] => makers.flatMap((make) => make(fit) ?? []);
