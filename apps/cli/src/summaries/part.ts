import { formatNumber, type Part } from "@quantile-io/view/internal";
import { table } from "../terminal/table.js";
import { paragraph } from "../terminal/text.js";

/** A part's table, with up to `most` rows, above its sentences. */
export function summarisePart({ table: figures, sentences = [] }: Part, most: number = Infinity): string {
  const { header = [], rows = [] } = figures ?? {};
  const shown = rows.length > most + 1 ? rows.slice(0, most) : rows;
  const lines = [
    shown.length > 0 && table(header, shown),
    shown.length < rows.length && `  and ${formatNumber(rows.length - shown.length)} more; --json lists them`,
    paragraph(sentences),
  ];
  return lines.filter(Boolean).join("\n");
}
