import type { Conditions, Observation } from "@quantile-io/core";
import { writeCsv, writeModel } from "@quantile-io/io";
import type { PredictionCase } from "./cases.js";

/** A row's cells by their headers. The families change only right-hand sides. */
function cellsOf({ labels, limits = {}, attributes = {}, features, values }: Conditions & Partial<Observation>) {
  const sides = Object.entries(limits).map(([name, { rhs }]) => [`${name}.rhs`, rhs] as const);
  const amounts = Object.entries(attributes).flatMap(([attribute, byVariable]) =>
    Object.entries(byVariable).map(([name, amount]) => [`${name}.${attribute}`, amount] as const),
  );
  return { ...labels, ...Object.fromEntries([...sides, ...amounts]), ...features, ...values };
}

function tableOf(rows: readonly Conditions[]): string {
  const cells = rows.map(cellsOf);
  const headers = Object.keys(cells[0]!);
  return writeCsv([headers, ...cells.map((row) => headers.map((header) => row[header]))]);
}

type Written = Pick<PredictionCase, "model" | "observations"> & {
  readonly unseen: readonly { readonly conditions: Conditions }[];
};

export function caseFiles({ model, observations, unseen }: Written): Record<string, string> {
  return {
    "model.lp": writeModel(model, { format: "lp" }),
    "decisions.csv": tableOf(observations),
    "conditions.csv": tableOf(unseen.map(({ conditions }) => conditions)),
  };
}
