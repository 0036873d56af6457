import type { ByName, Model } from "@quantile-io/core";

// Other readers cannot take all that a model holds. The writers put it in a form that they do take, and say so in a
// comment, by which qio reads the model back as it was. A note that no longer suits its file has no effect.

const wordings = {
  upperLimit: "is the upper limit of the row above it",
  constant: "carries the objective's constant",
  filler: "only fills an empty section",
  alias: "stands for the same name without its closing underscores",
} as const;

export type Note = keyof typeof wordings;

/** The names that each kind of note speaks of. */
export type Notes = Readonly<Record<Note, ReadonlySet<string>>>;

/** The text of a comment. */
export function note(kind: Note, name: string): string {
  return `qio: ${name} ${wordings[kind]}`;
}

export function notesIn(text: string): Notes {
  const found = Array.from(text.matchAll(/^[\\*] qio: (\S+) (.*)/gm));
  const named = (kind: Note): Set<string> =>
    new Set(found.flatMap(([, name, wording]) => (wording!.trim() === wordings[kind] ? name! : [])));
  return {
    upperLimit: named("upperLimit"),
    constant: named("constant"),
    filler: named("filler"),
    alias: named("alias"),
  };
}

/** The model without the variable that carries its constant, and without an empty row that fills a section. */
export function withoutStandIns(model: Model, notes: Notes): Model {
  const constraints = model.constraints.filter(
    ({ name, coefficients }) => !notes.filler.has(name) || Object.keys(coefficients).length > 0,
  );
  const carrier = model.variables.find(
    ({ name, lower, upper }) => notes.constant.has(name) && lower === 1 && upper === 1,
  );
  if (!carrier || constraints.some(({ coefficients }) => Object.hasOwn(coefficients, carrier.name))) {
    return { ...model, constraints };
  }
  const { [carrier.name]: constant = 0, ...objective }: ByName = model.objective;
  const variables = model.variables.filter((variable) => variable !== carrier);
  return { ...model, objective, objectiveConstant: (model.objectiveConstant ?? 0) + constant, variables, constraints };
}
