import { type Conditions, type Constraint, InputError, type Model, type Observation } from "@quantile-io/core";
import { entry, significant } from "@quantile-io/core/internal";
import type { ReadOptions } from "@quantile-io/io";

/** The limit on the sum of all amounts, unless the user has taken it out of the model. */
export function totalRow({ variables, constraints }: Model): Constraint | undefined {
  return constraints.find(({ coefficients }) => variables.every(({ name }) => entry(coefficients, name) === 1));
}

const hasGap = ({ values }: Observation): boolean => Object.values(values).includes(null);

export const sumOf = ({ values }: Observation): number =>
  significant(Object.values(values).reduce<number>((sum, value) => sum + (value ?? 0), 0));

export const statedTotal = ({ limits }: Conditions, name: string): number | undefined => entry(limits, name)?.rhs;

/** The row with this total as its limit. One that equals the model's own is left unsaid, so that equal rows share a region. */
export function withTotal<Row extends Conditions>(row: Row, { name, lower, upper }: Constraint, total: number): Row {
  const { limits: { [name]: _stated, ...others } = {}, ...rest } = row;
  const limits = total === (upper ?? lower) ? others : { ...others, [name]: { rhs: total } };
  return (Object.keys(limits).length > 0 ? { ...rest, limits } : rest) as Row;
}

/**
 * Gives each row its total: the stated one, or else its sum. A row with an empty cell takes the total that most others
 * share. Where there is none, the cell can only be read as 0.
 */
export function withTotals(
  rows: readonly Observation[],
  limit: Constraint,
  { file, onWarning }: ReadOptions,
): Observation[] {
  const full = rows.filter((row) => !hasGap(row));
  const usual = commonTotal(full.map(sumOf)) ?? commonTotal(rows.map(sumOf));
  let firstGap: Observation | undefined;
  const completed = rows.map((row) => {
    const known = statedTotal(row, limit.name) ?? (hasGap(row) ? usual : sumOf(row));
    if (known !== undefined && (!hasGap(row) || known > sumOf(row))) return withTotal(row, limit, known);
    if (known === undefined) firstGap ??= row;
    const values = Object.fromEntries(Object.entries(row.values).map(([name, value]) => [name, value ?? 0]));
    return withTotal({ ...row, values }, limit, known ?? sumOf(row));
  });
  if (firstGap) {
    const reason = 'each empty amount is read as 0; if it was not recorded, add a column "total"';
    onWarning?.(new InputError(reason, { file, line: firstGap.line }).message);
  }
  return completed;
}

/** The total that more than half of the rows have. */
function commonTotal(totals: readonly number[]): number | undefined {
  const middle = middleOf(totals);
  const count = totals.filter((total) => total === middle).length;
  return count > 1 && 2 * count > totals.length ? middle : undefined;
}

/** One of the totals, with as many above it as below. */
export const middleOf = (totals: readonly number[]): number => Float64Array.from(totals).sort()[totals.length >> 1]!;
