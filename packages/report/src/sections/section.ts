import { flagOf } from "@quantile-io/core/internal/options";
import { type Content, type Markup, markup } from "../markup.js";
import { numeral } from "../numbers.js";
import type { Chart } from "../svg/painter.js";

export type ChartName = "region" | "cost" | "decision" | "distances" | "binding" | "path";

/** One part of the page: what to know, then a chart, then the figures. */
export interface Section {
  readonly id: string;
  readonly heading: string;
  readonly text: Content;
  readonly figure?: { readonly name: string; readonly chart: Chart; readonly caption?: Content } | undefined;
  readonly after?: Content;
}

/** A user's name inside a sentence, set apart so that its own writing direction cannot disturb the rest. */
export const named = (name: string): Markup => markup`<bdi>${name}</bdi>`;

/** A library's sentence, with its "names" set apart and its `options` as the flags that most readers type. */
export function sentence(text: string): Content {
  return text.split(/("[^"]*"|`[^`]*`)/).map((part, at) => {
    if (at % 2 === 0) return part;
    if (part.startsWith('"')) return named(part.slice(1, -1));
    const [option, ...value] = part.slice(1, -1).split(": ");
    return markup`<code>${[`--${flagOf(option!)}`, ...value].join(" ")}</code>`;
  });
}

/** A library's sentences as one paragraph, or nothing where there are none. */
export function paragraph(sentences: readonly string[], style?: "lead" | "warning" | "caution"): Content {
  const text = sentences.map((one, at) => [at > 0 && " ", sentence(one)]);
  return sentences.length > 0 && markup`<p${style && markup` class="${style}"`}>${text}</p>`;
}

/** A row of figures, each with its name and a remark. */
export function tiles(items: readonly (readonly string[])[]): Markup {
  return markup`<dl class="tiles">${items.map(([term, value, remark]) => markup`<div><dt>${term}</dt><dd><b>${value}</b>${remark}</dd></div>`)}</dl>`;
}

/** "a, b and c", or "a, b and 7 more" beyond `most`. */
export function listOf(items: readonly Content[], most: number): Content {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.map((item, at) => [at === 0 ? "" : at === shown.length - 1 ? " and " : ", ", item]);
}

export interface Column<Item> {
  readonly header: string;
  readonly numeric?: boolean;
  /** A numeric column that a phone leaves out. */
  readonly spare?: boolean;
  cell(item: Item): Content;
}

/** Nobody reads more than this, and a large model's tables would make the page tens of megabytes. */
const MOST_ROWS = 1000;

export function table<Item>(items: readonly Item[], columns: readonly (Column<Item> | false)[]): Markup {
  const shown = columns.filter((column) => column !== false);
  const align = ({ numeric, spare }: Column<Item>): Content => numeric && markup` class="number${spare && " spare"}"`;
  const head = shown.map((column) => markup`<th scope="col"${align(column)}>${column.header}</th>`);
  const body = items
    .slice(0, MOST_ROWS)
    .map(
      (item) => markup`<tr>${shown.map((column) => markup`<td${align(column)}>${column.cell(item) ?? "–"}</td>`)}</tr>`,
    );
  const rest =
    items.length > MOST_ROWS && markup`<p>These are the first ${numeral(MOST_ROWS)} of ${numeral(items.length)}.</p>`;
  return markup`<div class="table"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>${rest}`;
}

/** Content that stays folded until it is asked for. */
export const folded = (summary: string, content: Content): Markup =>
  markup`<details><summary>${summary}</summary>${content}</details>`;
