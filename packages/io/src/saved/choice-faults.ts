import { allWeights, type FoundFit } from "@quantile-io/core";
import { entry } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";
import type { JsonPath } from "../json/parse.js";

/** Where a fit's tastes or curves do not match its weights, and how. */
export function* choiceFaults(fit: FoundFit): Generator<[path: JsonPath, reason: string]> {
  const { tastes, curves = {}, weights } = fit;
  for (const [attribute, { amounts, costs }] of Object.entries(curves)) {
    const path = ["curves", attribute];
    if (entry(weights, attribute) === undefined) yield [path, "is no attribute of the fit"];
    if (amounts.length < 2 || amounts.some((amount, at) => at > 0 && amount <= amounts[at - 1]!)) {
      yield [[...path, "amounts"], "must be two or more numbers that rise"];
    }
    if (Object.values(costs).some(({ length }) => length !== amounts.length)) {
      yield [[...path, "costs"], "must have a cost for each amount"];
    }
  }
  if (!tastes) return;
  const { names } = tastes;
  const known = allWeights(fit);
  const stray = names.find((name) => entry(known, name) === undefined || entry(tastes.spreads, name) === undefined);
  if (stray !== undefined) yield [["tastes", "names"], `has ${quote(stray)}, which lacks a weight or a spread`];
  const isSquare = (rows: readonly (readonly number[])[]): boolean =>
    [rows, ...rows].every(({ length }) => length === names.length);
  if (!isSquare(tastes.covariance)) yield [["tastes", "covariance"], "must have a row and a column for each name"];
  for (const [person, own] of Object.entries(tastes.people)) {
    if (!isSquare(own.covariance) || Object.keys(own.weights).some((name) => !names.includes(name))) {
      yield [["tastes", "people", person], "must speak of the weights that vary, and of no others"];
    }
  }
}
