import { score, scoreRoutes } from "@quantile-io/algorithms";
import type { Score } from "@quantile-io/core";
import { readRecordsFor, readTrips } from "@quantile-io/problems";
import { type Part, scoreParts } from "@quantile-io/view/internal";
import { solverOf } from "./backends.js";
import { type Applying, laterRowsIn } from "./later-tables.js";
import type { Context } from "./messages.js";
import { blaming } from "./problems.js";
import { rememberLast } from "./remember.js";
import { fitIn, foundFitIn } from "./saved.js";

export interface Scored {
  readonly parts: readonly Part[];
  readonly warnings: readonly string[];
}

/** A score that is cut short throws, so only a whole one is kept. */
const keptFor = rememberLast((_: Applying): { scored?: Scored } => ({}));

/** The score, and the warnings from reading the table. */
async function scoreOf({ saved, table }: Applying, signal: AbortSignal): Promise<[Score, string[]]> {
  const opened = await fitIn(saved.file);
  if ("roads" in opened) {
    const { rows, warnings } = await laterRowsIn(table, (bytes, options) => readTrips(bytes, opened.roads, options));
    return [await scoreRoutes(opened, rows, { signal }), warnings];
  }
  const fit = await foundFitIn(saved.file);
  const { rows, warnings } = await laterRowsIn(table, (bytes, options) => readRecordsFor(fit, bytes, options));
  return [await score(fit, rows, { solver: await solverOf(saved.solver), signal }), warnings];
}

export async function scoreTable(input: Applying, { signal }: Context): Promise<Scored> {
  const kept = keptFor(input);
  if (kept.scored) return kept.scored;
  const [result, warnings] = await blaming(
    () => input.table.upload,
    () => scoreOf(input, signal),
  );
  const { overall, byVariable } = scoreParts(result);
  kept.scored = {
    parts: byVariable ? [overall, byVariable] : [overall],
    warnings: [...warnings, ...(result.warnings ?? [])],
  };
  return kept.scored;
}
