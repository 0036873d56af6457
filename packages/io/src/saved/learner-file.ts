import type { LearnerState } from "@quantile-io/core";
import { checkArgument, warnOfUnknownOptions } from "@quantile-io/core/internal";
import { Origin, type ReadOptions, type Source } from "../file/origin.js";
import { readText } from "../file/text.js";
import { READ_OPTIONS } from "../option-names.js";
import { writeListed } from "./listed.js";

/** Reads the online learner's saved state, and checks its shape and that its parts agree. */
export async function readLearnerState(source: Source, options: ReadOptions = {}): Promise<LearnerState> {
  warnOfUnknownOptions("readLearnerState", options, READ_OPTIONS);
  const origin = new Origin(options);
  const text = await readText(source, origin, options.encoding);
  return (await import("./learner-reader.js")).parseLearnerState(text, origin);
}

/** The online learner's state as JSON. */
export function writeLearnerState(state: LearnerState): string {
  checkArgument("writeLearnerState", "state", state, "an object");
  const { patterns, ...head } = state;
  return [...writeListed(head, "patterns", patterns)].join("");
}
