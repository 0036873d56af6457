import type { Observation } from "@quantile-io/core";
import { checkArgument } from "@quantile-io/core/internal";
import { NameIndex } from "../table/names.js";

/** The label column that a typed name means, matched as headers are. Where there is none, the name as it was typed. */
export function labelNamed(name: string, observations: readonly Observation[]): string {
  checkArgument("labelNamed", "name", name, "text");
  checkArgument("labelNamed", "observations", observations, "a list");
  return new NameIndex(Object.keys(observations[0]?.labels ?? {})).matches(name)[0] ?? name;
}
