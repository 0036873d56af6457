import type { Fit, FoundFit, NoFit } from "@quantile-io/core";
import { costWord } from "@quantile-io/core/internal";
import { type Content, type Markup, markup } from "../markup.js";
import { counted, numeral, percent } from "../numbers.js";
import type { Rows } from "../rows.js";
import { byAmount, type VariableFacts } from "../variables.js";
import { learnedAnswer } from "./learning.js";
import { listOf, named, STOPS, sentence, tiles } from "./section.js";
import { verdictBox } from "./verdict.js";

/** The top of the page: all that a reader in a hurry needs. */
export function answer(fit: FoundFit, rows: Rows, variables: readonly VariableFacts[]): Markup {
  const verdict = fit.quality && verdictBox(fit.quality, (fit.clusters?.length ?? 0) > 1);
  const found = fit.learner ? learnedAnswer(fit, fit.learner, rows) : searchedAnswer(fit, rows, variables);
  return markup`${verdict}${found}${warnings(fit)}`;
}

function searchedAnswer(fit: FoundFit, rows: Rows, variables: readonly VariableFacts[]): Markup {
  const { count, all, exact, ownTaus } = rows;
  const word = costWord(fit.model);
  const target = rows.ownLimits
    ? "the best choice under their own limits"
    : fit.dimension === 0
      ? "its best choice"
      : "one of its best choices";
  const nearness = exact
    ? "match"
    : ownTaus
      ? "lie within their own tolerance of"
      : `lie within ${numeral(fit.tau)} of`;
  const figures = [
    ["Rows that fit", percent(count.fits / all.length), `at least ${percent(fit.theta)} required`],
    [
      "Tolerance (tau)",
      `${ownTaus ? "≤ " : ""}${numeral(exact ? 0 : fit.tau)}`,
      ownTaus ? "each row has its own" : fit.autoTau ? "taken from the data" : "as given",
    ],
    [
      "Outliers",
      numeral(count.outlier),
      exact ? "rows that do not match" : `beyond ${fit.autoTau ? "twice " : ""}the tolerance`,
    ],
    ["Search", ...searchInBrief(fit)],
  ];
  return markup`<p>qio looked for ${word}s under which the recorded decisions, one to a row, are ${exact ? "" : "nearly "}the best that the model's limits allow. Under those it found, <strong>${numeral(count.fits)} of the ${counted(all.length, "recorded decision")}</strong> ${nearness} ${target}${exact && " exactly"}. ${choiceInWords(fit, rows, variables)} ${proofInWords(fit)}</p>
${tiles(figures)}`;
}

function searchInBrief({ status, method }: FoundFit): [value: string, remark: string] {
  if (status !== "optimal") return ["Unproved", "a closer fit may exist"];
  return ["Complete", method === "classical" ? "for the least total distance" : "no closer fit exists"];
}

function choiceInWords({ decision, dimension }: FoundFit, rows: Rows, variables: readonly VariableFacts[]): Content {
  if (rows.ownLimits) return "The limits differ from row to row, so the best choice does too.";
  if (dimension > 0)
    return `The best choices form a set with ${counted(dimension, "dimension")}, so no single one is pinned down.`;
  if (!decision) return "";
  const used = variables.length <= 4 ? variables : byAmount(variables).filter(({ decision }) => decision !== 0);
  const amounts = used.map(({ name, decision }) => markup`${named(name)} = ${numeral(decision!)}`);
  if (amounts.length === 0) return "The best choice is 0 of everything.";
  if (variables.length <= 4) return markup`The best choice is ${listOf(amounts, 4)}.`;
  const largest = used.toSorted((a, b) => Math.abs(b.decision!) - Math.abs(a.decision!)).slice(0, 3);
  const top = largest.map((variable) => amounts[used.indexOf(variable)]);
  return markup`The best choice uses ${numeral(used.length)} of the ${counted(variables.length, "variable")}, led by ${listOf(top, 3)}.`;
}

function proofInWords({ status, stopped, method, autoTau, tau, tauLowerBound }: FoundFit): string {
  if (status === "feasible") {
    const floor =
      tauLowerBound && tauLowerBound < tau ? ` No tolerance below ${numeral(tauLowerBound)} can do as well.` : "";
    return `The fit has been checked against every row, but the search did not prove it the closest${stopped ? `, since ${STOPS[stopped]}` : ""}.${floor}`;
  }
  if (method === "classical")
    return "The classical method chose it for the least total distance, so every row pulls on it, outliers too.";
  if (autoTau) return tau === 0 ? "" : "The search proved that no smaller tolerance does as well.";
  return "The search proved that no fit at this tolerance presses against more limits.";
}

export function noAnswer(fit: NoFit): Markup {
  const { status, stopped, quorum, observations, tau, wouldWork } = fit;
  const goal = `${numeral(quorum)} of the ${counted(observations.length, "recorded decision")}`;
  const ownTaus = observations.some((row) => row.tau !== undefined);
  const within = tau === null ? "near" : `within ${ownTaus ? "their own tolerance" : numeral(tau)} of`;
  const costs = `${costWord(fit.model)}s${fit.costLimits ? " within the given limits" : ""}`;
  const remedies = [
    typeof wouldWork?.tau === "number" &&
      (ownTaus
        ? `Allow more error: scale the rows' own tolerances so that the largest is just over ${numeral(wouldWork.tau)}.`
        : `Allow more error: a tolerance (tau) just over ${numeral(wouldWork.tau)} is enough.`),
    wouldWork?.theta
      ? `Ask fewer rows to agree: a share (theta) just under ${percent(wouldWork.theta)} is enough.`
      : false,
    !fit.autoTau && !ownTaus && "Leave tau out, and qio finds the smallest tolerance that pins one decision.",
    stopped === "time-limit" && "Allow more time.",
  ].filter((remedy) => typeof remedy === "string");
  const lead =
    status === "infeasible"
      ? markup`<strong>No fit exists.</strong> No set of ${costs} puts ${goal} ${within} its best choices.`
      : markup`<strong>No fit was found</strong>, though one may exist${stopped && `: ${STOPS[stopped]}`}. It needs a set of ${costs} that puts ${goal} ${within} its best choices.`;
  return markup`<p class="lead">${lead}</p>${remedies.length > 0 && markup`<p>What to try:</p><ul>${remedies.map((remedy) => markup`<li>${remedy}</li>`)}</ul>`}${warnings(fit)}`;
}

function warnings(fit: Fit): Content {
  return fit.warnings.map((warning) => markup`<p class="warning"><strong>Note.</strong> ${sentence(warning)}</p>`);
}
