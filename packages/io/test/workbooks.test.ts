import { sizeLimits } from "@quantile-io/core";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { Origin } from "../src/file/origin.js";
import { dateFormatOf, dateText } from "../src/table/workbook/dates.js";
import { workbookGrid } from "../src/table/workbook/grid.js";
import { bakery, readWithWarnings as read, refusal, workbook } from "./support.js";

const cellsOf = (bytes: Uint8Array) =>
  Array.from(workbookGrid(bytes, new Origin({}), () => true).rows(), ({ cells }) => cells);

test.each([
  [45356 + 1 / 24, 22, undefined, "2024-03-05T01:00:00"],
  [45356.0416666, 164, "yyyy\\-mm\\-dd\\ hh:mm", "2024-03-05T01:00:00"],
  [45356.5 + 0.25 / 86400, 164, "d/m/yy h:mm:ss.00", "2024-03-05T12:00:00.250"],
  [45356, 164, "[$-409]mmm;@", "2024-03-05"],
  [13 / 24, 18, undefined, "13:00"],
  [1 / 24, 164, "hh:mm:ss AM/PM", "01:00:00"],
  [25 / 24, 46, undefined, "25:00:00"],
])("day %d in format %d %s is %s", (days, id, code, text) => {
  expect(dateText(days, dateFormatOf(id, code)!, 1900)).toBe(text);
});

test.each(['0.0 "days"', "[Red]#,##0\\h", "General", "0.00E+00", "_-* #,##0 [$USD]"])("%s is no date", (code) => {
  expect(dateFormatOf(164, code)).toBeUndefined();
});

test("reads shared strings in runs, entities, prefixes, truth values and the 1904 system", () => {
  const sheet =
    '<x:row><x:c t="s"><x:v>1</x:v></x:c><x:c t="b"><x:v>1</x:v></x:c><x:c r="D1" s="1"><x:v>1</x:v></x:c></x:row>';
  const parts = unzipSync(workbook({ S: sheet }));
  const strings =
    '<si><t>a</t></si><si><r><t xml:space="preserve">R&amp;D </t></r><r><t>&#233;</t></r><rPh><t>b</t></rPh></si>';
  parts["xl/sharedStrings.xml"] = strToU8(`<sst>${strings}</sst>`);
  parts["xl/workbook.xml"] = strToU8(
    strFromU8(parts["xl/workbook.xml"]!).replace("<sheets>", '<workbookPr date1904="1"/>$&'),
  );
  expect(cellsOf(zipSync(parts))).toEqual([["R&D é", "true", "", "1904-01-02"]]);
});

test("a long sheet is read whole, wherever its pieces end", () => {
  const rows = Array.from({ length: 20_000 }, (_, k) => [k, `é${k}`]);
  expect(JSON.stringify(cellsOf(workbook({ S: rows })))).toBe(JSON.stringify(rows));
});

test("too many rows are refused before the rest of the sheet is read", async () => {
  const tooFar = `<row r="${sizeLimits.rows + 2}"><c><v>1</v></c></row></damaged>`;
  expect(await refusal(read(workbook({ S: tooFar }), bakery))).toContain("rows, which is the limit");
});

test("a failure of ours is not blamed on the workbook", () => {
  const failing = () => {
    throw new RangeError("ours");
  };
  expect(() => workbookGrid(workbook({ S: [["buns"], [1]] }), new Origin({}), failing)).toThrow("ours");
});

test("a line with too many cells is refused, and not tried with another delimiter", async () => {
  const message = await refusal(read(`loaves,buns\n${",".repeat(sizeLimits.cells + 1)}`, bakery));
  expect(message).toMatch(/^d:2: more than 20,000,000 cells/);
});
