import type { LearnerRecord } from "@quantile-io/core";
import { logitLoss } from "./logit.js";
import type { Loss } from "./loss.js";
import { marginLoss } from "./margin.js";
import { quantileLoss } from "./quantile.js";

/** The loss that a user names, or that a fit records. */
export function lossOf({ loss, ridge, floor }: Pick<LearnerRecord, "loss" | "ridge" | "floor">): Loss {
  return { quantile: quantileLoss, logit: logitLoss(ridge, floor), margin: marginLoss }[loss];
}
