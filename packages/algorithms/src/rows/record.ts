import type { Recency, RowRecord } from "@quantile-io/core";
import type { RowOptions } from "./row-fields.js";

export function rowRecordOf(run: { readonly settings: RowOptions; readonly recency: Recency | undefined }): RowRecord {
  const { settings, recency } = run;
  const { timeColumn, weightColumn, personColumn } = settings;
  return {
    ...(timeColumn && { timeColumn }),
    ...(weightColumn && { weightColumn }),
    ...(personColumn && { personColumn }),
    ...(recency && { recency }),
  };
}
