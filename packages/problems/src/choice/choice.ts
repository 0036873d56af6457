// A table of choices: each decision takes one of the options that the table names.
import type { Model } from "@quantile-io/core";
import { listed } from "@quantile-io/core/internal";
import { readConditions, readObservations, type Source } from "@quantile-io/io";
import { quote, surveyChoices } from "@quantile-io/io/internal";
import { withTableNames } from "../kind/lp-names.js";
import type { KindOptions, TableKind, TableProblem } from "../kind/table-kind.js";

const MOST_NAMED = 8;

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
  ];
  return { model, observations, settings: { attributes }, understanding: understanding.filter(Boolean).join(" ") };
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
