import { suggest } from "@quantile-io/core/internal";
import { type Origin, quote, quoteSome } from "../../file/origin.js";
import { firstRows, type Grid } from "../grid.js";
import { layoutOf, type Recognizer, sampleSize } from "../layout.js";
import { NameIndex } from "../names.js";
import { type Book, openBook } from "./book.js";
import { Worksheet } from "./worksheet.js";
import { Damage } from "./xml.js";

/** One sheet of an .xlsx workbook: the one asked for, or else the only one that holds expected headers. */
export function workbookGrid(bytes: Uint8Array, origin: Origin, recognizes: Recognizer, wanted?: string): Grid {
  try {
    const book = openBook(bytes, origin);
    const sheet = new Worksheet(chooseSheet(book, origin, recognizes, wanted), book, origin);
    sheet.warnOfFormulas();
    return sheet;
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    throw origin.error("the workbook is damaged or cut short; save it again as .xlsx or CSV");
  }
}

function chooseSheet(book: Book, origin: Origin, recognizes: Recognizer, wanted?: string): Uint8Array {
  const { sheets } = book;
  const names = [...sheets.keys()];
  if (wanted !== undefined) {
    const name = new NameIndex(names).matches(String(wanted))[0] ?? names[Number(wanted) - 1];
    if (name !== undefined) return sheets.get(name)!;
    const remedy = suggest(String(wanted), names) || `; set \`sheet\` to one of ${quoteSome(names)}`;
    throw origin.error(`the workbook has no sheet ${quote(String(wanted))}${remedy}`);
  }

  const topOf = (name: string): Grid => new Worksheet(sheets.get(name)!, book, origin, sampleSize);
  const samples = new Map(names.map((name) => [name, firstRows(topOf(name).rows(), sampleSize)]));
  const used = names.filter((name) => samples.get(name)!.length > 0);
  const fitting = used.filter((name) => layoutOf(samples.get(name)!, recognizes).across > 0);
  const [name, other] = fitting.length > 0 ? fitting : used;
  if (name === undefined) throw origin.error("the workbook is empty; give a header, and a row for each entry");
  if (other !== undefined) {
    throw origin.error(
      `the table may be on any of ${quoteSome(fitting.length > 0 ? fitting : used)}; set \`sheet\` to one`,
    );
  }
  if (used.length > 1)
    origin.warn(`only sheet ${quote(name)} has known headers, so it is read; for another, set \`sheet\``);
  return sheets.get(name)!;
}
