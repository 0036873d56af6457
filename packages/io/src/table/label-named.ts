import type { Observation } from "@quantile-io/core";
import { NameIndex } from "./names.js";

/** The label column that a typed name means, matched as headers are. Where there is none, the name as it was typed. */
export function labelNamed(name: string, observations: readonly Observation[]): string {
  return new NameIndex(Object.keys(observations[0]?.labels ?? {})).matches(name)[0] ?? name;
}
