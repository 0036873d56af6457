import type { Observation } from "@quantile-io/core";
import { checkArgument, foldName } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";
import { NameIndex } from "../table/names.js";
import { isMissing, isSpreadsheetError } from "../table/number-text.js";

/** The label column that a typed name means, matched as headers are. Where there is none, the name as it was typed. */
export function labelNamed(name: string, observations: readonly Observation[]): string {
  checkArgument("labelNamed", "name", name, "text");
  checkArgument("labelNamed", "observations", observations, "a list");
  return new NameIndex(Object.keys(observations[0]?.labels ?? {})).matches(name)[0] ?? name;
}

/**
 * Doubts about the values by which a column divides the rows. One person or batch typed in two ways would pass for two,
 * and the rows with a mark for a gap would pass for one.
 */
export function labelWarnings(column: string, values: Iterable<string>): string[] {
  checkArgument("labelWarnings", "column", column, "text");
  checkArgument("labelWarnings", "values", values, "a list or other iterable");
  const seen = new Map<string, string>();
  let [alike, gap]: (string | undefined)[] = [];
  for (const value of values) {
    // pandas writes a column of whole numbers as 7.0 once it has a gap.
    const plain = foldName(value).replace(/\.0?$/, "");
    const earlier = seen.get(plain) ?? value;
    seen.set(plain, earlier);
    if (earlier !== value) {
      alike ??= `${quote(earlier)} and ${quote(value)} count as two values of ${quote(column)}; if they are one, spell them alike`;
    }
    if (value !== "" && (isMissing(value) || isSpreadsheetError(value))) {
      gap ??= `${quote(value)} counts as one value of ${quote(column)}; if it marks a gap, fill that in or remove the rows`;
    }
  }
  return [alike, gap].filter((warning) => warning !== undefined);
}
