import type { ObjectiveCheck } from "@quantile-io/algorithms";
import { entry, type FoundFit } from "@quantile-io/core";
import { costWord, weightWord } from "@quantile-io/core/internal";
import { type CostRanges, type ReadableRange, rankingChains } from "@quantile-io/geometry";
import { costLines, doubtsAbout, formatNumber, keyTo, meaningOfRanges } from "@quantile-io/view/internal";
import { type Cell, table } from "../terminal/table.js";
import { listPieces, paragraph, wrap } from "../terminal/text.js";

const MOST_ROWS = 200;
const MOST_RANKINGS = 40;

/** All that `qio costs` found. */
export function summariseCosts(found: CostRanges & { readonly objective?: ObjectiveCheck }, fit: FoundFit): string {
  const { notes, objective, stopped } = found;
  const ranges = costLines(fit, found);
  const sections = [
    ...doubtsAbout(fit, "ranges").map((doubt) => paragraph([doubt])),
    ranges.length > 0 && paragraph([...meaningOfRanges(fit, found), ...keyTo(fit, ranges)]),
    ranges.length > 0 && rangesTable(fit, found, ranges.slice(0, MOST_ROWS)),
    ranges.length > MOST_ROWS && `  and ${formatNumber(ranges.length - MOST_ROWS)} more; --json lists them`,
    found.basis === "cone" && !fit.terms && rankingsInWords(found, fit),
    notes.length > 0 && paragraph(notes),
    objective && paragraph([objective.explanation]),
    objective?.nearest && fit.model.variables.length <= MOST_ROWS && nearestTable(fit, objective),
    stopped &&
      wrap(
        `The ${stopped === "solver-failure" ? "solver failed" : "run ended"} before all was known${stopped === "time-limit" ? "; allow more with --time-limit" : ""}.`,
      ),
  ];
  return sections.filter((section) => section).join("\n\n");
}

/** The value, the lowest and the highest. */
export function rangeCells({ rounded, lowest, highest }: ReadableRange): Cell[] {
  return [rounded, ...[lowest, highest].map((end) => (end === null ? "no limit" : formatNumber(end, 5)))];
}

export function rangesTable(fit: FoundFit, { basis }: CostRanges, ranges: readonly ReadableRange[]): string {
  const header = [fit.terms ? "name" : "variable", weightWord(fit), "lowest", "highest", "standard error"];
  const rows = ranges.map((range) => [
    range.label,
    ...rangeCells(range),
    range.standardError === undefined ? null : formatNumber(range.standardError, 2),
  ]);
  return table(header.slice(0, { none: 2, cone: 4, "standard-errors": 5 }[basis]), rows);
}

/** Such as "a >= b >= c", for each chain of rankings. */
const chainsOf = (found: CostRanges): string[] => rankingChains(found).map((names) => names.join(" >= "));

function rankingsInWords(found: CostRanges, fit: FoundFit): string | undefined {
  const chains = chainsOf(found);
  const word = costWord(fit.model);
  if (chains.length === 0) return found.stopped ? undefined : `No ranking holds for all ${word}s that fit.`;
  const shown = listPieces(chains, MOST_RANKINGS).flatMap((piece) => (piece.length > 50 ? piece.split(" ") : piece));
  return `Rankings that hold for all ${word}s that fit:\n${wrap(shown, "  ")}`;
}

function nearestTable({ model }: FoundFit, { nearest }: ObjectiveCheck): string {
  const rows = model.variables.map(({ name }) => [
    name,
    entry(model.objective, name) ?? 0,
    formatNumber(entry(nearest, name)!, 3),
  ]);
  return table(["variable", "model file", "nearest that fits"], rows);
}
