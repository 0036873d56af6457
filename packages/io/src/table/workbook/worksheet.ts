import { checkSize } from "@quantile-io/core/internal";
import type { Origin } from "../../file/origin.js";
import type { Cell, Grid, Row } from "../grid.js";
import type { Book } from "./book.js";
import { dateText, isoDateText } from "./dates.js";
import { type Attribute, Damage, RichText, scanXml, type XmlHandlers } from "./xml.js";

/** A cell's row, counted from 1, and its column, counted from 0. */
type Address = readonly [line: number, column: number];

/** One worksheet's cells. Those that have only a style take no room, however far out they lie. */
export class Worksheet implements Grid {
  readonly mergesCells = true;
  readonly #book: Book;
  readonly #origin: Origin;
  /** By line. Empty rows and cells are holes. */
  readonly #rows: (Cell[] | undefined)[] = [];
  #filledRows = 0;
  #width = 0;
  /** The first formula that failed and the first with no saved result, and all whose result is 0. */
  #failed: Address | undefined;
  #unsaved: Address | undefined;
  readonly #zeros: Address[] = [];
  #hasOtherResult = false;

  /** Reads at least `rowsWanted` rows that are not empty, or all. The limits on size are checked as it goes. */
  constructor(xml: Uint8Array, book: Book, origin: Origin, rowsWanted = Infinity) {
    this.#book = book;
    this.#origin = origin;
    scanXml(xml, { ...cellScanner((cell) => this.#add(cell)), hasEnough: () => this.#filledRows > rowsWanted });
    if (!book.awaitsCalculation || this.#hasOtherResult) return;
    for (const [line, column] of this.#zeros) this.#rows[line]![column] = "";
    this.#unsaved ??= this.#zeros[0];
  }

  *rows(): Generator<Row> {
    for (let line = 1; line < this.#rows.length; line++) {
      const stored = this.#rows[line];
      const cells: Cell[] = [];
      for (let column = 0; stored && column < this.#width; column++) cells.push(stored[column] ?? "");
      yield { cells, line };
    }
  }

  /** Points out each kind of formula that gives no number. */
  warnOfFormulas(): void {
    const warn = (address: Address | undefined, reason: string): void => {
      if (address) this.#origin.warn(`cell ${lettersOf(address[1])}${address[0]} holds ${reason}`, address[0]);
    };
    const remedy = "recalculate and save the workbook";
    warn(this.#failed, "a formula's error, and every such cell is read as empty; mend the formula");
    warn(this.#unsaved, `a formula with no saved result, and every such cell is read as empty; ${remedy}`);
    if (this.#unsaved || (this.#hasOtherResult && !this.#book.awaitsCalculation)) return;
    warn(this.#zeros[0], `a formula whose saved result is 0, which may never have been calculated; if so, ${remedy}`);
  }

  #add(cell: StoredCell): void {
    const { line, column, type, text } = cell;
    const value = this.#valueOf(cell);
    if (type === "e" && value === "") this.#failed ??= [line, column];
    if (cell.hasFormula && type !== "str") {
      if (text === "") this.#unsaved ??= [line, column];
      else if (text === "0") this.#zeros.push([line, column]);
      else this.#hasOtherResult = true;
    }
    if (value === "") return;
    if (line >= this.#rows.length || column >= this.#width) {
      this.#width = Math.max(this.#width, column + 1);
      const height = Math.max(line, this.#rows.length - 1) - 1;
      checkSize("rows", height, this.#origin.place());
      checkSize("cells", Math.max(height, 1) * this.#width, this.#origin.place());
    }
    if (!this.#rows[line]) {
      // Room for just the cells that the rows above had, since a list that grows takes several times that.
      this.#rows[line] = new Array(this.#width);
      this.#filledRows++;
    }
    this.#rows[line][column] = value;
  }

  #valueOf({ type, style, text }: StoredCell): Cell {
    if (text === "" || type === "str" || type === "inlineStr") return text;
    if (type === "b") return text === "1" || text === "true" ? "true" : "false";
    if (type === "e") return text === "#N/A" ? text : "";
    if (type === "d") return isoDateText(text);
    if (type === "s") {
      const string = this.#book.strings[Number(text)];
      if (string === undefined) throw new Damage(`no string ${text}`);
      return string;
    }
    const number = Number(text);
    if (Number.isNaN(number)) return text;
    const format = this.#book.dateFormats[style];
    return format ? dateText(number, format, this.#book.dateSystem) : number;
  }
}

/** A cell as the XML gives it. */
interface StoredCell {
  line: number;
  column: number;
  type: string | undefined;
  style: number;
  text: string;
  hasFormula: boolean;
}

/** Tells of each cell in turn, in one object that it reuses. A row or cell with no address follows the last one. */
function cellScanner(onCell: (cell: StoredCell) => void): XmlHandlers {
  const cell: StoredCell = { line: 0, column: -1, type: undefined, style: 0, text: "", hasFormula: false };
  const inline = new RichText();
  let withinValue = false;
  const openCell = (attribute: Attribute): void => {
    const [, letters, digits] = /^([A-Z]+)(\d+)$/.exec(attribute("r") ?? "") ?? [];
    cell.column = letters ? columnOf(letters) : cell.column + 1;
    cell.line = Number(digits) || cell.line || 1;
    cell.type = attribute("t");
    cell.style = Number(attribute("s") ?? 0);
    cell.text = "";
    cell.hasFormula = false;
  };
  return {
    open(name, attribute) {
      if (name === "c") openCell(attribute);
      else if (name === "v") withinValue = true;
      else if (name === "f") cell.hasFormula = true;
      else if (name !== "row") inline.mark(name, true);
      else {
        const stated = attribute("r") ?? "";
        [cell.line, cell.column] = [/^[1-9]\d*$/.test(stated) ? Number(stated) : cell.line + 1, -1];
      }
    },
    text(text) {
      if (withinValue) cell.text += text;
      else inline.add(text);
    },
    close(name) {
      if (name === "v") [withinValue, cell.text] = [false, cell.text.trim()];
      else if (name === "is") cell.text = inline.take();
      else if (name === "c") onCell(cell);
      else inline.mark(name, false);
    },
  };
}

function columnOf(letters: string): number {
  let number = 0;
  for (let at = 0; at < letters.length; at++) number = number * 26 + letters.charCodeAt(at) - 64;
  return number - 1;
}

function lettersOf(column: number): string {
  return column < 0 ? "" : lettersOf(Math.floor(column / 26) - 1) + String.fromCharCode(65 + (column % 26));
}
