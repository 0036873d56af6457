import type { Constraint, CostTerms, Model } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";
import { type Origin, quote } from "../file/origin.js";
import { parseLpRows } from "./lp-reader.js";

/** Reads LP rows over the names of a cost's constants, weights and slopes. */
export function parseCostLimits(text: string, origin: Origin, model: Model, terms: Partial<CostTerms>): Constraint[] {
  const draft = parseLpRows(text, origin);
  const { attributeTable, features = [], constants = attributeTable ? "none" : "all" } = terms;
  const variables = model.variables.map(({ name }) => name);
  const weights = [
    ...(terms.attributes ?? []),
    ...Object.keys(attributeTable ?? {}),
    ...features.flatMap((feature) => variables.map((variable) => `${variable}.${feature}`)),
  ];
  // An LP name holds no space, so an underscore stands for one.
  const known = new Map(weights.map((name) => [name.replace(/\s/g, "_"), name]));
  for (const name of constants === "all" ? [...weights, ...variables] : weights) known.set(name, name);

  for (const { name, line } of draft.variables.values()) {
    if (known.has(name)) continue;
    const reason = variables.includes(name)
      ? "has no cost of its own; limit a weight, or set `constants: all`"
      : `is no variable of the model${weights.length > 0 ? ", attribute or slope" : ""}${suggest(name, known.keys())}`;
    throw origin.error(`${quote(name)} ${reason}`, line);
  }
  if (draft.rows.size === 0) throw origin.error("the file has no limits; write one a line, such as x >= 2 y", 1);
  return draft.constraints().map((constraint) => {
    const coefficients = Object.entries(constraint.coefficients).map(([name, value]) => [known.get(name)!, value]);
    if (coefficients.length === 0) {
      throw origin.error("this limit involves no cost; name a variable", draft.rows.get(constraint.name)!.line);
    }
    return { ...constraint, coefficients: Object.fromEntries(coefficients) };
  });
}
