import { sizeLimits } from "@quantile-io/core";
import { checkSize } from "@quantile-io/core/internal";
import type { parse } from "#csv-parse";
import { andOthers, type Origin, quote } from "../file/origin.js";
import { lineAt, linesOf } from "../file/text.js";
import { withoutComments } from "./comments.js";
import { firstRows, type Grid, type Row } from "./grid.js";
import { layoutOf, type Recognizer, sampleSize } from "./layout.js";
import { guarded } from "./write-csv.js";

const candidates = [",", "\t", ";", "|", " "];
const spelled = new Map(Object.entries({ tab: "\t", "\\t": "\t", space: " ", comma: ",", semicolon: ";" }));
/** Characters parsed at a time. */
const blockSize = 65_536;

/** Delimited text as a grid. Unless a delimiter is given, it is the one that uncovers the most expected headers. */
export async function delimitedGrid(
  text: string,
  origin: Origin,
  recognizes: Recognizer,
  given?: string,
): Promise<Grid> {
  // Only quotes need a parser, and most files of numbers have none.
  const parser = text.includes('"') ? (await import("#csv-parse")).parse : undefined;
  // Excel's way to declare the delimiter. The line stays, empty, so that the others keep their numbers.
  const declared = /^"?sep=(.)"?(?=\n)/i.exec(text);
  const body = declared ? text.slice(declared[0].length) : text;
  const hasMarks = /^[ \t]*#/m.test(body);
  const gridOf = (content: string, delimiter: string, isTrial = false): Grid => {
    const split = (): Iterable<Row> => splitRows(content, delimiter, parser, origin);
    const rows = isTrial ? () => untilFault(split()) : split;
    const warn = ({ line }: Row, count: number): void =>
      origin.warn(
        `a row of numbers behind "#" is skipped as a comment${andOthers(count - 1)}; to read it, remove the "#"`,
        line,
      );
    return {
      delimiter,
      rows: hasMarks ? withoutComments(rows, delimiter, recognizes, isTrial ? undefined : warn) : rows,
    };
  };

  const chosen = given === undefined ? declared?.[1] : (spelled.get(given) ?? given);
  if (chosen !== undefined) {
    if (!/^[^"\n\d]$/.test(chosen)) {
      throw origin.error(`\`delimiter\` is ${quote(chosen)}; give one character such as ";", or tab or space`);
    }
    return gridOf(body, chosen);
  }

  const start = body.slice(0, endOfLines(body, 2 * sampleSize));
  let best = { delimiter: ",", merit: [-1] };
  for (const delimiter of candidates) {
    if (delimiter !== "\t" && !start.includes(delimiter)) continue;
    const merit = meritOf(gridOf(start, delimiter, true), recognizes);
    const decider = merit.findIndex((value, index) => value !== best.merit[index]);
    if (decider >= 0 && merit[decider]! > best.merit[decider]!) best = { delimiter, merit };
  }
  return gridOf(body, best.delimiter);
}

/** In order of weight: the headers found, not being a space, whether the rows are as wide as the header, its width. */
function meritOf(grid: Grid, recognizes: Recognizer): number[] {
  const sample = firstRows(grid.rows(), sampleSize);
  const { row, across, down } = layoutOf(sample, recognizes);
  const width = sample[row]?.cells.length ?? 0;
  const below = sample.slice(row + 1);
  const mostHave = (count: number): boolean =>
    below.filter(({ cells }) => cells.length === count).length * 2 >= below.length;
  const isSpace = grid.delimiter === " ";
  // Spaces also uncover a name in a header such as "milk (kg)", so they must split the rows to match.
  if (isSpace && !mostHave(width) && !mostHave(width + 1)) return [-1];
  return [Math.max(across, down), Number(!isSpace), Number(mostHave(width) && width > 0), width];
}

const quotingErrors = new WeakSet<Error>();

/** A wrong delimiter, or the sample's end, may break the quoting. A real fault comes up again in the full reading. */
function* untilFault(rows: Iterable<Row>): Generator<Row> {
  try {
    yield* rows;
  } catch (error) {
    if (!quotingErrors.has(error as Error)) throw error;
  }
}

function endOfLines(text: string, count: number): number {
  let end = Math.max(0, text.search(/\S/));
  for (let line = 0; line < count && end < text.length; line++) end = text.indexOf("\n", end) + 1 || text.length;
  return end;
}

function* splitRows(text: string, delimiter: string, parser: typeof parse | undefined, origin: Origin): Generator<Row> {
  let line = 1;
  for (let start = 0, size = blockSize; start < text.length; ) {
    const end = text.indexOf("\n", start + size) + 1 || text.length;
    let block = text.slice(start, end);
    checkCellCount(block, delimiter, origin, line);
    if (delimiter === " ") block = block.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "");

    const rowOf = rowMaker(block, line);
    if (!parser || !block.includes('"')) {
      for (const row of linesOf(block)) yield rowOf(row.split(delimiter), line++);
    } else {
      const { records, fault } = parseQuoted(block, delimiter, parser);
      // A quoted cell may hold line ends, and so run past the block's end.
      if (fault === "CSV_QUOTE_NOT_CLOSED" && end < text.length && size < 256 * blockSize) {
        size *= 4;
        continue;
      }
      for (const cells of records) {
        if (cells.some((cell) => isRunaway(cell, block))) throw quotingError("CSV_QUOTE_NOT_CLOSED", origin, line);
        yield rowOf(cells, line);
        line = cells.reduce((next, cell) => next + lineAt(cell, cell.length) - 1, line + 1);
      }
      if (fault !== undefined) throw quotingError(fault, origin, line);
    }
    [start, size] = [end, blockSize];
  }
}

