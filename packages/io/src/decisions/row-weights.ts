import { placed } from "../headers/meaning.js";
import type { Row } from "../table/grid.js";
import { NameIndex } from "../table/names.js";
import type { NumberAt } from "../table/table.js";
import type { ModelTable } from "./conditions.js";

/** The position of the label with this name. Where there is none, `fit` says so, since it knows the option too. */
export function weightColumnOf({ meanings }: ModelTable, typed: string | undefined): number | undefined {
  const labels = placed(meanings, "label");
  const [found] = typed === undefined ? [] : new NameIndex(labels.map(({ name }) => name)).matches(typed);
  return labels.find(({ name }) => name === found)?.column;
}

/** A weight is read with the table's decimal mark, as its other numbers are. */
export function weightIn({ table }: ModelTable, number: NumberAt, row: Row, column: number): number {
  const weight = number(row, column);
  if (weight === null) throw table.cellError(row, column, "has no value here; give a weight, or 0 to skip the row");
  if (weight < 0)
    throw table.cellError(row, column, `is ${weight} here, which is negative; give a weight of 0 or more`);
  return weight;
}
