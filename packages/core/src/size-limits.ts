import { InputError, type Place } from "./errors.js";

/** The largest problem that qio accepts. `cells` is rows of decisions times columns, and `pairs` is rows times constraints. */
export const sizeLimits = {
  // Typed as numbers, so that a program which compares one with an earlier release's limit still compiles.
  variables: 200_000 as number,
  constraints: 200_000 as number,
  coefficients: 10_000_000 as number,
  rows: 2_000_000,
  cells: 20_000_000,
  pairs: 1_000_000_000,
} as const;

export function checkSize(what: keyof typeof sizeLimits, count: number, place: Place = {}): void {
  if (count <= sizeLimits[what]) return;
  const limit = sizeLimits[what].toLocaleString("en");
  const ofModel = what === "variables" || what === "constraints" || what === "coefficients";
  const remedy = ofModel ? "split or reduce the model" : "fit a sample of the rows";
  throw new InputError(
    `more than ${limit} ${what === "pairs" ? "pairs of a row and a constraint" : what}, which is the limit; ${remedy}`,
    place,
  );
}
