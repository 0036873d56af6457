// Every option of a fit that is plain data. The command's flags, the queue's schema, the app's fields, the defaults and
// the checks of names and values are all made from this table. `FitOptions` gives each its type.
import { shapeChoices } from "../curved.js";
import { choices } from "../fit.js";
import { learnerChoices } from "../learned.js";
import type { NumberValue, OptionEntry } from "./entry.js";

/** The time limits where none is given. */
export const SEARCH_SECONDS = 10;
export const LEARNER_SECONDS = 300;

const count: NumberValue = {
  kind: "number",
  holds: (value) => Number.isInteger(value) && value >= 1,
  wanted: "a whole number, 1 or more",
};

export const optionTable = {
  relax: {
    value: { kind: "switch" },
    help: "treat integer variables as continuous",
    label: "Let whole numbers be fractions",
    field: { place: "further" },
  },

  theta: {
    value: {
      kind: "number",
      holds: (theta) => theta > 0 && theta <= 1,
      wanted: "a share above 0 and at most 1, such as 0.75",
    },
    default: 0.75,
    section: "fit",
    argument: "share",
    help: "share of rows that must lie within tau",
    label: "Share of rows that must fit",
    field: {
      place: "main",
      hint: "Also called theta. The rest may be anything, and do not pull the answer.",
      placeholder: "0.75",
    },
  },
  tau: {
    value: {
      kind: "number",
      holds: (tau) => tau >= 0 && tau < Infinity,
      wanted: 'a number, 0 or more, or "auto"',
      words: ["auto"],
    },
    section: "fit",
    argument: "error",
    help: "error allowed (default: auto, the smallest that pins one decision)",
    label: "Tolerance (tau)",
    field: { place: "further", placeholder: "From the data" },
  },
  norm: {
    value: { kind: "choice", choices: choices.norm },
    default: "inf",
    section: "fit",
    argument: "norm",
    help: "how errors add up: the largest, their sum, or Euclidean",
    label: "A row's error is",
    field: {
      place: "further",
      choices: [
        [undefined, "Its largest gap"],
        ["1", "The sum of its gaps"],
        ["2", "A straight line's length"],
      ],
    },
  },
  scale: {
    value: { kind: "choice", choices: choices.scale },
    default: "none",
    section: "fit",
    argument: "scale",
    help: "spread measures each variable in its own robust spread",
    label: "Measure errors in",
    field: {
      place: "further",
      choices: [
        [undefined, "The table's units"],
        ["spread", "Each column's spread"],
      ],
    },
  },
  faces: {
    value: { kind: "choice", choices: choices.faces },
    default: "own",
    section: "fit",
    argument: "faces",
    help: "where limits vary by row: a tight set each, or one for all",
    label: "Limits that bind",
    field: {
      place: "further",
      choices: [
        [undefined, "May differ by row"],
        ["shared", "The same in every row"],
      ],
    },
  },
  unobserved: {
    value: { kind: "names" },
    section: "fit",
    argument: "names",
    help: "variables that have no column, with commas between",
    label: "Not recorded",
  },

  learnLimits: {
    value: { kind: "names" },
    section: "fit",
    argument: "limits",
    help: "limits to estimate, with commas between, such as oven.rhs, make*.upper or power=buy*.upper",
    label: "Unknown limits",
    field: { place: "further", hint: "Limits to estimate, such as oven.rhs or make*.upper." },
  },

  shape: {
    value: { kind: "choice", choices: shapeChoices },
    section: "cost",
    argument: "shape",
    help: "whether each further unit costs the same or more; auto, the default, takes curved where it predicts clearly better",
    label: "Shape of the cost",
    field: {
      place: "further",
      choices: [
        [undefined, "Chosen from the data"],
        ["linear", "Linear: each unit costs the same"],
        ["curved", "Curved: each further unit costs more"],
      ],
    },
  },
  costLimits: {
    value: { kind: "file" },
    section: "cost",
    argument: "file",
    help: "known facts about the cost, as LP-format rows over the variables' names",
    label: "Known facts about the cost",
  },
  nonnegative: {
    value: { kind: "switch" },
    section: "cost",
    help: "no cost is below zero",
    label: "No cost or gain is below zero",
    field: { place: "main" },
  },
  costNorm: {
    value: { kind: "choice", choices: choices.costNorm },
    default: "2",
    section: "cost",
    argument: "norm",
    help: "the norm in which the reported cost has length 1",
  },

  attributes: {
    value: { kind: "names" },
    section: "learner",
    argument: "names",
    help: "a weight for each, from columns such as car.minutes",
    label: "the role Attribute",
  },
  attributeTable: {
    value: { kind: "file" },
    section: "learner",
    argument: "file",
    help: "attributes that do not change: a row for each variable, a column for each",
    label: "Attribute table",
  },
  features: {
    value: { kind: "names" },
    section: "learner",
    argument: "names",
    help: "columns on which each variable's cost gets a slope",
    label: "the role Feature",
  },
  curves: {
    value: { kind: "names" },
    section: "learner",
    argument: "names",
    help: "in a choice among options: attributes whose effect may bend, or auto for all",
    label: "Attributes whose effect may bend",
    field: { place: "further", hint: "For a choice among options. Give names with commas between, or auto for all." },
  },
  constants: {
    value: { kind: "choice", choices: learnerChoices.constants },
    section: "learner",
    argument: "which",
    help: "variables with a cost of their own: all, but none with an attribute table",
    label: "Variables with a cost of their own",
    field: {
      place: "further",
      choices: [
        [undefined, "As the files suggest"],
        ["all", "All"],
        ["none", "None"],
      ],
    },
  },
  loss: {
    value: { kind: "choice", choices: learnerChoices.loss },
    section: "learner",
    argument: "loss",
    help: "what the learner minimises, by default auto",
    label: "Loss",
    field: {
      place: "further",
      choices: [
        [undefined, "Chosen from the data"],
        ["quantile", "Quantile"],
        ["logit", "Logit"],
        ["margin", "Margin"],
      ],
    },
  },
  clusters: {
    value: { ...count, wanted: 'a whole number, 1 or more, or "auto"', words: ["auto"] },
    section: "learner",
    argument: "count",
    help: "how many decision makers there are, or auto",
    label: "Decision makers",
    field: {
      place: "main",
      hint: "Several, if the rows mix people who want different things.",
      choices: [[undefined, "One"], ["auto", "Find out how many"], ...[2, 3, 4, 5, 6].map((n) => [n, `${n}`] as const)],
    },
  },
  clusterBy: {
    value: { kind: "name" },
    section: "learner",
    argument: "column",
    help: "rows with one value of this column stay in one cluster",
    label: "the role Person",
  },

  timeColumn: {
    value: { kind: "name" },
    section: "rows",
    argument: "name",
    help: "dates or numbers: validate on later rows, and follow a cost that changes",
    label: "the role Time",
  },
  halfLife: {
    value: {
      kind: "number",
      holds: (age) => age > 0 && age < Infinity,
      wanted: 'a number above 0, "auto" or "none"',
      words: ["auto", "none"],
    },
    section: "rows",
    argument: "age",
    help: "the age at which a row counts half, in days for dates; or none (default: auto, chosen on later rows)",
    label: "Half-life of a row",
    field: { place: "further", hint: "It needs a Time column. For dates it is in days.", placeholder: "From the data" },
  },
  weightColumn: {
    value: { kind: "name" },
    section: "rows",
    argument: "name",
    help: "how many decisions each row stands for",
    label: "the role Weight",
  },
  personColumn: {
    value: { kind: "name" },
    section: "rows",
    argument: "name",
    help: "who decided: one person's rows are not independent",
    label: "the role Person",
  },

  method: {
    value: { kind: "choice", choices: choices.method },
    default: "search",
    section: "search",
    argument: "method",
    help: "how to find the fit",
    label: "Method",
    field: { place: "further", choices: choices.method.map((method, at) => [at === 0 ? undefined : method, method]) },
  },
  criterion: {
    value: { kind: "choice", choices: choices.criterion },
    default: "rank",
    section: "search",
    argument: "criterion",
    help: "what search maximises; the other methods count",
  },
  maxTight: { value: count, section: "search", argument: "count", help: "for mip: the most limits that may bind" },
  fixWeightsAfter: {
    value: count,
    section: "search",
    argument: "rows",
    help: "for dbar: fix the weights here, and solve the rest on threads",
  },
  timeLimit: {
    value: { kind: "number", holds: (seconds) => seconds > 0, wanted: "a number of seconds above 0" },
    section: "search",
    argument: "seconds",
    help: `stop after this long, with the best result so far (default: ${SEARCH_SECONDS} for the exact search; the learner runs until it is done, for up to ${LEARNER_SECONDS})`,
    label: "Time limit, in seconds",
    field: {
      place: "main",
      hint: "Left empty, the exact search takes up to 10 seconds, and the learner up to five minutes.",
      placeholder: "Automatic",
    },
  },
  seed: {
    value: { kind: "number", holds: Number.isSafeInteger, wanted: "a whole number" },
    default: 0,
    section: "search",
    argument: "number",
    help: "seed for random choices",
    label: "Seed",
    field: { place: "further", placeholder: "0" },
  },
} as const satisfies Record<string, OptionEntry>;

export type OptionName = keyof typeof optionTable;

/** The options whose entries have this shape, such as `{ value: { kind: "file" } }`. */
export type OptionsWith<Shape> = {
  [Name in OptionName]: (typeof optionTable)[Name] extends Shape ? Name : never;
}[OptionName];

export const optionEntries = Object.entries(optionTable) as readonly (readonly [OptionName, OptionEntry])[];
