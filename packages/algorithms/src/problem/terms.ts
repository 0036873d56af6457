// Checks of the attributes and features that a cost is made of.
import {
  type ByName,
  type Conditions,
  type CostTerms,
  entry,
  InputError,
  type Model,
  type Observation,
  suggest,
} from "@quantile-io/core";
import type { FitOptions } from "./options.js";

/** What the cost is made of, or `undefined` where it is one fixed cost for each variable. */
export function costTermsOf(model: Model, options: FitOptions): CostTerms | undefined {
  const { attributes = [], features = [], attributeTable, constants = attributeTable ? "none" : "all" } = options;
  for (const [option, names] of Object.entries({ attributes, features })) {
    if (!Array.isArray(names) || names.some((name) => typeof name !== "string" || name === "")) {
      throw new InputError(`\`${option}\` must be a list of names`);
    }
  }
  if (attributeTable !== undefined && (typeof attributeTable !== "object" || attributeTable === null)) {
    throw new InputError("give `attributeTable` by attribute and variable, as { minutes: { car: 35 } }");
  }
  const variables = new Set(model.variables.map(({ name }) => name));
  const tabled = Object.keys(attributeTable ?? {});
  for (const name of tabled) checkAmounts(variables, name, attributeTable![name], "in `attributeTable`, ");
  if (attributes.length + tabled.length + features.length === 0) {
    if (constants === "all") return undefined;
    throw new InputError("`constants: none` leaves nothing to learn; add `attributes`, `attributeTable` or `features`");
  }
  const seen = new Set<string>();
  for (const name of [...attributes, ...tabled, ...features]) {
    if (seen.has(name)) throw new InputError(`"${name}" is given twice among the attributes and features; keep one`);
    if (variables.has(name))
      throw new InputError(`"${name}" is a variable, so it cannot be an attribute or a feature too; rename one`);
    seen.add(name);
  }
  return { attributes, ...(attributeTable && { attributeTable }), features, constants };
}

function checkAmounts(
  variables: ReadonlySet<string>,
  attribute: string,
  amounts: ByName | undefined,
  where: string,
  line?: number,
): void {
  const refuse = (reason: string): never => {
    throw new InputError(where + reason, line === undefined ? {} : { input: "observations", line });
  };
  if (typeof amounts !== "object" || amounts === null)
    refuse(`"${attribute}" needs each variable's amount, as { car: 35 }`);
  for (const [name, amount] of Object.entries(amounts!)) {
    if (!variables.has(name))
      refuse(`"${attribute}" has an amount for "${name}", which is no variable${suggest(name, variables)}`);
    if (!Number.isFinite(amount)) refuse(`the "${attribute}" of "${name}" is ${amount}; give a finite number`);
  }
}

/** Throws an `InputError` unless every row has each attribute and feature that the cost needs. */
export function checkTermValues(model: Model, terms: CostTerms, rows: readonly Conditions[]): void {
  const variables = new Set(model.variables.map(({ name }) => name));
  rows.forEach(({ attributes, features, line }, k) => {
    const where = line === undefined ? `row ${k + 1}: ` : "";
    const refuse = (reason: string): never => {
      throw new InputError(where + reason, { input: "observations", line });
    };
    for (const name of terms.attributes) {
      const amounts = entry(attributes, name);
      if (amounts === undefined)
        refuse(`the attribute "${name}" is missing${suggest(name, Object.keys(attributes ?? {}))}`);
      checkAmounts(variables, name, amounts, where, line);
    }
    for (const name of terms.features) {
      const value = entry(features, name);
      if (value === undefined) refuse(`the feature "${name}" is missing${suggest(name, Object.keys(features ?? {}))}`);
      if (!Number.isFinite(value)) refuse(`the feature "${name}" is ${value}; give a finite number`);
    }
  });
}

export function checkFeaturesVary({ features }: CostTerms, observations: readonly Observation[]): void {
  for (const name of features) {
    const value = observations[0]!.features![name];
    if (observations.some((observation) => observation.features![name] !== value)) continue;
    throw new InputError(
      `the feature "${name}" is ${value} in every row, so nothing shows how costs change with it; drop it from \`features\``,
      { input: "observations" },
    );
  }
}