/** Makes the rows of a block. It marks those behind "#", and takes off the apostrophes that `writeCsv` adds. */
function rowMaker(block: string, firstLine: number): (cells: string[], line: number) => Row {
  const lines = block.includes("#") ? block.split("\n") : undefined;
  const hasGuards = block.includes("'");
  return (raw, line) => {
    const cells = hasGuards ? raw.map((cell) => cell.replace(guarded, "$1")) : raw;
    return lines && /^ *#/.test(lines[line - firstLine]!) ? { cells, line, marked: true } : { cells, line };
  };
}

/** Whether a quote that was left open ran on to a later cell's opening quote, and took in the rows between. */
function isRunaway(cell: string, block: string): boolean {
  return cell.startsWith('"') && cell.includes("\n") && !block.includes(`"${cell.replaceAll('"', '""')}"`);
}

function quotingError(code: string, origin: Origin, line: number): Error {
  const cause = code === "CSV_QUOTE_NOT_CLOSED" ? "a quote is never closed" : "text follows a closing quote";
  const error = origin.error(`${cause} in this row; quote the whole cell, and double each quote inside it`, line);
  quotingErrors.add(error);
  return error;
}

/** The records before the first fault, and that fault's code. */
function parseQuoted(block: string, delimiter: string, parser: typeof parse): { records: string[][]; fault?: string } {
  const options = {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== " " && delimiter !== "\t",
    rtrim: delimiter !== " " && delimiter !== "\t",
  };
  try {
    return { records: parser(block, options) };
  } catch (error) {
    const { code, records } = error as { code?: string; records?: number };
    if (code === undefined || records === undefined) throw error;
    return { records: records === 0 ? [] : parser(block, { ...options, to: records }), fault: code };
  }
}

/** Refuses one enormous line before it is split. */
function checkCellCount(block: string, delimiter: string, origin: Origin, line: number): void {
  if (block.length <= sizeLimits.cells) return;
  let count = 0;
  for (let at = block.indexOf(delimiter); at >= 0 && count <= sizeLimits.cells; count++) {
    at = block.indexOf(delimiter, at + 1);
  }
  checkSize("cells", count, origin.place(line + lineAt(block, block.length - 1) - 1));
}
