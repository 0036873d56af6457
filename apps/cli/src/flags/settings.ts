import { choices, type Norm, type Scale } from "@quantile-io/core";
import { Option } from "commander";
import { nameList, numberWhere } from "./values.js";

/** An option that takes one of core's lists of values, with the first as its default. */
function choiceOption(flags: string, description: string, values: readonly string[]): Option {
  return new Option(flags, description).choices(values).default(values[0], values[0]);
}

export const thetaOption = (): Option =>
  new Option("--theta <share>", "share of rows that must lie within tau")
    .argParser(numberWhere((value) => value > 0 && value <= 1, "a share above 0 and at most 1, such as 0.75"))
    .default(0.75);

const tauNumber = numberWhere((value) => value >= 0, 'a number, 0 or more, or "auto"');

/** Its value is a number or "auto", and is absent unless given. */
export const tauOption = (description = "error allowed (default: auto, the smallest that pins one decision)"): Option =>
  new Option("--tau <error>", description).argParser((text) => (text === "auto" ? text : tauNumber(text)));

export const normOption = (): Option =>
  choiceOption("--norm <norm>", "how errors add up: the largest, their sum, or Euclidean", choices.norm);

export const scaleOption = (): Option =>
  choiceOption("--scale <scale>", "spread measures each variable in its own robust spread", choices.scale);

export const facesOption = (): Option =>
  choiceOption("--faces <faces>", "where limits vary by row: a tight set each, or one for all", choices.faces);

export const methodOption = (): Option => choiceOption("--method <method>", "how to find the fit", choices.method);

export const criterionOption = (): Option =>
  new Option("--criterion <criterion>", "what search maximises, by default rank; other methods count").choices(
    choices.criterion,
  );

export const costLimitsOption = (): Option =>
  new Option("--cost-limits <file>", "known facts about the cost, as LP-format rows over the variables' names");

export const nonnegativeOption = (): Option => new Option("--nonnegative", "no cost is below zero");

export const costNormOption = (): Option =>
  choiceOption("--cost-norm <norm>", "the norm in which the reported cost has length 1", choices.costNorm);

export const unobservedOption = (): Option =>
  new Option("--unobserved <names>", "variables that have no column, with commas between").argParser(nameList);

/** What `thetaOption`, `normOption`, `scaleOption` and `unobservedOption` give. */
export interface DistanceFlags {
  readonly theta: number;
  readonly norm: Norm;
  readonly scale: Scale;
  readonly unobserved?: string[];
}
