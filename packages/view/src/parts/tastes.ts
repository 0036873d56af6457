// How tastes differ between people, in a model of choice.

import { allWeights, entry, type FoundFit } from "@quantile-io/core";
import { percent } from "@quantile-io/core/internal";
import { IN_LOG_ODDS } from "../words/sentences.js";
import type { Part } from "./part.js";

/** The share of a normal distribution that lies more than z standard deviations above its mean, to within 0.0002. */
const upperTail = (z: number): number => 1 / (1 + Math.exp(1.5976 * z + 0.070566 * z ** 3));

export function tastesPart(fit: FoundFit): Part | undefined {
  const { tastes, standardErrors, model, logitScale = 1 } = fit;
  if (!tastes) return undefined;
  const weights = allWeights(fit);
  const options = model.variables.map(({ name }) => name);
  const base = options.find((name) => !tastes.names.includes(name));
  const inUnits = (value: number | undefined): number | null => (value === undefined ? null : value * logitScale);
  const rows = tastes.names.map((name) => {
    const isConstant = options.includes(name) && base !== undefined;
    const mean = weights[name]! - (isConstant ? weights[base]! : 0);
    const spread = tastes.spreads[name]!;
    return {
      name,
      label: isConstant ? `${name} - ${base}` : name,
      mean,
      spread,
      opposed: upperTail(Math.abs(mean) / spread),
    };
  });
  const people = Object.keys(tastes.people).length;
  const differ = rows.some(({ name, spread }) => spread > 2 * (entry(tastes.spreadErrors, name) ?? 0));
  return {
    id: "tastes",
    heading: "How people differ",
    lead: [
      differ
        ? `The ${people} people differ in their tastes, so each has weights of their own. Those shown are the means.`
        : `Each of the ${people} people has weights of their own, though no spread is clearly above 0. Those shown are the means.`,
    ],
    sentences: [
      `A spread is a weight's standard deviation between people, ${IN_LOG_ODDS}.`,
      "The last column is the share of people for whom the weight has the other sign, if tastes follow a bell curve.",
      "A prediction for a known person uses what their own rows show.",
      ...(standardErrors ? [] : ["There are too few people for standard errors."]),
    ],
    table: {
      header: ["name", "mean", "spread", "its standard error", "other sign"],
      rows: rows.map(({ name, label, mean, spread, opposed }) => [
        label,
        inUnits(mean),
        inUnits(spread),
        inUnits(entry(tastes.spreadErrors, name)),
        percent(opposed),
      ]),
    },
  };
}
