import { type ByName, type Conditions, entry, type FoundFit } from "@quantile-io/core";
import { sortedNames } from "../words.js";
import { type Categories, categoriesIn, inCategory } from "./categories.js";
import { type Quantity, quantitiesOf } from "./quantities.js";
import { rememberLast } from "./remember.js";
import { foundFitIn, numberedRows, type Saved } from "./saved.js";

/** Conditions to predict under: those of one row, or else the model's own, with some numbers changed. */
export interface Scenario {
  /** The row's number, as the table of rows shows it. The next row stands in for a number that none has. */
  readonly start: number | undefined;
  /** Where the fit knows people: who decides in place of the row's person, or "" for someone new. */
  readonly person?: string;
  /** By label, a category in place of the row's. */
  readonly categories?: Readonly<Record<string, string>>;
  /** By position among the quantities. */
  readonly changes: Readonly<Record<number, number>>;
}

export interface ScenarioStart {
  readonly quantities: readonly Quantity[];
  /** The row that it starts from. There is always one where the cost needs attributes or features. */
  readonly row:
    | {
        readonly number: number;
        readonly labels: Conditions["labels"];
        readonly person: string | undefined;
        readonly recorded: ByName;
      }
    | undefined;
  readonly categories: readonly Categories[];
  readonly numbering: "Line" | "Row";
  /** Empty unless the fit knows people. */
  readonly people: readonly string[];
}

const needsRow = ({ terms }: FoundFit): boolean =>
  terms !== undefined && [...terms.attributes, ...terms.features].length > 0;

const personIn = ({ personColumn, clusterBy = personColumn }: FoundFit, { labels }: Conditions): string | undefined =>
  clusterBy === undefined ? undefined : entry(labels, clusterBy);

const startOf = rememberLast(async (saved: Saved, start: number | undefined) => {
  const fit = await foundFitIn(saved.file);
  const { rows, numbering } = await numberedRows(saved);
  const next = rows.findIndex(({ number, kind }) => (start === undefined ? kind !== "old" : number >= start));
  const observation = start !== undefined || needsRow(fit) ? fit.observations.at(next) : undefined;
  const { limits, attributes, features, labels, values = {} } = observation ?? {};
  const base: Conditions = observation ? { limits, attributes, features, labels } : {};
  const recorded = Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null)) as ByName;
  const row = observation && { number: rows.at(next)!.number, labels, person: personIn(fit, base), recorded };
  return { fit, base, offered: quantitiesOf(fit.model, fit.observations, base), numbering, row };
});

export async function scenario({ saved, start }: { saved: Saved; start: Scenario["start"] }): Promise<ScenarioStart> {
  const { fit, offered, row, numbering } = await startOf(saved, start);
  return {
    quantities: offered.map(({ quantity }) => quantity),
    row,
    numbering,
    categories: categoriesIn(fit.observations),
    people: sortedNames(fit.observations.flatMap((observation) => personIn(fit, observation) || [])),
  };
}

export async function conditionsOf(
  saved: Saved,
  { start, person, categories = {}, changes }: Scenario,
): Promise<Conditions> {
  const { fit, base, offered, row } = await startOf(saved, start);
  const { personColumn, clusterBy = personColumn } = fit;
  const isRowsPerson = clusterBy === undefined || (row && person === undefined);
  const decided = isRowsPerson ? base : { ...base, labels: { ...base.labels, [clusterBy]: person || "(someone new)" } };
  const first = Object.entries(categories).reduce(
    (changed, [label, name]) => inCategory(changed, label, name, fit.observations),
    decided,
  );
  return Object.entries(changes).reduce((changed, [at, value]) => offered[Number(at)]!.write(changed, value), first);
}
