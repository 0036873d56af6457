// Tables that a fit is applied to: cases to predict, and recorded rows to score it on.
import type { FoundFit } from "@quantile-io/core";
import type { FittedTableOptions } from "@quantile-io/problems";
import { columnsUnder, type TableFacts } from "./columns.js";
import type { Reading } from "./inputs.js";
import type { Upload } from "./messages.js";
import { factsOf } from "./model.js";
import { reading } from "./problems.js";
import { foundFitIn, type Saved } from "./saved.js";

export interface LaterTable {
  readonly upload: Upload;
  /** What the user has said of this table, beyond what the fit remembers of its own. */
  readonly options: Reading;
}

export interface Applying {
  readonly saved: Saved;
  readonly table: LaterTable;
}

/** Reads the table with one of the readers that take a fit. */
export async function rowsIn<Row>(
  { saved, table }: Applying,
  read: (fit: FoundFit, bytes: Uint8Array, options: FittedTableOptions) => Promise<Row[]>,
): Promise<{ fit: FoundFit; rows: Row[]; warnings: string[] }> {
  const fit = await foundFitIn(saved.file);
  const warnings: string[] = [];
  const options = { ...table.options, onWarning: (text: string) => warnings.push(text) };
  return { fit, rows: await reading(table.upload, (bytes, file) => read(fit, bytes, { ...options, file })), warnings };
}

/** The table's columns, and in words each header that the fit has a use for. A kind's reader finds its own. */
export async function laterColumns({
  saved,
  table,
}: Applying): Promise<(TableFacts & { uses: ReadonlyMap<string, string> }) | undefined> {
  const fit = await foundFitIn(saved.file);
  if (fit.kind !== undefined) return undefined;
  const { variables, limits } = factsOf(fit.model);
  const attributes = Object.entries(fit.observations[0]?.attributes ?? {}).flatMap(([attribute, amounts]) =>
    Object.keys(amounts).map((variable) => `${variable}.${attribute}`),
  );
  const names = [...(fit.terms?.features ?? []), ...attributes, ...variables];
  const uses = new Map([...limits, ...names.map((name) => [name, name] as const)]);
  return { ...(await columnsUnder(fit.model, table.upload, { ...table.options, fit })), uses };
}
