// When a fit is one for the logit estimator of listed options.
import { InputError } from "@quantile-io/core";
import { isChoice, suggest } from "@quantile-io/core/internal";
import type { Run } from "../problem/run.js";
import { type RecordedChoice, recordedChoices } from "./offers.js";

export interface ChoiceTask {
  readonly choices: readonly RecordedChoice[];
  /** The positions of the attributes that may get a curve. */
  readonly bending: readonly number[];
  /** Whether the loss is still open, so that the general learner takes over unless people turn out to differ. */
  readonly isTentative: boolean;
}

/** Newton's method takes the square of the number of weights for each row. */
const MOST_WEIGHTS = 400;

/** Nothing where the general learner must make the fit. Where that costs something that was asked for, it says so. */
export function choiceTaskOf(run: Run): ChoiceTask | undefined {
  const { loss = "auto", curves = [], personColumn, terms } = run.settings;
  const wantsCurves = curves.length > 0;
  const isTentative = loss === "auto" && !wantsCurves;
  if (!wantsCurves && loss !== "logit" && !(isTentative && personColumn !== undefined)) return undefined;
  const choices = recordedChoices(run.model, run.observations);
  const obstacle = obstacleIn(run, choices);
  if (obstacle === undefined) return { choices: choices!, bending: bendingOf(curves, terms!.attributes), isTentative };
  if (wantsCurves) throw new InputError(`\`curves\` cannot be fitted ${obstacle}; leave \`curves\` out`);
  if (loss === "logit" && isChoice(run.model)) {
    const people = personColumn === undefined ? "" : ", and gives all people the same tastes";
    run.warnings.push(
      `The maximum-likelihood estimate is not available ${obstacle}. This fit needs a ridge, which shrinks the weights a little${people}.`,
    );
  }
  return undefined;
}

function obstacleIn({ settings, model }: Run, choices: readonly RecordedChoice[] | undefined): string | undefined {
  const { loss, terms, clusters, costLimits, tau, method } = settings;
  if (!choices?.some(({ taken, offers }) => taken !== undefined && offers.length > 1)) {
    return "unless each row takes one of several options, under no other limit";
  }
  if (!terms) return "without attributes or features";
  if (loss === "quantile" || loss === "margin") return `with \`loss: ${loss}\``;
  if (method !== "search") return `with \`method: ${method}\``;
  if (clusters !== undefined) return "with `clusters`";
  if (costLimits.length > 0) return "under cost limits";
  if (typeof tau === "number") return "with a given `tau`";
  const perOption = terms.features.length + Number(terms.constants === "all");
  return terms.attributes.length + perOption * model.variables.length > MOST_WEIGHTS
    ? `with more than ${MOST_WEIGHTS} weights`
    : undefined;
}

function bendingOf(curves: readonly string[], attributes: readonly string[]): number[] {
  if (curves.includes("auto") && !attributes.includes("auto")) {
    if (attributes.length === 0) throw new InputError("`curves` bends the effects of `attributes`; name some");
    return [...attributes.keys()];
  }
  return [...new Set(curves)].map((name) => {
    if (attributes.includes(name)) return attributes.indexOf(name);
    throw new InputError(
      `\`curves\` names "${name}", which is not among the \`attributes\`${suggest(name, attributes)}`,
    );
  });
}
