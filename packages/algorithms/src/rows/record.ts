import type { Conditions, Recency, RowRecord } from "@quantile-io/core";
import { labelNamed } from "./column.js";
import type { RowOptions } from "./row-fields.js";

export function rowRecordOf(run: {
  readonly observations: readonly Conditions[];
  readonly settings: RowOptions;
  readonly recency: Recency | undefined;
}): RowRecord {
  const { observations, settings, recency } = run;
  const spelt = (typed: string | undefined): string | undefined => typed && (labelNamed(observations, typed) ?? typed);
  const [timeColumn, weightColumn] = [spelt(settings.timeColumn), spelt(settings.weightColumn)];
  const personColumn = spelt(settings.personColumn);
  return {
    ...(timeColumn && { timeColumn }),
    ...(weightColumn && { weightColumn }),
    ...(personColumn && { personColumn }),
    ...(recency && { recency }),
  };
}
