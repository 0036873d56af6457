// Each row's weight and time, from the columns that the options name.
import { InputError, type Observation } from "@quantile-io/core";
import { Column, rowError } from "./column.js";
import { timesOf } from "./times.js";

/** The options that say how rows relate to each other. Each column is a label of the observations. */
export interface RowOptions {
  /** Holds dates or numbers, in place of each row's `time`. Validation then looks forward in time. */
  readonly timeColumn?: string;
  /**
   * The age at which a row counts half, in the unit of the times, or in days for dates. Default "auto": a half-life, a
   * point of change or neither, whichever predicts later rows best.
   */
  readonly halfLife?: number | "auto" | "none";
  /** Holds how many decisions each row stands for, where the row has no `weight`. */
  readonly weightColumn?: string;
  /** Holds who decided. One person's rows are held out together, and standard errors allow for them. */
  readonly personColumn?: string;
}

type Row = Pick<Observation, "labels" | "line" | "weight" | "time">;

/** Checks the options and the rows. Gives rows that all have a `weight` or none does, and likewise a `time`. */
export function withRowFields<R extends Row>(
  given: readonly R[],
  options: RowOptions,
  warn: (warning: string) => void,
): { rows: readonly R[]; dated: boolean } {
  const { timeColumn, weightColumn, personColumn } = options;
  for (const [option, name] of Object.entries({ timeColumn, weightColumn, personColumn })) {
    if (name !== undefined && (typeof name !== "string" || name === ""))
      throw new InputError(`\`${option}\` must be the name of a column`);
  }
  if (personColumn !== undefined) new Column(given, "personColumn", personColumn);
  const weights = weightColumn === undefined ? undefined : weightsOf(given, weightColumn);
  const read = timeColumn === undefined ? undefined : timesOf(new Column(given, "timeColumn", timeColumn), warn);
  const rows =
    weights || read
      ? given.map((row, k) => ({
          ...row,
          ...(weights && { weight: weights[k] }),
          ...(read && { time: read.times[k] }),
        }))
      : given;
  checkField(rows, "weight", (weight) => weight >= 0, "a number, 0 or more");
  checkField(rows, "time", () => true, "a number");
  if (rows.every(({ weight }) => weight === 0))
    throw new InputError("every row has a weight of 0, so there are no decisions to fit", { input: "observations" });
  checkHalfLife(options, rows);
  return { rows, dated: read?.dated ?? false };
}

function weightsOf(rows: readonly Row[], name: string): number[] {
  if (rows.every(({ weight }) => weight !== undefined)) return rows.map(({ weight }) => weight!);
  const column = new Column(rows, "weightColumn", name);
  return column.numbers().map((weight, k) => {
    if (weight >= 0 && weight < Infinity) return weight;
    throw column.error(k, `which is ${weight < 0 ? "negative" : "not a number"}; give a weight of 0 or more`);
  });
}

function checkField(
  rows: readonly Row[],
  field: "weight" | "time",
  holds: (value: number) => boolean,
  wanted: string,
): void {
  if (rows.every((row) => row[field] === undefined)) return;
  for (const [k, { [field]: value }] of rows.entries()) {
    if (value === undefined) throw rowError(rows, k, `this row has no ${field}, while others do; give ${wanted}`);
    if (!Number.isFinite(value) || !holds(value)) throw rowError(rows, k, `its ${field} is ${value}; give ${wanted}`);
  }
}

function checkHalfLife({ halfLife }: RowOptions, rows: readonly Row[]): void {
  if (typeof halfLife === "number" && rows[0]!.time === undefined)
    throw new InputError("`halfLife` needs the rows' times; name their column in `timeColumn`");
}
