// A model and its observations as the smooth learner's table. That learner minimises, so gains change their sign.

import type { Constraint, CostTerms, Model, Observation } from "@quantile-io/core";
import { signOf, vectorOf } from "@quantile-io/core/internal";
import { CostMap } from "@quantile-io/learner/internal/terms";
import type { Table } from "@quantile-io/smooth/internal";
import { regionsOf } from "@quantile-io/smooth/internal/optimum";
import { weightRows } from "./weight-rows.js";

export function tableOf(
  model: Model,
  observations: readonly Observation[],
  { terms, costLimits }: { readonly terms?: CostTerms | undefined; readonly costLimits: readonly Constraint[] },
  unknowns: readonly { readonly places: Table["unknowns"][number] }[],
): Table {
  const map = new CostMap(model, terms);
  const places = unknowns.map(({ places }) => places);
  const regionOf = regionsOf(model, places.flat());
  return {
    rows: observations.map((row) => ({
      ...map.allTermsOf(row),
      region: regionOf(row.limits),
      values: vectorOf(model, row.values),
    })),
    hasConstants: map.terms.constants === "all",
    unknowns: places,
    weightLimits: weightRows(costLimits, map.names, signOf(model)),
  };
}
