import type { ByName, Model, Variable } from "@quantile-io/core";
import { type Origin, quote } from "../file/origin.js";
import type { Notes } from "./notes.js";
import { namesIn, renamed } from "./renaming.js";
import { acceptedBounds, negated } from "./stand-ins.js";

/** The model as it was before `withStandIns` restated it. */
export function withoutStandIns(read: Model, notes: Notes, origin: Origin): Model {
  const model = withoutAliases(withoutCarrier(withoutAddedRows(read, notes), notes), notes, origin);
  return notes.negated.size > 0 && model.sense === "minimize" ? negated(model) : model;
}

/** Drops an empty row that fills a section, and makes a bound again of each row that stands for one. */
function withoutAddedRows(model: Model, notes: Notes): Model {
  if (notes.filler.size === 0 && notes.bound.size === 0) return model;
  const variables = new Map(model.variables.map((variable) => [variable.name, variable]));
  const constraints = model.constraints.filter(({ name, coefficients, lower, upper }) => {
    if (notes.filler.has(name)) return Object.keys(coefficients).length > 0;
    const [term, other] = notes.bound.has(name) ? Object.entries(coefficients) : [];
    if (!term || other || term[1] !== 1 || (lower === null) === (upper === null)) return true;
    const written = variables.get(term[0])!;
    const side = lower === null ? "upper" : "lower";
    const restored: Variable = { ...written, [side]: lower ?? upper };
    if (acceptedBounds(restored)[side] !== written[side]) return true;
    variables.set(written.name, restored);
    return false;
  });
  return { ...model, variables: [...variables.values()], constraints };
}

function withoutCarrier(model: Model, notes: Notes): Model {
  const carrier = model.variables.find(
    ({ name, lower, upper }) => notes.constant.has(name) && lower === 1 && upper === 1,
  );
  const { constraints, quadraticObjective: squares = {} } = model;
  const uses = [...constraints.map(({ coefficients }) => coefficients), squares, ...Object.values(squares)];
  if (!carrier || uses.some((terms) => Object.hasOwn(terms, carrier.name))) return model;
  const { [carrier.name]: constant = 0, ...objective }: ByName = model.objective;
  const variables = model.variables.filter((variable) => variable !== carrier);
  return { ...model, objective, objectiveConstant: (model.objectiveConstant ?? 0) + constant, variables };
}

function withoutAliases(model: Model, { alias, prefixed }: Notes, origin: Origin): Model {
  if (alias.size === 0 && prefixed.size === 0) return model;
  const taken = new Set(namesIn(model));
  const originals = new Map<string, string>();
  for (const written of [...alias, ...prefixed].filter((name) => taken.has(name))) {
    const name = written.replace(alias.has(written) ? /_+$/ : /^_+/, "");
    if (name === "") continue;
    if (taken.has(name)) {
      origin.warn(`${quote(written)} and ${quote(name)} are read as two names; if they are one, spell them alike`);
    } else originals.set(written, name);
    taken.add(name);
  }
  return renamed(model, originals);
}
