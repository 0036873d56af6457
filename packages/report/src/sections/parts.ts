import type { FoundFit } from "@quantile-io/core";
import { capitalised } from "@quantile-io/core/internal";
import type { Cell, FoundView, Part, Table } from "@quantile-io/view/internal";
import { marginalChart, recordedChart } from "../charts/curved.js";
import { curveChart } from "../charts/curves.js";
import { overTimeChart } from "../charts/over-time.js";
import type { Content } from "../markup.js";
import { numeral } from "../numbers.js";
import { named, paragraph, type Section, table } from "./section.js";

/** By a part's id, its chart. */
const figures: Readonly<Record<string, (fit: FoundFit) => Section["figure"]>> = {
  curved: (fit) => ({ name: "margins", chart: marginalChart(fit, fit.curved!) }),
  recorded: (fit) => ({ name: "recorded", chart: recordedChart(fit, fit.curved!) }),
  time: (fit) => ({ name: "time", chart: overTimeChart(fit) }),
};

function curveFigure(fit: FoundFit, { id }: Part): Section["figure"] {
  const attribute = Object.keys(fit.curves ?? {}).find((_, at) => id === `curve-${at + 1}`);
  return attribute === undefined ? undefined : { name: id, chart: curveChart(fit, attribute) };
}

/** A section for each part that has more to say than its lead. */
export function partSections({ fit, parts }: Pick<FoundView, "fit" | "parts">): Section[] {
  return parts
    .map((part) => partSection(part, figures[part.id]?.(fit) ?? curveFigure(fit, part)))
    .filter(({ text, figure, after }) => text || figure || after);
}

function partSection({ id, heading, sentences = [], table: cells }: Part, figure?: Section["figure"]): Section {
  return { id, heading, text: paragraph(sentences), figure, after: cells && tableOf(cells) };
}

function tableOf({ header, rows }: Table): Content {
  const shown = (cell: Cell = null): Content => (typeof cell === "number" ? numeral(cell) : cell && named(cell));
  return table(
    rows,
    header.map((name, at) => ({
      header: capitalised(name),
      numeric: rows.some((row) => typeof row[at] === "number"),
      cell: (row: readonly Cell[]) => shown(row[at]),
    })),
  );
}
