import { defineModel, type Fit, InputError, type LearnerState, type Model } from "@quantile-io/core";
import { type ObservationOptions, readObservations, type Source } from "@quantile-io/io";
import { strToU8, zipSync } from "fflate";

export const utf8 = (text: string) => new TextEncoder().encode(text);

export const bakery = defineModel({
  sense: "maximize",
  objective: { loaves: 3, buns: 1 },
  variables: { loaves: { upper: 4 }, buns: {} },
  constraints: { oven: { coefficients: { loaves: 2, buns: 1 }, upper: 12 } },
});

export const bakeryFit: Fit = {
  formatVersion: 1,
  status: "optimal",
  method: "search",
  criterion: "rank",
  faces: "own",
  theta: 0.5,
  quorum: 1,
  norm: "inf",
  scale: "spread",
  spreads: { loaves: 0.1, buns: 2 },
  costNorm: "2",
  costLimits: [{ name: "c1", coefficients: { buns: 1 }, lower: 0, upper: null }],
  autoTau: true,
  upperBound: 2,
  warnings: ['a "quoted"\nwarning'],
  tau: 0.1 + 0.2,
  tauLowerBound: 0.3,
  tight: [{ kind: "row", name: "oven", side: "upper" }],
  size: 2,
  dimension: 0,
  cost: { loaves: 0.9, buns: 1e-300 },
  decision: { loaves: 4, buns: 4 },
  model: bakery,
  observations: [
    {
      values: { loaves: 4.1, buns: null },
      limits: { oven: { rhs: 11, coefficients: { buns: 2 } }, buns: { upper: 9 } },
      labels: Object.fromEntries([["__proto__", "Mon\u009b"]]),
      line: 2,
      tau: 0.3,
      distance: 0.1,
      inlier: true,
      tight: [{ kind: "bound", name: "buns", side: "upper" }],
    },
    { values: { loaves: 0, buns: 1 }, distance: null, inlier: false },
  ],
};

export const bakeryState: LearnerState = {
  formatVersion: 1,
  tight: [{ kind: "row", name: "oven", side: "upper" }],
  support: 2,
  batches: 2,
  changedAt: 1,
  theta: 0.75,
  tau: 0.1 + 0.2,
  autoTau: true,
  norm: "inf",
  unobserved: [],
  warmUp: [{ tau: 0.3, observations: [{ values: { loaves: 1 }, labels: { day: "Mon" }, line: 2, tau: 1 }] }],
  forced: [],
  patterns: [{ tight: [], count: 2, example: { values: { buns: 4 }, limits: { oven: { rhs: 9 } } } }],
  learned: [{ name: "May", checksum: "1f" }],
  model: bakery,
};

/** The message of the `InputError` that a reading ends in. */
export async function refusal(reading: Promise<unknown>): Promise<string> {
  try {
    await reading;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error("the input was accepted");
}

/** A cell, or the attributes and content of its XML. */
type SheetCell = string | number | null | { xml: string };

export function workbook(sheets: Record<string, SheetCell[][] | string>): Uint8Array {
  const names = Object.keys(sheets);
  const relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const cellXml = (cell: SheetCell, address: string) => {
    if (cell === null) return "";
    if (typeof cell === "object") return `<c r="${address}"${cell.xml}</c>`;
    if (typeof cell === "number") return `<c r="${address}"><v>${cell}</v></c>`;
    return `<c r="${address}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  };
  const rowXml = (cells: SheetCell[], row: number) =>
    `<row r="${row + 1}">${cells.map((cell, at) => cellXml(cell, `${"ABCDEFGH"[at]}${row + 1}`)).join("")}</row>`;
  const each = (xml: (name: string, at: number) => string) => names.map(xml).join("");
  const files = {
    "xl/workbook.xml": `<workbook xmlns:r="${relation}"><sheets>${each((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="s${at}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((_, at) => `<Relationship Id="s${at}" Type="${relation}/worksheet" Target="worksheets/sheet${at}.xml"/>`)}<Relationship Id="y" Type="${relation}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      Object.values(sheets).map((rows, at) => [
        `xl/worksheets/sheet${at}.xml`,
        `<worksheet><sheetData>${typeof rows === "string" ? rows : rows.map(rowXml).join("")}</sheetData></worksheet>`,
      ]),
    ),
  };
  const entries = Object.entries(files).map(([path, xml]) => [path, strToU8(xml)]);
  return zipSync(Object.fromEntries(entries), { mtime: "2020-01-01" });
}

/** The decisions that a file gives, and what was said of it. */
export async function readWithWarnings(source: Source, model: Model, options: ObservationOptions = {}) {
  const warnings: string[] = [];
  const onWarning = (message: string) => warnings.push(message);
  const rows = await readObservations(source, model, { file: "d", onWarning, ...options });
  return { rows, values: rows.map(({ values }) => values), warnings, said: warnings.join("\n") };
}

export const withVariables = (...names: string[]): Model =>
  defineModel({ variables: Object.fromEntries(names.map((name) => [name, {}])) });
