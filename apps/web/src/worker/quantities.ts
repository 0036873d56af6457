import { type Conditions, entry, type LimitChange, type Model, type Observation } from "@quantile-io/core";
import { isCategory } from "./categories.js";
import { type Limit, limitsOf } from "./limits.js";

/** One number of a row's conditions. */
export interface Quantity {
  readonly group: "Limits" | "Attributes" | "Features" | "Bounds";
  readonly name: string;
  readonly detail: string;
  /** The name and the detail. */
  readonly label: string;
  /** It bounds an integer variable. */
  readonly whole?: boolean;
  /** `null` is a bound that the model does not set. */
  readonly value: number | null;
  /** For a bound: the least and greatest amount of its variable in the rows. */
  readonly recorded?: readonly [number, number] | undefined;
  /** Its least and greatest value in the rows, where they differ. */
  readonly seen: readonly [number, number] | undefined;
}

/** Finds and changes a quantity in any row. */
interface Accessor extends Omit<Quantity, "label" | "value" | "seen"> {
  read(conditions: Conditions): number | null | undefined;
  write(conditions: Conditions, value: number): Conditions;
}

function limitAccessor({ kind, owner, key, part, side, relation }: Limit): Accessor {
  const modelValue = owner[side];
  const changeIn = ({ limits }: Conditions): LimitChange | undefined => entry(limits, key);
  return {
    group: kind === "row" ? "Limits" : "Bounds",
    name: owner.name,
    detail: relation,
    whole: "integer" in owner && owner.integer === true,
    read(conditions) {
      const { [side]: limit = modelValue, rhs = limit } = changeIn(conditions) ?? {};
      return rhs;
    },
    write(conditions, value) {
      const change = changeIn(conditions);
      // An rhs cannot stand beside a lower or an upper limit.
      const bySide = change?.lower !== undefined || change?.upper !== undefined;
      const sides = relation === "exactly" ? { lower: value, upper: value } : { [side]: value };
      const changed = { ...change, ...(bySide ? sides : { [part]: value }) };
      return { ...conditions, limits: { ...conditions.limits, [key]: changed } };
    },
  };
}

/** The coefficients, attributes and features that a row gives. */
function rowAccessors(conditions: Conditions): Accessor[] {
  const { limits = {}, attributes = {}, features = {} } = conditions;
  const coefficients = Object.entries(limits).flatMap(([key, change]) =>
    Object.keys(change.coefficients ?? {}).map(
      (variable): Accessor => ({
        group: "Limits",
        name: key,
        detail: `for each ${variable}`,
        read: (row) => entry(entry(row.limits, key)?.coefficients, variable),
        write(row, value) {
          const before = entry(row.limits, key);
          const changed = { ...before, coefficients: { ...before?.coefficients, [variable]: value } };
          return { ...row, limits: { ...row.limits, [key]: changed } };
        },
      }),
    ),
  );
  const amounts = Object.entries(attributes).flatMap(([attribute, byVariable]) =>
    Object.keys(byVariable).map(
      (variable): Accessor => ({
        group: "Attributes",
        name: variable,
        detail: attribute,
        read: (row) => entry(entry(row.attributes, attribute), variable),
        write: (row, value) => ({
          ...row,
          attributes: { ...row.attributes, [attribute]: { ...entry(row.attributes, attribute), [variable]: value } },
        }),
      }),
    ),
  );
  const featured = Object.keys(features)
    .filter((name) => !isCategory(conditions, name))
    .map(
      (name): Accessor => ({
        group: "Features",
        name,
        detail: "",
        read: (row) => entry(row.features, name),
        write: (row, value) => ({ ...row, features: { ...row.features, [name]: value } }),
      }),
    );
  return [...featured, ...amounts, ...coefficients];
}

function rangeIn<Row>(rows: readonly Row[], read: (row: Row) => number | null | undefined): Quantity["seen"] {
  let [low, high] = [Infinity, -Infinity];
  for (const row of rows) {
    const value = read(row);
    if (typeof value === "number" && !Number.isNaN(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : undefined;
}

type Accessible = Pick<Accessor, "read" | "write"> & { readonly quantity: Quantity };

/** The quantities of one row, or for `{}` of the model. Every bound is among them, so that a variable can be forced or capped. */
export function quantitiesOf(
  model: Model,
  rows: readonly (Conditions & Partial<Observation>)[],
  row: Conditions,
): Accessible[] {
  const varying = rows.some(({ limits, attributes, features }) => limits ?? attributes ?? features) ? rows : [];
  const floors = new Map(model.variables.map(({ name, lower }) => [name, lower]));
  return [...rowAccessors(row), ...limitsOf(model).map(limitAccessor)].flatMap(({ read, write, ...named }) => {
    const [value = null, isBound] = [read(row), named.group === "Bounds"];
    const range = rangeIn(varying, read);
    const seen = range && range[0] < range[1] ? range : undefined;
    if (value === null && !isBound && !seen) return [];
    // Noise takes some records below their bound, where a slider need not go.
    const floor = floors.get(named.name) ?? -Infinity;
    const amountIn = ({ values }: Partial<Observation>) => Math.max(floor, entry(values, named.name) ?? Number.NaN);
    const recorded = isBound ? rangeIn(rows, amountIn) : undefined;
    const label = `${named.name} ${named.detail}`.trim();
    return { read, write, quantity: { ...named, label, value, seen, recorded } };
  });
}

/** Those that differ between the rows. */
export function varyingQuantities(model: Model, rows: readonly Conditions[]): Accessible[] {
  return rows.length < 2 ? [] : quantitiesOf(model, rows, rows[0]!).filter(({ quantity }) => quantity.seen);
}
