import { type Conditions, entry, type FoundFit, type LimitChange } from "@quantile-io/core";
import { foundFitIn, numberedRows, type Saved } from "./fits.js";
import { type Limit, limitsOf } from "./limits.js";
import { rememberLast } from "./remember.js";

/** Conditions to predict under: those of one row, or else the model's own, with some numbers changed. */
export interface Scenario {
  /** The row's number, as the table of rows shows it. The next row stands in for a number that none has. */
  readonly start: number | undefined;
  /** With clusters of people: the decision is that of someone whom the fit does not know. */
  readonly stranger?: boolean;
  /** By position among the scenario's fields. */
  readonly changes: Readonly<Record<number, number>>;
}

/** One number that can be changed. */
export interface Field {
  readonly group: "Limits" | "Attributes" | "Features" | "Bounds";
  readonly name: string;
  readonly detail: string;
  readonly value: number;
  /** Its least and greatest value in the rows, where they differ. */
  readonly seen: readonly [number, number] | undefined;
}

export interface ScenarioStart {
  readonly fields: readonly Field[];
  /** Whether starting from one row or another makes any difference. */
  readonly rowsDiffer: boolean;
  /** The row that it starts from. There is always one where the cost needs attributes or features. */
  readonly row: { readonly number: number; readonly labels: Conditions["labels"] } | undefined;
  readonly numbering: "Line" | "Row";
  readonly hasPeople: boolean;
}

/** Where a field's number lies in a row's conditions. */
interface Slot extends Omit<Field, "value" | "seen"> {
  /** Absent where the conditions leave it to the model. */
  read(conditions: Conditions): number | null | undefined;
  write(conditions: Conditions, value: number): Conditions;
  readonly modelValue?: number | null | undefined;
  /** A bound that only gives a variable its sign or makes it binary. It is offered if the rows vary it. */
  readonly plain?: boolean;
}

function limitSlot({ kind, owner, key, part, side, relation }: Limit): Slot {
  const modelValue = owner[side];
  const changeIn = ({ limits }: Conditions): LimitChange | undefined => entry(limits, key);
  return {
    group: kind === "row" ? "Limits" : "Bounds",
    name: owner.name,
    detail: relation,
    modelValue,
    plain: kind === "bound" && (modelValue === 0 || (modelValue === 1 && "integer" in owner && owner.integer === true)),
    read: (conditions) => changeIn(conditions)?.rhs ?? changeIn(conditions)?.[side],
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
function rowSlots({ limits = {}, attributes = {}, features = {} }: Conditions): Slot[] {
  const coefficients = Object.entries(limits).flatMap(([key, change]) =>
    Object.keys(change.coefficients ?? {}).map(
      (variable): Slot => ({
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
      (variable): Slot => ({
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
  const plain = Object.keys(features).map(
    (name): Slot => ({
      group: "Features",
      name,
      detail: "",
      read: (row) => entry(row.features, name),
      write: (row, value) => ({ ...row, features: { ...row.features, [name]: value } }),
    }),
  );
  return [...plain, ...amounts, ...coefficients];
}

function rangeIn(rows: readonly Conditions[], { read, modelValue }: Slot): Field["seen"] {
  let [low, high] = [Infinity, -Infinity];
  for (const row of rows) {
    const given = read(row);
    const value = given === undefined ? modelValue : given;
    if (typeof value === "number") [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low < high ? [low, high] : undefined;
}

const needsRow = ({ terms }: FoundFit): boolean =>
  terms !== undefined && [...terms.attributes, ...terms.features].length > 0;

const startOf = rememberLast(async (saved: Saved, start: number | undefined) => {
  const fit = await foundFitIn(saved.file);
  const { rows, numbering } = await numberedRows(saved);
  const next = rows.findIndex(({ number }) => number >= (start ?? 0));
  const row = start !== undefined || needsRow(fit) ? fit.observations.at(next) : undefined;
  const base: Conditions = row
    ? { limits: row.limits, attributes: row.attributes, features: row.features, labels: row.labels }
    : {};
  const limitsVary = fit.observations.some(({ limits }) => limits);
  const offered = [
    ...rowSlots(base).map((slot) => ({ slot, seen: rangeIn(fit.observations, slot) })),
    ...limitsOf(fit.model)
      .map(limitSlot)
      .map((slot) => ({ slot, seen: limitsVary ? rangeIn(fit.observations, slot) : undefined })),
  ].flatMap(({ slot, seen }) => {
    const given = slot.read(base);
    const value = given === undefined ? slot.modelValue : given;
    if (typeof value !== "number" || (slot.plain && !seen)) return [];
    return { slot, field: { group: slot.group, name: slot.name, detail: slot.detail, value, seen } };
  });
  return { fit, base, offered, numbering, row: row && { number: rows.at(next)!.number, labels: row.labels } };
});

export async function scenario({ saved, start }: { saved: Saved; start: Scenario["start"] }): Promise<ScenarioStart> {
  const { fit, offered, row, numbering } = await startOf(saved, start);
  return {
    fields: offered.map(({ field }) => field),
    rowsDiffer: fit.clusterBy !== undefined || offered.some(({ field }) => field.seen),
    hasPeople: fit.clusterBy !== undefined,
    row,
    numbering,
  };
}

export async function conditionsOf(saved: Saved, { start, stranger, changes }: Scenario): Promise<Conditions> {
  const { fit, base, offered } = await startOf(saved, start);
  const isNew = fit.clusterBy !== undefined && (stranger || !base.labels);
  const first = isNew ? { ...base, labels: { [fit.clusterBy]: "(someone new)" } } : base;
  return Object.entries(changes).reduce((row, [at, value]) => offered[Number(at)]!.slot.write(row, value), first);
}
