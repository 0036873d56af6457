// Tables that a fit is applied to: cases to predict, and recorded rows to score it on.
import type { FittedTableOptions } from "@quantile-io/problems";
import type { Reading } from "../request/request.js";
import type { Upload } from "../request/uploads.js";
import { columnsUnder, type TableFacts } from "./columns.js";
import { factsOf } from "./model.js";
import { reading } from "./problems.js";
import { fitIn, foundFitIn, type Saved } from "./saved.js";

export interface LaterTable {
  readonly upload: Upload;
  /** What the user has said of this table, beyond what the fit remembers of its own. */
  readonly options: Reading;
}

export interface Applying {
  readonly saved: Saved;
  readonly table: LaterTable;
}

/** Reads the table with one of the readers of cases or of records, and collects its warnings. */
export async function laterRowsIn<Row>(
  table: LaterTable,
  read: (bytes: Uint8Array, options: FittedTableOptions) => Promise<Row[]>,
): Promise<{ rows: Row[]; warnings: string[] }> {
  const warnings: string[] = [];
  const options = { ...table.options, onWarning: (text: string) => warnings.push(text) };
  return { rows: await reading(table.upload, (bytes, file) => read(bytes, { ...options, file })), warnings };
}

/** The table's columns, and in words each header that the fit has a use for. A kind's reader finds its own. */
export async function laterColumns({
  saved,
  table,
}: Applying): Promise<(TableFacts & { uses: ReadonlyMap<string, string> }) | undefined> {
  if ((await fitIn(saved.file)).kind !== undefined) return undefined;
  const fit = await foundFitIn(saved.file);
  const { variables, limits } = factsOf(fit.model);
  const attributes = Object.entries(fit.observations[0]?.attributes ?? {}).flatMap(([attribute, amounts]) =>
    Object.keys(amounts).map((variable) => `${variable}.${attribute}`),
  );
  const names = [...(fit.terms?.features ?? []), ...attributes, ...variables];
  const uses = new Map([...limits, ...names.map((name) => [name, name] as const)]);
  return { ...(await columnsUnder(fit.model, table.upload, { ...table.options, fit })), uses };
}
