import { createHash } from "node:crypto";
import { learnerChoices } from "@quantile-io/core";
import { choices } from "@quantile-io/core/internal";

/** The package's version, which a bundle cannot read from its manifest. A test keeps the two equal. */
export const RELEASE = "0.0.0";
/** Raise this when what travels through Redis changes. */
const PROTOCOL = 3;

/** Builds of one release from different commits can still differ in their protocol, or in the words of a fit. */
const build = createHash("sha256").update(JSON.stringify([PROTOCOL, choices, learnerChoices]));

export const VERSION = `${RELEASE}-${build.digest("hex").slice(0, 6)}`;

/**
 * What all of a solver's keys begin with. Each solver has its own queues, so that a job never has to say what a worker
 * should load. Under this prefix each version of qio has a BullMQ queue named after it, and sees no other's jobs.
 */
export function prefixOf(solver: string): string {
  return `bull:qio-${solver.replace(/[^\w.-]/g, "_")}`;
}
