import { type Cell, firstRows, isBlank, type Row } from "./grid.js";
import { looksNumeric, type Recognizer, sampleSize } from "./layout.js";
import { isSpreadsheetError } from "./number-text.js";

/**
 * The rows of delimited text without those behind "#". A header there, as NumPy writes it, is kept. Where every row
 * begins with "#" and no space, as order numbers may, they are no comments.
 */
export function withoutComments(
  rows: () => Iterable<Row>,
  delimiter: string,
  recognizes: Recognizer,
  onSkipped?: (first: Row, count: number) => void,
): () => Iterable<Row> {
  const sample = firstRows(rows(), sampleSize);
  const marksLabels = sample.length > 1 && everyRowMarked(rows());
  const isComment = ({ marked, cells }: Row): boolean => {
    const first = String(cells[0]).trimStart();
    // A column may be headed "#" or "# of days", and a spreadsheet's errors begin with "#".
    if (!marked || isSpreadsheetError(first)) return false;
    return first === "#" ? delimiter === " " || cells.slice(1).every(isBlank) : !marksLabels || /^#\s/.test(first);
  };
  const header = commentedHeader(sample, isComment, delimiter, recognizes);
  const width = (header ?? sample.findLast((row) => !isComment(row)))?.cells.length ?? 1;
  let reported = false;

  return function* () {
    let [first, count]: [Row | undefined, number] = [undefined, 0];
    for (const row of rows()) {
      if (!isComment(row)) yield row;
      else if (row.line === header?.line) yield header!;
      else if (row.cells.length >= width && uncommented(row, delimiter).some(looksNumeric)) {
        first ??= row;
        count++;
      }
    }
    if (first && !reported) onSkipped?.(first, count);
    reported = true;
  };
}

/** Whether each row from the first with a number on begins with "#". */
function everyRowMarked(rows: Iterable<Row>): boolean {
  let begun = false;
  for (const { cells, marked } of rows) {
    if (cells.length < 2 || !cells.some(looksNumeric)) continue;
    if (!marked) return false;
    begun = true;
  }
  return begun;
}

/** The comment that heads the columns, where the first other row is already one of numbers. */
function commentedHeader(
  sample: readonly Row[],
  isComment: (row: Row) => boolean,
  delimiter: string,
  recognizes: Recognizer,
): Row | undefined {
  const known = (cells: readonly Cell[]): number => cells.filter((cell) => recognizes(String(cell).trim())).length;
  const start = sample.findIndex((row) => !isComment(row));
  const first = sample[start]?.cells;
  if (!first?.some(looksNumeric)) return undefined;
  const namesRunDown = known(first) === 1 && known(sample[start + 1]?.cells ?? first) > 0;
  let header: Row | undefined;
  let most = namesRunDown ? 0 : known(first);
  for (const row of sample.slice(0, start)) {
    const cells = uncommented(row, delimiter);
    const count = known(cells);
    if ((cells.length !== first.length && count < 2) || count < most || cells.some(looksNumeric)) continue;
    const keepsMark = /^#(?: of |\S)/.test(String(row.cells[0])) && !recognizes(String(cells[0]).trim());
    [header, most] = [keepsMark ? row : { ...row, cells }, count];
  }
  return header;
}

function uncommented({ cells: [first, ...rest] }: Row, delimiter: string): Cell[] {
  const text = String(first).replace(/^\s*#+\s*/, "");
  return text === "" && delimiter === " " ? rest : [text, ...rest];
}
