// A cost that is made of attributes alone prices any variable whose amounts are known, so its weights suit another model.
import { type Attributes, type Conditions, type CostTerms, entry, InputError, type Model } from "@quantile-io/core";
import { listed, suggest } from "@quantile-io/core/internal";

/** The variables that a fit's weights give a cost, and what that cost is made of. */
export interface Pricing {
  /** The fit's model, with any new variables after its own. */
  readonly model: Model;
  readonly terms: CostTerms | undefined;
  /** The new variables. */
  readonly added: readonly string[];
}

export function pricingOf(
  { model: fitted, terms }: { readonly model: Model; readonly terms?: CostTerms },
  changed: Model,
  table: Attributes | undefined,
): Pricing {
  const known = new Set(fitted.variables.map(({ name }) => name));
  const fresh = changed.variables.filter(({ name }) => !known.has(name));
  const added = fresh.map(({ name }) => name);
  const refuse = (remedy: string): never => {
    const reason = `the fit has no cost for the variable "${added[0]}"${suggest(added[0]!, known) || "."} ${remedy}`;
    throw new InputError(reason, { input: "model" });
  };
  if (added.length > 0) {
    if (!terms || terms.features.length > 0) refuse("Remove it, or fit again with it");
    if (terms!.constants === "all")
      refuse("Remove it, or fit again with `constants: none`, so that attributes alone give the costs");
    if (terms!.attributeTable && !table) refuse("Give its attributes with `attributeTable`");
  }
  const model = added.length > 0 ? { ...fitted, variables: [...fitted.variables, ...fresh] } : fitted;
  if (!table) return { model, terms, added };
  if (!terms?.attributeTable) throw new InputError("this fit had no attribute table; leave `attributeTable` out");
  return { model, terms: { ...terms, attributeTable: merged(terms.attributeTable, table, model, added) }, added };
}

/** A variable that the new table lists takes its amounts from there. Any other keeps those of the fit's table. */
function merged(own: Attributes, table: Attributes, { variables }: Model, added: readonly string[]): Attributes {
  const names = Object.keys(own);
  const absent = names.filter((name) => entry(table, name) === undefined);
  if (absent.length > 0 && (added.length > 0 || absent.length === names.length)) {
    const hint = suggest(absent[0]!, Object.keys(table)) || "; add a column for each, with 0 for none";
    throw new InputError(
      `\`attributeTable\` lacks ${listed(
        absent.map((name) => `"${name}"`),
        3,
      )}, which the fit weighs${hint}`,
    );
  }
  const known = new Set(variables.map(({ name }) => name));
  for (const name of names) {
    for (const [variable, amount] of Object.entries(entry(table, name) ?? {})) {
      if (!known.has(variable))
        throw new InputError(
          `"${name}" has an amount for "${variable}", which is no variable${suggest(variable, known)}`,
        );
      if (!Number.isFinite(amount))
        throw new InputError(`the "${name}" of "${variable}" is ${amount}; give a finite number`);
    }
  }
  return Object.fromEntries(names.map((name) => [name, { ...entry(own, name), ...entry(table, name) }]));
}

/** A new variable with no amounts at all would be free, and so be chosen for no reason. */
export function checkNewAmounts({ terms, added }: Pricing, rows: readonly Conditions[]): void {
  if (!terms?.attributes.length) return;
  for (const { attributes, line } of rows) {
    const sources = [...Object.values(attributes ?? {}), ...Object.values(terms.attributeTable ?? {})];
    const bare = added.find((name) => sources.every((amounts) => entry(amounts, name) === undefined));
    if (bare === undefined) continue;
    const reason = `the new variable "${bare}" has no attributes; give it columns such as "${bare}.${terms.attributes[0]}", with 0 for none`;
    throw new InputError(reason, { input: "observations", line });
  }
}
