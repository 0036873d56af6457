import { listed } from "@quantile-io/core/internal";
import { type FoundView, formatNumber, hasOneDecision, type Row, widestGap } from "@quantile-io/view/internal";
import { type Cell, table } from "../terminal/table.js";
import { paragraph, shorten } from "../terminal/text.js";

/** Beyond this, a multiple only says that some variable has hardly any noise. */
const FAR = 100;
const WIDEST_LABELS = 44;

/** How many rows disagree, and up to `most` of the farthest. */
export function farthestRows({ fit, rows, outliers }: FoundView, most: number): string {
  const { sentences, farthest, unit, tied } = outliers;
  const kind = rows.count.outlier > 0 ? "outlier" : "near";
  const odd = rows.judged ? farthest.filter((row) => row.kind === kind) : [];
  if (odd.length === 0 || most === 0) return paragraph(sentences);
  if (tied && odd.length > most) {
    const places = listed(
      odd.map(({ number }) => String(number)),
      2 * most,
    );
    return paragraph([...sentences, `They are ${rows.numbering === "Line" ? "on lines" : "in rows"} ${places}.`]);
  }

  const shown = odd.slice(0, most);
  const columns: [header: string, cell: (row: Row) => Cell][] = [
    [rows.numbering.toLowerCase(), ({ number }) => String(number)],
    ["distance", ({ observation }) => observation.distance],
  ];
  if (unit)
    columns.push([`x ${unit}`, ({ multiple = FAR }) => (multiple < FAR ? formatNumber(multiple, 2) : `${FAR}+`)]);
  if (hasOneDecision(fit, rows)) {
    columns.push([
      "most unlike the fit",
      (row) => {
        const gap = widestGap(fit, row);
        return gap ? `${gap.name} = ${formatNumber(gap.value)}` : null;
      },
    ]);
  }
  if (shown.some((row) => labelsOf(row) !== "")) columns.push(["labels", labelsOf]);
  const cells = shown.map((row) => columns.map(([, cell]) => cell(row)));
  return `${paragraph([...sentences, "The farthest rows:"])}\n${table(
    columns.map(([header]) => header),
    cells,
  )}`;
}

/** A bare number says little without its header, so it gets one. */
function labelsOf({ observation: { labels } }: Row): string {
  const parts = Object.entries(labels ?? {})
    .filter(([, text]) => text !== "")
    .map(([name, text]) => (Number.isFinite(Number(text)) ? `${name} ${text}` : text));
  return shorten(parts.join(", "), WIDEST_LABELS);
}
