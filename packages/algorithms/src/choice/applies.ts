// When a fit is one for the logit estimator of listed options.
import { InputError } from "@quantile-io/core";
import { isChoice, suggest } from "@quantile-io/core/internal";
import { tuning } from "@quantile-io/learner/internal";
import { type RecordedChoice, recordedChoices } from "../problem/offers.js";
import type { Run } from "../problem/run.js";

export interface ChoiceTask {
  readonly choices: readonly RecordedChoice[];
  /** The positions of the attributes that may get a curve. */
  readonly bending: readonly number[];
  /** Whether the loss is still open, so that the general learner takes over unless the rows clearly suit logit. */
  readonly isTentative: boolean;
}

/** Newton's method takes the square of the number of weights for each row. */
const MOST_WEIGHTS = { alike: 400, clusters: 60 };

/** Nothing where the general learner must make the fit. Where that costs something that was asked for, it says so. */
export function choiceTaskOf(run: Run): ChoiceTask | undefined {
  const { loss = "auto", curves = [], personColumn, terms, theta } = run.settings;
  const wantsCurves = curves.length > 0;
  const isTentative = loss === "auto" && !wantsCurves;
  // A low theta says that many rows differ from the rest, and the general learner can set those aside.
  const mayChoose = isTentative && (personColumn !== undefined || theta >= tuning.choosing.mostlyAlike);
  if (!wantsCurves && loss !== "logit" && !mayChoose) return undefined;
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

function obstacleIn(
  { settings, model, observations }: Run,
  choices: readonly RecordedChoice[] | undefined,
): string | undefined {
  const { loss, terms, clusters, clusterBy, personColumn, curves, costLimits, tau, method } = settings;
  if (!choices?.some(({ taken, offers }) => taken !== undefined && offers.length > 1)) {
    return "unless each row takes one of several options, under no other limit";
  }
  if (!terms) return "without attributes or features";
  if (loss === "quantile" || loss === "margin") return `with \`loss: ${loss}\``;
  if (method !== "search") return `with \`method: ${method}\``;
  const arePlainClusters =
    clusterBy !== undefined && personColumn === undefined && !curves?.length && observations[0]!.time === undefined;
  if (clusters !== undefined && !arePlainClusters) return "with `clusters`";
  if (costLimits.length > 0) return "under cost limits";
  if (typeof tau === "number") return "with a given `tau`";
  const perOption = terms.features.length + Number(terms.constants === "all");
  const most = MOST_WEIGHTS[clusters === undefined ? "alike" : "clusters"];
  const weights = terms.attributes.length + perOption * model.variables.length;
  return weights > most ? `with more than ${most} weights` : undefined;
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
