import type { Constraint, Model, Variable } from "@quantile-io/core";
import { quadraticField, quadraticTerms } from "@quantile-io/core/internal";
import { note } from "./notes.js";
import { portableName } from "./portable-names.js";
import { FreshNames, namesIn, renamed } from "./renaming.js";

/** A model with the same optimal decisions, in a form that other programs read alike. */
export interface Restated {
  readonly model: Model;
  /** The comments by which qio reads it back as it was. */
  readonly notes: readonly string[];
  /** The new name of each that a reader would take for a number or a keyword. */
  readonly aliases: ReadonlyMap<string, string>;
}

export function withStandIns(given: Model, format: "lp" | "mps", alwaysMinimize = false): Restated {
  const aliases = aliasesFor(given, format);
  const negates = alwaysMinimize && given.sense === "maximize";
  const { objectiveConstant = 0, ...model } = renamed(negates ? negated(given) : given, aliases);
  const notes = Array.from(aliases, ([name, alias]) => note(alias.startsWith(name) ? "alias" : "prefixed", alias));
  if (negates) notes.push(note("negated", "objective"));

  const fresh = new FreshNames(namesIn(model));
  const constraints: Constraint[] = [...model.constraints];
  const variables = model.variables.map((variable) => {
    const bounds = acceptedBounds(variable);
    for (const side of ["lower", "upper"] as const) {
      if (bounds[side] === variable[side]) continue;
      const name = fresh.like(`${portableName(variable.name, format)}_${side}`);
      constraints.push({
        name,
        coefficients: { [variable.name]: 1 },
        lower: null,
        upper: null,
        [side]: variable[side],
      });
      notes.push(note("bound", name));
    }
    return { ...variable, ...bounds };
  });
  if (objectiveConstant === 0) return { model: { ...model, variables, constraints }, notes, aliases };

  // GLPK drops a constant from LP, and in MPS gives it the other sign than HiGHS and CBC do.
  const carrier = fresh.like("constant");
  variables.push({ name: carrier, lower: 1, upper: 1 });
  notes.push(note("constant", carrier));
  const objective = { ...model.objective, [carrier]: objectiveConstant };
  return { model: { ...model, objective, variables, constraints }, notes, aliases };
}

/** The model that minimises where this one maximises, or the reverse. */
export function negated(model: Model): Model {
  const { sense, objective, objectiveConstant } = model;
  return {
    ...model,
    sense: sense === "maximize" ? "minimize" : "maximize",
    objective: Object.fromEntries(Object.entries(objective).map(([name, value]) => [name, 0 - value])),
    ...(objectiveConstant ? { objectiveConstant: -objectiveConstant } : {}),
    ...quadraticField(quadraticTerms(model).map((term) => ({ ...term, coefficient: -term.coefficient }))),
  };
}

/** GLPK solves nothing where bounds cross, or where an integer's is a fraction. These are no tighter than the true ones. */
export function acceptedBounds({ lower, upper, integer }: Variable): Pick<Variable, "lower" | "upper"> {
  const crosses = lower !== null && upper !== null && lower > upper;
  return {
    lower: integer && lower !== null ? Math.floor(lower) : lower,
    upper: crosses ? null : integer && upper !== null ? Math.ceil(upper) + 0 : upper,
  };
}

/** For the names that only an underscore keeps from being misread. */
function aliasesFor(model: Model, format: "lp" | "mps"): Map<string, string> {
  const taken = new Set(namesIn(model));
  const aliases = new Map<string, string>();
  for (const name of [...taken]) {
    let alias = portableName(name, format);
    const isPrefixed = alias === `_${name}`;
    if (!isPrefixed && alias !== `${name}_`) continue;
    while (taken.has(alias)) alias = isPrefixed ? `_${alias}` : `${alias}_`;
    taken.add(alias);
    aliases.set(name, alias);
  }
  return aliases;
}
