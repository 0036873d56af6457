import { InputError } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";
import readWorkbook from "read-excel-file/universal";
import { type Origin, quote, quoteSome } from "../file/origin.js";
import { type Cell, firstRows, type Grid } from "./grid.js";
import { layoutOf, type Recognizer, sampleSize } from "./layout.js";
import { NameIndex } from "./names.js";
import { type Remark, repairWorkbook } from "./workbook-repair.js";

interface Worksheet extends Grid {
  readonly remarks: readonly Remark[];
}

/** One sheet of an .xlsx workbook: the one asked for, or else the only one that holds expected headers. */
export async function workbookGrid(
  bytes: Uint8Array,
  origin: Origin,
  recognizes: Recognizer,
  wanted?: string,
): Promise<Grid> {
  const sheet = chooseSheet(await readSheets(bytes, origin), origin, recognizes, wanted);
  for (const { reason, line } of sheet.remarks) origin.warn(reason, line);
  return sheet;
}

function chooseSheet(
  sheets: ReadonlyMap<string, Worksheet>,
  origin: Origin,
  recognizes: Recognizer,
  wanted?: string,
): Worksheet {
  const names = [...sheets.keys()];
  if (wanted !== undefined) {
    const name = new NameIndex(names).matches(String(wanted))[0] ?? names[Number(wanted) - 1];
    if (name !== undefined) return sheets.get(name)!;
    const remedy = suggest(String(wanted), names) || `; set \`sheet\` to one of ${quoteSome(names)}`;
    throw origin.error(`the workbook has no sheet ${quote(String(wanted))}${remedy}`);
  }

  const samples = new Map(names.map((name) => [name, firstRows(sheets.get(name)!.rows(), sampleSize)]));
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

async function readSheets(bytes: Uint8Array, origin: Origin): Promise<Map<string, Worksheet>> {
  try {
    const repaired = repairWorkbook(bytes, origin);
    const sheets = await readWorkbook(new Blob([repaired.bytes as Uint8Array<ArrayBuffer>]));
    return new Map(
      sheets.map(({ sheet, data }, position) => [
        sheet,
        {
          remarks: repaired.remarks[position] ?? [],
          mergesCells: true,
          *rows() {
            for (const [index, cells] of data.entries()) yield { cells: cells.map(cellOf), line: index + 1 };
          },
        },
      ]),
    );
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw origin.error("the workbook is damaged or cut short; save it again as .xlsx or CSV");
  }
}

function cellOf(value: unknown): Cell {
  if (value instanceof Date) return value.toJSON()?.replace(/(?:T00:00:00)?\.000Z$/, "") ?? "";
  return typeof value === "number" ? value : String(value ?? "");
}
