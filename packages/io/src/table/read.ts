import { isZip, unpack } from "../file/bytes.js";
import { kindOf, misplaced } from "../file/kind.js";
import { Origin, quote, quoteSome, type ReadOptions, type Source } from "../file/origin.js";
import { decodeText } from "../file/text.js";
import { delimitedGrid } from "./delimited.js";
import { firstRows, type Grid, textOf } from "./grid.js";
import { jsonGrid } from "./json-grid.js";
import { headerOverNumbers, layoutOf, looksNumeric, type Recognizer, runsDown, sampleSize } from "./layout.js";
import { NameIndex } from "./names.js";
import type { Mark } from "./numbers.js";
import { type Sheet, Table } from "./table.js";
import { transposeGrid } from "./transpose.js";

/** Each of these is detected where the file allows only one reading. */
export interface TableOptions extends ReadOptions {
  /** A workbook's sheet, by name or by its position from 1. */
  readonly sheet?: string;
  /** One character, "tab" or "space". */
  readonly delimiter?: string;
  /** The decimal mark. */
  readonly decimal?: "point" | "comma" | "." | ",";
  /** Whether the headers run down a column. */
  readonly transpose?: boolean;
}

const marks = new Map<string, Mark>(
  Object.entries({ point: "point", ".": "point", comma: "comma", ",": "comma" } as const),
);

/** Reads any table. The expected `names` locate its sheet, delimiter, header and orientation. */
export async function readTable(
  source: Source,
  options: TableOptions & { readonly names: Iterable<string> },
): Promise<Table> {
  const index = new NameIndex(options.names);
  const recognizes = (header: string): boolean => index.has(header);
  return orient(await sheetOf(await contentOf(source, options), recognizes, options), recognizes, options.transpose);
}

/** A workbook's bytes, or any other file's text. */
export async function contentOf(source: Source, options: ReadOptions): Promise<Source> {
  const origin = new Origin(options);
  const content = await unpack(source, origin);
  return typeof content !== "string" && isZip(content) ? content : decodeText(content, origin, options.encoding);
}

export async function sheetOf(content: Source, recognizes: Recognizer, options: TableOptions): Promise<Sheet> {
  const origin = new Origin(options);
  const mark = options.decimal === undefined ? undefined : marks.get(options.decimal);
  if (options.decimal !== undefined && !mark) {
    throw origin.error(`\`decimal\` is ${quote(String(options.decimal))}; give point or comma`);
  }
  const grid = await gridOf(content, origin, recognizes, options);
  const sample = firstRows(grid.rows(), sampleSize);
  if (sample.length === 0) throw origin.error("the table is empty; give a header, and a row for each entry");
  return { grid, sample, mark, origin };
}

/** The table with its known names as headers. Where they run down a column, `isSideColumn` tells what is no entry. */
export function orient(sheet: Sheet, recognizes: Recognizer, transpose?: boolean, isSideColumn?: Recognizer): Table {
  const { grid, sample, origin } = sheet;
  const layout = layoutOf(sample, recognizes);
  const isOnItsSide = transpose ?? runsDown(layout, sample);
  if (isOnItsSide === undefined) {
    throw origin.error(
      "known names run both along this row and down a column; set `transpose` if the column holds the headers, or `transpose: false`",
      sample[layout.row]!.line,
    );
  }
  if (!isOnItsSide) {
    const skipped = sample.slice(0, layout.row).find(({ cells }) => cells.filter(looksNumeric).length > 1);
    if (skipped) {
      const reason = `this row has numbers but is skipped, as the header is on line ${sample[layout.row]!.line}`;
      origin.warn(reason, skipped.line);
    }
    return new Table(sheet, layout.row);
  }

  const header = sample[headerOverNumbers(sample, recognizes) ?? -1];
  const titles = transpose === undefined ? (header?.cells.map(textOf) ?? []) : [];
  const sides = [...titles.keys()].filter((at) => at > layout.column && isSideColumn?.(titles[at]!));
  const turned = transposeGrid(grid, layout.column, recognizes, origin, new Set(sides));
  const first = firstRows(turned.rows(), 1);
  if (first.length === 0) throw origin.error("no column holds known names; leave out `transpose`", sample[0]!.line);
  if (transpose === undefined) {
    const but = sides.length === 0 ? "" : ` but ${quoteSome(sides.map((at) => titles[at]!))}`;
    origin.warn(
      `the names run down column ${layout.column + 1}, so every column to its right${but} is read as one entry; set \`transpose\` to ${but ? "read them all" : "confirm"}`,
    );
  }
  return new Table({ ...sheet, grid: turned, sample: first }, 0);
}

async function gridOf(content: Source, origin: Origin, recognizes: Recognizer, options: TableOptions): Promise<Grid> {
  if (typeof content !== "string") {
    return (await import("./workbook/grid.js")).workbookGrid(content, origin, recognizes, options.sheet);
  }
  if (options.sheet !== undefined) origin.warn("this is no workbook, so `sheet` has no effect");
  const kind = kindOf(content);
  if (kind === "json") return jsonGrid(content, origin);
  if (kind === "mps" || (kind === "lp" && /^[ \t]*(?:subject to|s\.?t\.?|end)\b/im.test(content))) {
    throw origin.error(misplaced("a model", "a table"), 1);
  }
  return delimitedGrid(content, origin, recognizes, options.delimiter);
}
