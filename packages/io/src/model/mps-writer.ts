import { type Constraint, InputError, type Model, type Variable } from "@quantile-io/core";
import { entry, quadraticTerms } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";
import { note } from "./notes.js";
import { FreshNames, namesIn, renamed } from "./renaming.js";

/** HiGHS takes a line that begins with one of these for a heading, however it goes on. */
const misreadAsHeading = /^(?:name|objsense|qcmatrix|qsection|csection)$/i;

export function writeMps(given: Model): string {
  const names = new Set(namesIn(given));
  for (const name of names) {
    if (/[\s\p{Cc}]|^[*$]|^'?MARKER'?$/iu.test(name)) {
      throw new InputError(
        `free MPS cannot hold the name ${quote(name)}; rename it, set \`portableNames\`, or use \`format: json\``,
      );
    }
  }
  const aliases = new Map<string, string>();
  for (const { name } of given.variables.filter(({ name }) => misreadAsHeading.test(name))) {
    let alias = name;
    while (names.has(alias)) alias += "_";
    aliases.set(name, alias);
  }
  const model = renamed(given, aliases);
  const { variables, constraints, objectiveConstant = 0 } = model;
  // A set's name may be left out, so readers take one that is also a row's or a column's for that.
  const fresh = new FreshNames(names);
  const [objective, rhsSet, rangeSet, boundSet] = ["obj", "RHS", "RNG", "BND"].map((name) => fresh.like(name));

  const entries = new Map(variables.map(({ name }) => [name, [`${objective} ${entry(model.objective, name) ?? 0}`]]));
  for (const { name, coefficients } of constraints) {
    for (const [variable, value] of Object.entries(coefficients)) entries.get(variable)!.push(`${name} ${value}`);
  }
  const rows = constraints.map(rowOf);
  const squares = quadraticTerms(model).map(
    ({ first, second, coefficient }) => ` ${first} ${second} ${first === second ? 2 * coefficient : coefficient}`,
  );
  return [
    ...Array.from(aliases.values(), (alias) => `* ${note("alias", alias)}`),
    `NAME ${model.name?.replace(/[\s\p{Cc}]+/gu, " ") ?? ""}`.trim(),
    ...(model.sense === "maximize" ? ["OBJSENSE", " MAX"] : []),
    "ROWS",
    ` N ${objective}`,
    ...rows.map(({ type, name }) => ` ${type} ${name}`),
    "COLUMNS",
    ...variables.map(({ name, integer }) => {
      const lines = entries.get(name)!.map((pair) => ` ${name} ${pair}`);
      return (integer ? [" MARKER 'MARKER' 'INTORG'", ...lines, " MARKER 'MARKER' 'INTEND'"] : lines).join("\n");
    }),
    "RHS",
    ...(objectiveConstant === 0 ? [] : [` ${rhsSet} ${objective} ${-objectiveConstant}`]),
    ...rows.flatMap(({ name, rhs }) => (rhs === 0 ? [] : ` ${rhsSet} ${name} ${rhs}`)),
    "RANGES",
    ...rows.flatMap(({ name, range }) => (range === undefined ? [] : ` ${rangeSet} ${name} ${range}`)),
    "BOUNDS",
    ...variables.flatMap((variable) => boundsOf(variable, boundSet!)),
    ...(squares.length === 0 ? [] : ["QUADOBJ", ...squares]),
    "ENDATA\n",
  ].join("\n");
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
  if (lower === null && upper === null) return [` FR ${set} ${name}`];
  const below =
    lower === null ? [` MI ${set} ${name}`] : lower !== 0 || (upper ?? 0) < 0 ? [` LO ${set} ${name} ${lower}`] : [];
  return [...below, ...(upper !== null ? [` UP ${set} ${name} ${upper}`] : integer ? [` PL ${set} ${name}`] : [])];
}
