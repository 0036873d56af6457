import type { ObjectiveCheck } from "@quantile-io/algorithms";
import { entry, type FoundFit } from "@quantile-io/core";
import { type CostRanges, type ReadableRange, rankingChains, readableRanges } from "@quantile-io/geometry";
import { formatNumber } from "../terminal/numbers.js";
import { type Cell, table } from "../terminal/table.js";
import { listPieces, wrap } from "../terminal/text.js";
import { costWord, paragraph, verdictInWords, weightWord } from "./verdict.js";

const MOST_ROWS = 200;
const MOST_RANKINGS = 40;

/** All that `qio costs` found. */
export function summariseCosts(found: CostRanges & { readonly objective?: ObjectiveCheck }, fit: FoundFit): string {
  const { notes, objective, stopped } = found;
  const ranges = readableRanges(fit, found);
  const doubt = fit.quality && fit.quality.verdict !== "good" && fit.quality;
  const sections = [
    doubt && paragraph([...verdictInWords(doubt), "What follows holds only as far as the fit does."]),
    ranges.length > 0 && wrap(meaningOf(found, fit)),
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

/** What the numbers of a table of ranges are. */
export function meaningOf({ per, basis }: CostRanges, fit: FoundFit): string {
  const word = weightWord(fit);
  const range = {
    cone: ` Any ${word}s that explain the same rows lie between lowest and highest.`,
    "standard-errors": " Lowest and highest bound a 95% confidence interval. A standard error is of that weight alone.",
    none: "",
  }[basis];
  const better = costWord(fit) === "cost" ? "lower" : "higher";
  return `The ${word}s are scaled so that ${per} has size 1, and ${better} is more welcome.${range}`;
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
export const chainsOf = (found: CostRanges): string[] => rankingChains(found).map((names) => names.join(" >= "));

function rankingsInWords(found: CostRanges, fit: FoundFit): string | undefined {
  const chains = chainsOf(found);
  const word = costWord(fit);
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
