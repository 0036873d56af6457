import { type Constraint, InputError, type Variable } from "@quantile-io/core";
import { entry, quadraticTerms } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";
import { FreshNames, namesIn } from "./renaming.js";
import type { Restated } from "./stand-ins.js";

export function writeMps({ model, notes }: Restated): string {
  const names = namesIn(model);
  for (const name of names) {
    if (/[\s\p{Cc}]|^[*$]|^'?MARKER'?$/iu.test(name)) {
      throw new InputError(
        `free MPS cannot hold the name ${quote(name)}; rename it, set \`portableNames\`, or use \`format: json\``,
      );
    }
  }
  const { variables, constraints } = model;
  // A set's name may be left out, so readers take one that is also a row's or a column's for that.
  const fresh = new FreshNames(names);
  const [objective, rhsSet, rangeSet, boundSet] = ["obj", "RHS", "RNG", "BND"].map((name) => fresh.like(name));

  const entries = new Map(
    variables.map(({ name }) => [name, [card("", name, objective!, entry(model.objective, name) ?? 0)]]),
  );
  for (const { name, coefficients } of constraints) {
    for (const [variable, value] of Object.entries(coefficients))
      entries.get(variable)!.push(card("", variable, name, value));
  }
  const rows = constraints.map(rowOf);
  const squares = quadraticTerms(model).map(({ first, second, coefficient }) =>
    card("", first, second, first === second ? 2 * coefficient : coefficient),
  );
  const marker = (word: string): string => card("", "MARKER", "'MARKER'", " ".repeat(13), word);
  return [
    ...notes.map((text) => `* ${text}`),
    `NAME ${model.name?.replace(/[\s\p{Cc}]+/gu, " ") ?? ""}`.trim(),
    ...(model.sense === "maximize" ? ["OBJSENSE", " MAX"] : []),
    "ROWS",
    card("N", objective!),
    ...rows.map(({ type, name }) => card(type, name)),
    "COLUMNS",
    ...variables.map(({ name, integer }) => {
      const lines = entries.get(name)!;
      return (integer ? [marker("'INTORG'"), ...lines, marker("'INTEND'")] : lines).join("\n");
    }),
    "RHS",
    ...rows.flatMap(({ name, rhs }) => (rhs === 0 ? [] : card("", rhsSet!, name, rhs))),
    "RANGES",
    ...rows.flatMap(({ name, range }) => (range === undefined ? [] : card("", rangeSet!, name, range))),
    "BOUNDS",
    ...variables.flatMap((variable) => boundsOf(variable, boundSet!)),
    ...(squares.length === 0 ? [] : ["QUADOBJ", ...squares]),
    "ENDATA\n",
  ].join("\n");
}

/** A line of data. CBC takes short fields for those of fixed MPS, so they stand in its columns. */
function card(type: string, ...fields: readonly (string | number)[]): string {
  return ` ${type.padEnd(2)} ${fields.map((field) => String(field).padEnd(8)).join("  ")}`.trimEnd();
}

function rowOf({ name, lower, upper }: Constraint): { name: string; type: string; rhs: number; range?: number } {
  if (lower === null) return { name, type: upper === null ? "N" : "L", rhs: upper ?? 0 };
  if (upper === null || lower === upper) return { name, type: upper === null ? "G" : "E", rhs: lower };
  if (lower > upper) {
    throw new InputError(`MPS cannot hold ${quote(name)}, whose lower limit is above its upper; use \`format: lp\``);
  }
  // The other limit is recovered by a sum, which rounds. Stating the smaller one keeps that to the last digit.
  const range = upper - lower;
  return Math.abs(lower) <= Math.abs(upper)
    ? { name, type: "G", rhs: lower, range }
    : { name, type: "L", rhs: upper, range };
}

/** Spells out each bound on which readers' defaults differ. */
function boundsOf({ name, lower, upper, integer }: Variable, set: string): string[] {
  if (lower === null && upper === null) return [card("FR", set, name)];
  const statesLower = lower !== 0 || (upper ?? 0) < 0;
  const below = lower === null ? [card("MI", set, name)] : statesLower ? [card("LO", set, name, lower)] : [];
  return [...below, ...(upper !== null ? [card("UP", set, name, upper)] : integer ? [card("PL", set, name)] : [])];
}
