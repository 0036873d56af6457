// A table of choices: each decision takes one of the options that the table names.
import { entry, type Model, type Observation, suggest } from "@quantile-io/core";
import { listed } from "@quantile-io/core/internal";
import { readConditions, readObservations, type Source } from "@quantile-io/io";
import { Origin, quote, surveyChoices } from "@quantile-io/io/internal";
import { withTableNames } from "../kind/lp-names.js";
import type { KindOptions, TableKind, TableProblem } from "../kind/table-kind.js";

const MOST_NAMED = 8;
/** Among so many, an option that comes up once is likely to be a slip. */
const MANY_CHOICES = 20;

export const choice: TableKind = {
  read,
  readConditions: (source, fit, { model = fit.model, ...options }) =>
    readConditions(source, model, { ...options, fit }),
  readRecords: (source, fit, { model = fit.model, ...options }) => readObservations(source, model, { ...options, fit }),
  describe: ({ variables }) => [
    "Each variable is an option, and is 1 where that option is taken. Exactly one is.",
    `A table of choices withdraws an option from a row with a column such as av_${variables[0]!.name}, or by having no row for it.`,
    "The objective is ignored, since the fit finds it.",
  ],
};

async function read(source: Source, given: KindOptions): Promise<TableProblem> {
  const { amounts: _amounts, otherColumns = [], model: edited, ...reading } = given;
  const survey = await surveyChoices(source, { ...reading, otherColumns }, choiceModel);
  const options = survey.model.variables.map(({ name }) => name);
  const model = edited ? withTableNames(edited, options) : survey.model;
  const attributes = [...survey.attributes];
  const observations = await readObservations(source, model, { ...reading, attributes });
  const named = (names: readonly string[]): string => listed(names.map(quote), MOST_NAMED);
  const understanding = [
    `The options are ${named(model.variables.map(({ name }) => name))}.`,
    given.attributes === undefined &&
      (attributes.length > 0
        ? `The attributes are ${named(attributes)}; to use fewer, name them in \`attributes\`.`
        : "No column gives an amount for each option, so there are no attributes."),
    attributes.length === 0 &&
      options.join() === "option0,option1" &&
      "If each option has a row of its own, name the column of options in `nameColumn`.",
  ];
  warnOfStrays(model, observations, attributes, new Origin(given));
  return { model, observations, settings: { attributes }, understanding: understanding.filter(Boolean).join(" ") };
}

/** With no model to check them against, a slip in an option's name makes one more option. */
function warnOfStrays({ variables }: Model, rows: readonly Observation[], attributes: string[], origin: Origin): void {
  const names = variables.map(({ name }) => name);
  for (const name of names) {
    const taken = rows.filter(({ values }) => entry(values, name) === 1);
    const offered = rows.filter(({ limits }) => entry(limits, name)?.upper !== 0);
    const hint = (): string => suggest(name, names.toSpliced(names.indexOf(name), 1));
    const lacks = (attribute: string): boolean => entry(entry(rows[0]!.attributes, attribute), name) === undefined;
    if (attributes.length > 0 && attributes.every(lacks)) {
      origin.warn(`no column gives amounts for the option ${quote(name)}, so they count as 0${hint()}`, taken[0]?.line);
      continue;
    }
    const seen = attributes.length > 0 ? offered : taken;
    if (seen.length === 1 && rows.length >= MANY_CHOICES && !/\d$/.test(name) && hint()) {
      origin.warn(`the option ${quote(name)} is in only this one choice${hint()}`, seen[0]!.line);
    }
  }
}

function choiceModel(options: readonly string[]): Model {
  let name = "one";
  while (options.includes(name)) name += "_option";
  return {
    sense: "minimize",
    objective: {},
    variables: options.map((option) => ({ name: option, lower: 0, upper: 1 })),
    constraints: [{ name, coefficients: Object.fromEntries(options.map((option) => [option, 1])), lower: 1, upper: 1 }],
  };
}
