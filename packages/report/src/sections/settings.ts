import type { Fit, FoundFit, LearnerRecord } from "@quantile-io/core";
import { costWord } from "@quantile-io/core/internal";
import { type Content, markup } from "../markup.js";
import { counted, numeral, percent } from "../numbers.js";
import { distanceInWords } from "./distances.js";
import { listOf, named, type Section, sentence } from "./section.js";

export function settingsSection(fit: Fit): Section {
  const { model, observations, costLimits = [] } = fit;
  const varies = observations.some(({ limits }) => limits);
  const facts = [
    ...(model.name ? [["Name", named(model.name)]] : []),
    [
      "Model",
      `${counted(model.variables.length, "variable")} and ${counted(model.constraints.length, "constraint")}, to ${model.sense === "maximize" ? "maximise a gain" : "minimise a cost"}`,
    ],
    ["Data", `${counted(observations.length, "row")}${varies ? ", with their own limits" : ""}`],
    ...("learner" in fit && fit.learner ? learnerFacts(fit, fit.learner) : searchFacts(fit, varies)),
    ...(costLimits.length > 0
      ? [
          [
            `Limits on the ${costWord(model)}s`,
            listOf(
              costLimits.map(({ name }) => named(name)),
              6,
            ),
          ],
        ]
      : []),
  ];
  return {
    id: "settings",
    heading: "How this was made",
    text: markup`<dl class="facts">${facts.map(([term, value]) => markup`<dt>${term}</dt><dd>${value}</dd>`)}</dl>`,
  };
}

function searchFacts(fit: Fit, varies: boolean): Content[][] {
  return [
    ["Must fit (theta)", `${percent(fit.theta)}, which is ${counted(fit.quorum, "row")}`],
    [
      "Tolerance (tau)",
      `${fit.tau === null ? "None found" : numeral(fit.tau, 8)}${fit.autoTau ? ", from the data" : ""}`,
    ],
    ["Distance", distanceInWords(fit).replace("t", "T")],
    ["Method", `${fit.method}${varies ? `, with ${fit.faces} faces` : ""}`],
  ];
}

function learnerFacts({ terms, integer }: FoundFit, { loss, reason }: LearnerRecord): Content[][] {
  const lists = {
    Attributes: [...(terms?.attributes ?? []), ...Object.keys(terms?.attributeTable ?? {})],
    Features: terms?.features ?? [],
  };
  return [
    ...Object.entries(lists).flatMap(([term, names]) =>
      names.length > 0 ? [[term, listOf(names.map(named), 8)]] : [],
    ),
    ["Method", `The learner, with the ${loss} loss${integer ? " and whole numbers" : ""}`],
    ...(reason ? [["Why that loss", sentence(reason)]] : []),
  ];
}
