import { score } from "@quantile-io/algorithms";
import { readRecordsFor } from "@quantile-io/problems";
import { type Part, scoreParts } from "@quantile-io/view/internal";
import { solverOf } from "./backends.js";
import { type Applying, rowsIn } from "./later-tables.js";
import type { Context } from "./messages.js";
import { blaming } from "./problems.js";
import { rememberLast } from "./remember.js";

export interface Scored {
  readonly parts: readonly Part[];
  readonly warnings: readonly string[];
}

/** A score that is cut short throws, so only a whole one is kept. */
const keptFor = rememberLast((_: Applying): { scored?: Scored } => ({}));

export async function scoreTable(input: Applying, { signal }: Context): Promise<Scored> {
  const kept = keptFor(input);
  if (kept.scored) return kept.scored;
  const { fit, rows, warnings } = await rowsIn(input, readRecordsFor);
  const solver = await solverOf(input.saved.solver);
  const result = await blaming(
    () => input.table.upload,
    () => score(fit, rows, { solver, signal }),
  );
  const { overall, byVariable } = scoreParts(result);
  kept.scored = {
    parts: byVariable ? [overall, byVariable] : [overall],
    warnings: [...warnings, ...(result.warnings ?? [])],
  };
  return kept.scored;
}
