import { checkSize } from "@quantile-io/core/internal";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { checkBytes, fileLimits } from "../file/limits.js";
import type { Origin } from "../file/origin.js";

/** A workbook that the library can read, and what is wrong with each sheet's formulas. */
export interface Repaired {
  readonly bytes: Uint8Array;
  /** By the sheet's position. */
  readonly remarks: readonly (readonly Remark[])[];
}

export interface Remark {
  readonly reason: string;
  readonly line: number;
}

const isXml = (name: string): boolean => /\.xml(?:\.rels)?$/.test(name);
const attribute = (tag: string, name: string): string | undefined =>
  new RegExp(`\\s(?:\\w+:)?${name}=["']([^"']*)`).exec(tag)?.[1];

/**
 * Makes up for what the workbook library lacks. It unpacks any size, fills any gap, stumbles over chart sheets and
 * cells with no address, and takes a formula's saved result on trust.
 */
export function repairWorkbook(bytes: Uint8Array, origin: Origin): Repaired {
  let size = 0;
  // No entry can unpack to more than it declares, since that is the room that it is given.
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (isXml(name)) size += originalSize;
      checkBytes(size, fileLimits.workbookBytes, "the workbook unpacks to", origin.file);
      return isXml(name);
    },
  });
  const bookPath = Object.keys(parts).find((name) => /(?:^|\/)workbook\d*\.xml$/.test(name));
  if (!bookPath) throw origin.error("this zip archive is no .xlsx workbook; unpack it, or save it as .xlsx or CSV");
  const book = strFromU8(parts[bookPath]!);
  const relations =
    strFromU8(parts[bookPath.replace(/[^/]+$/, "_rels/$&.rels")]!).match(/<(?:\w+:)?Relationship\s[^<>]*>/g) ?? [];
  const targets = new Map(relations.map((tag) => [attribute(tag, "Id"), attribute(tag, "Target") ?? ""]));
  // Libraries that cannot calculate ask the spreadsheet to, and save 0 as each result.
  const awaitsCalculation = /\sfullCalcOnLoad=["'](?:1|true)/.test(book);

  const remarks: Remark[][] = [];
  let cells = 0;
  const withWorksheets = book.replace(/<(?:\w+:)?sheet\s(?:[^<>"]|"[^"<]*")*>(?:<\/(?:\w+:)?sheet>)?/g, (tag) => {
    const target = targets.get(attribute(tag, "id")) ?? "";
    const path = target.startsWith("/") ? target.slice(1) : bookPath.replace(/[^/]+$/, "") + target;
    const xml = strFromU8(parts[path]!);
    if (!xml.includes("sheetData")) return "";
    const { addressed, height, width } = withAddresses(xml);
    cells += Math.max(0, height - 1) * width;
    checkSize("rows", height - 1, origin.place());
    checkSize("cells", cells, origin.place());
    parts[path] = strToU8(checkFormulas(addressed, awaitsCalculation, remarks[remarks.push([]) - 1]!));
    return tag;
  });
  parts[bookPath] = strToU8(withWorksheets);
  return { bytes: zipSync(parts, { level: 0, mtime: "2020-01-01" }), remarks };
}

/** Gives each row and cell its address, and drops those that have only a style, however far out they lie. */
function withAddresses(xml: string): { addressed: string; height: number; width: number } {
  let [row, column, height, width] = [0, 0, 0, 0];
  const addressed = xml
    .replace(/<((?:\w+:)?(c|row))(\s[^<>]*?)?(\/?>(?:<\/\1>)?)/g, (tag, name, kind, rest = "", end: string) => {
      const [, letters, digits] = /\sr=["']([A-Z]*)(\d+)/.exec(rest) ?? [];
      if (kind === "row") [row, column] = [digits ? Number(digits) : row + 1, 0];
      else column = letters ? columnNumber(letters) : column + 1;
      if (end !== ">") return "";
      if (kind === "c") [height, width] = [Math.max(height, row, Number(digits ?? 0)), Math.max(width, column)];
      return digits ? tag : `<${name} r="${kind === "row" ? "" : columnLetters(column)}${row}"${rest}>`;
    })
    .replace(/<((?:\w+:)?row)\s[^<>]*>\s*<\/\1>|<(?:\w+:)?dimension\s[^<>]*\/>/g, "");
  return { addressed, height, width };
}

/** Takes out the results that were never calculated, and remarks on each kind of formula that gives no number. */
function checkFormulas(xml: string, awaitsCalculation: boolean, remarks: Remark[]): string {
  const remark = (attributes: string | undefined, reason: string): void => {
    const address = attribute(attributes ?? "", "r");
    if (address) remarks.push({ reason: `cell ${address} holds ${reason}`, line: Number(/\d+/.exec(address)) });
  };
  const failed = /<(?:\w+:)?c(?=\s[^<>]*\bt="e")([^<>]*)>(?:<[^<>]*>[^<#]*){1,4}#(?!N\/A)/.exec(xml);
  remark(failed?.[1], "a formula's error, and every such cell is read as empty; mend the formula");

  const formula =
    /(<(?:\w+:)?c(\s[^<>]*)>\s*<(?:\w+:)?f\b[^<>]*>(?:[^<]*<\/(?:\w+:)?f>)?)\s*(?:<(?:\w+:)?v>([^<]*)<\/(?:\w+:)?v>)?/g;
  const results = Array.from(xml.matchAll(formula), ([, , attributes, result]) => ({
    attributes,
    result: result ?? "",
  })).filter(({ attributes }) => !attributes!.includes('t="str"'));
  const allZero = results.every(({ result }) => Number(result) === 0);
  const isBlank = (result = ""): boolean => result === "" || (awaitsCalculation && allZero && result === "0");
  const unsaved = results.find(({ result }) => isBlank(result));
  const remedy = "recalculate and save the workbook";
  if (unsaved)
    remark(unsaved.attributes, `a formula with no saved result, and every such cell is read as empty; ${remedy}`);
  else if (awaitsCalculation || allZero) {
    const zero = results.find(({ result }) => result === "0");
    remark(
      zero?.attributes,
      `a formula whose saved result is 0, which may never have been calculated; if so, ${remedy}`,
    );
  }
  return unsaved
    ? xml.replace(formula, (cell, head, _, result) => (result === "0" && isBlank(result) ? head : cell))
    : xml;
}

function columnNumber(letters: string): number {
  let number = 0;
  for (let at = 0; at < letters.length; at++) number = number * 26 + letters.charCodeAt(at) - 64;
  return number;
}

function columnLetters(number: number): string {
  return number === 0
    ? ""
    : columnLetters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26));
}
