import { unzipSync } from "fflate";
import { checkBytes, fileLimits } from "../../file/limits.js";
import type { Origin } from "../../file/origin.js";
import { type DateFormat, type DateSystem, dateFormatOf } from "./dates.js";
import { Damage, RichText, scanXml } from "./xml.js";

/** A workbook's worksheets, and what their cells refer to. */
export interface Book {
  /** Each one's XML, by its name. Sheets that hold only a chart are left out. */
  readonly sheets: ReadonlyMap<string, Uint8Array>;
  readonly strings: readonly string[];
  /** By the position of a cell's style. */
  readonly dateFormats: readonly (DateFormat | undefined)[];
  readonly dateSystem: DateSystem;
  /** Libraries that cannot calculate ask the spreadsheet to, and save 0 as each result. */
  readonly awaitsCalculation: boolean;
}

interface Relation {
  readonly type: string;
  readonly path: string;
}

const isSet = (flag: string | undefined): boolean => flag === "1" || flag === "true";

export function openBook(bytes: Uint8Array, origin: Origin): Book {
  const parts = xmlParts(bytes, origin);
  const bookPath = [...parts.keys()].find((name) => /(?:^|\/)workbook\d*\.xml$/.test(name));
  if (!bookPath) throw origin.error("this zip archive is no .xlsx workbook; unpack it, or save it as .xlsx or CSV");
  const part = (path: string): Uint8Array => {
    const xml = parts.get(path.toLowerCase());
    if (!xml) throw new Damage(`no part ${path}`);
    return xml;
  };
  const relations = relationsIn(part(bookPath.replace(/[^/]+$/, "_rels/$&.rels")), bookPath.replace(/[^/]+$/, ""));
  const partOfType = (wanted: string, usualPath: string): Uint8Array | undefined =>
    parts.get(([...relations.values()].find(({ type }) => type === wanted)?.path ?? usualPath).toLowerCase());

  const sheets = new Map<string, Uint8Array>();
  let dateSystem: DateSystem = 1900;
  let awaitsCalculation = false;
  scanXml(part(bookPath), {
    open(name, attribute) {
      if (name === "workbookPr" && isSet(attribute("date1904"))) dateSystem = 1904;
      if (name === "calcPr") awaitsCalculation = isSet(attribute("fullCalcOnLoad"));
      const relation = name === "sheet" ? relations.get(attribute("id") ?? "") : undefined;
      if (relation?.type === "worksheet") sheets.set(attribute("name") ?? "", part(relation.path));
    },
  });
  const strings = partOfType("sharedStrings", "xl/sharedStrings.xml");
  const styles = partOfType("styles", "xl/styles.xml");
  return {
    sheets,
    strings: strings ? stringsIn(strings) : [],
    dateFormats: styles ? dateFormatsIn(styles) : [],
    dateSystem,
    awaitsCalculation,
  };
}

/** By their paths in lower case. Their sizes are checked before any is unpacked. */
function xmlParts(bytes: Uint8Array, origin: Origin): Map<string, Uint8Array> {
  const isXml = (name: string): boolean => /\.xml(?:\.rels)?$/i.test(name);
  let size = 0;
  // No entry can unpack to more than it declares, since that is the room that it is given.
  unzip(bytes, (name, declared) => {
    if (isXml(name)) size += declared;
    return false;
  });
  checkBytes(size, fileLimits.workbookBytes, "the workbook unpacks to", origin.file);
  const entries = Object.entries(unzip(bytes, isXml));
  return new Map(entries.map(([name, xml]) => [name.replaceAll("\\", "/").toLowerCase(), xml]));
}

function unzip(bytes: Uint8Array, wants: (name: string, size: number) => boolean): Record<string, Uint8Array> {
  try {
    return unzipSync(bytes, { filter: ({ name, originalSize }) => wants(name, originalSize) });
  } catch (error) {
    // The library numbers the faults that it finds in the data. A part that outgrows its room is the other kind.
    const { code, message } = error as { code?: unknown; message: string };
    throw typeof code === "number" || /out of bounds|too large/.test(message) ? new Damage(message) : error;
  }
}

function relationsIn(xml: Uint8Array, folder: string): Map<string, Relation> {
  const relations = new Map<string, Relation>();
  scanXml(xml, {
    open(name, attribute) {
      if (name !== "Relationship") return;
      const target = attribute("Target") ?? "";
      relations.set(attribute("Id") ?? "", {
        type: attribute("Type")?.split("/").at(-1) ?? "",
        path: target.startsWith("/") ? target.slice(1) : folder + target.replace(/^\.\//, ""),
      });
    },
  });
  return relations;
}

function stringsIn(xml: Uint8Array): string[] {
  const strings: string[] = [];
  const string = new RichText();
  scanXml(xml, {
    open: (name) => string.mark(name, true),
    text: (text) => string.add(text),
    close: (name) => (name === "si" ? strings.push(string.take()) : string.mark(name, false)),
  });
  return strings;
}

function dateFormatsIn(xml: Uint8Array): (DateFormat | undefined)[] {
  const codes = new Map<number, string | undefined>();
  const ids: number[] = [];
  let list = "";
  scanXml(xml, {
    open(name, attribute) {
      if (/^(?:numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(name)) list = name;
      else if (name === "numFmt" && list === "numFmts")
        codes.set(Number(attribute("numFmtId")), attribute("formatCode"));
      else if (name === "xf" && list === "cellXfs") ids.push(Number(attribute("numFmtId")));
    },
  });
  return ids.map((id) => dateFormatOf(id, codes.get(id)));
}
