import type { FoundFit } from "@quantile-io/core";
import { curvedParts } from "./curved.js";
import { curveParts } from "./curves.js";
import { learnedLimitsPart } from "./learned-limits.js";
import type { Part } from "./part.js";
import { planParts } from "./plans.js";
import { rowWeightsPart } from "./row-weights.js";
import { tastesPart } from "./tastes.js";
import { timePart } from "./time.js";

/** In the order in which they are shown. Each gives nothing for a fit that lacks its subject. */
const subjects: readonly ((fit: FoundFit) => Part | readonly Part[] | undefined)[] = [
  curvedParts,
  planParts,
  learnedLimitsPart,
  tastesPart,
  curveParts,
  timePart,
  rowWeightsPart,
];

export const partsOf = (fit: FoundFit): Part[] => subjects.flatMap((partsOn) => partsOn(fit) ?? []);
