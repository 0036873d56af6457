import { entry, type Model, type Observation } from "@quantile-io/core";
import { optionTaken } from "@quantile-io/core/internal";
import { type Origin, quote } from "../file/origin.js";

/**
 * The rows without those that take no option, several, or one that was not on offer. Each kind is pointed out. Where
 * the values are not all 0 or 1 they are shares or noisy records, and every row stays.
 */
export function withoutNonChoices(rows: Observation[], { variables }: Model, origin: Origin): Observation[] {
  const faults = new Map<string, Observation[]>();
  const kept: Observation[] = [];
  for (const row of rows) {
    const values = variables.map(({ name }) => entry(row.values, name));
    if (values.some((value) => value && value !== 1)) return rows;
    const taken = variables[optionTaken(values) ?? -1];
    let fault: string | undefined;
    if (taken) {
      const upper = (entry(row.limits, `bound:${taken.name}`) ?? entry(row.limits, taken.name))?.upper;
      if (upper === 0) fault = `${quote(taken.name)} is chosen but not on offer`;
    } else if (values.includes(1)) fault = "several options are chosen";
    // The option taken may be one that was not observed.
    else if (values.every((value) => value === 0)) fault = "nothing is chosen";
    if (fault === undefined) kept.push(row);
    else if (faults.has(fault)) faults.get(fault)!.push(row);
    else faults.set(fault, [row]);
  }
  if (kept.length === 0) return rows;
  for (const [fault, skipped] of faults) {
    const lines = skipped.slice(1, MOST_LINES).flatMap(({ line }) => line ?? []);
    const more = `${lines.length > 0 ? `, also at line ${lines.join(", ")}` : ""}${skipped.length > MOST_LINES ? " and more" : ""}`;
    const which = skipped.length === 1 ? "this row, which is" : `${skipped.length} rows, which are`;
    origin.warn(`${fault} in ${which} skipped${more}`, skipped[0]!.line);
  }
  return kept;
}

const MOST_LINES = 5;
