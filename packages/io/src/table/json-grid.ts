import { checkSize } from "@quantile-io/core/internal";
import { isObject, kindOfJson, misplaced } from "../file/kind.js";
import { type Origin, quote } from "../file/origin.js";
import { parseJson } from "../json/parse.js";
import type { Cell, Grid } from "./grid.js";

/** Keys under which exports put their list of rows. */
const wrappers = ["observations", "decisions", "conditions", "rows", "records", "data"];
/** Parts of an entry whose keys are headers as they stand. */
const namedParts = ["values", "decision", "features", "labels"];
const predictionFields = ["status", "objective", "line", "cluster", "chance"];
const forms = 'write a list of objects such as [{"x": 1, "y": 2}], or one such object a line';

/** JSON or JSON Lines as a grid: objects, lists under a header list, or an object of columns. */
export function jsonGrid(text: string, origin: Origin): Grid {
  // Where the documents begin, the first one's members, and the members of each of its keys.
  const documentLines: number[] = [];
  const memberLines: number[] = [];
  const linesByKey = new Map<PropertyKey, number[]>();
  const documents = parseJson(text, origin, (path, line) => {
    if (path.length === 1) checkSize("rows", documentLines.push(line) - 1, origin.place(line));
    else if (path[0] !== 0) return;
    else if (path.length === 2) {
      checkSize("rows", memberLines.push(line) - 1, origin.place(line));
      if (typeof path[1] === "string") linesByKey.set(path[1], []);
    } else if (path.length === 3) checkSize("rows", linesByKey.get(path[1]!)?.push(line) ?? 0, origin.place(line));
  });

  const [first] = documents;
  const kind = kindOfJson(first);
  if (kind) throw origin.error(misplaced(kind, "a table"), 1);
  if (documents.length > 1) return gridOfEntries(documents, documentLines, origin);
  if (Array.isArray(first)) return gridOfEntries(first, memberLines, origin);
  if (!isObject(first)) throw origin.error(`this JSON is no table; ${forms}`, 1);

  const holdsRows = (key: string): boolean => Array.isArray(first[key]) && first[key].some(isContainer);
  const lists = Object.keys(first).filter(holdsRows);
  const key = lists.length === 1 ? lists[0] : wrappers.find((key) => lists.includes(key));
  if (key !== undefined) {
    const [entries, lines] = [first[key] as unknown[], linesByKey.get(key)!];
    // pandas' "split" form keeps the header apart.
    if (!Array.isArray(first.columns) || !Array.isArray(entries[0])) return gridOfEntries(entries, lines, origin);
    return gridOfEntries([first.columns, ...entries], [linesByKey.get("columns")![0] ?? 1, ...lines], origin);
  }
  const members = Object.entries(first);
  if (members.length === 0 || isObject(first.values) || !members.every(([, value]) => isContainer(value))) {
    return gridOfEntries(documents, documentLines, origin);
  }
  return gridOfColumns(members as [string, object][], linesByKey, origin);
}

function gridOfEntries(entries: readonly unknown[], lines: readonly number[], origin: Origin): Grid {
  const lists = Array.isArray(entries[0]);
  const stray = entries.findIndex((entry) => (lists ? !Array.isArray(entry) : !isObject(entry)));
  if (stray >= 0) throw origin.error(`this entry is no row of a table; ${forms}`, lines[stray]);
  if (lists) {
    const rows = (entries as unknown[][]).map((entry, at) => ({ cells: entry.map(cellOf), line: lines[at] }));
    return { rows: () => rows };
  }

  const columns = new Map<string, number>();
  const headerLines: number[] = [];
  entries.forEach((entry, at) => {
    for (const [header] of fieldsOf(entry as object)) {
      if (!columns.has(header)) columns.set(header, headerLines.push(lines[at]!) - 1);
    }
    checkSize("cells", columns.size * entries.length, origin.place(lines[at]));
  });
  return {
    *rows() {
      yield { cells: [...columns.keys()], line: lines[0], lines: headerLines };
      for (const [at, entry] of entries.entries()) {
        const cells = new Array<Cell>(columns.size).fill("");
        for (const [header, value] of fieldsOf(entry as object)) {
          const column = columns.get(header)!;
          if (cells[column] !== "") throw origin.error(`${quote(header)} is given twice; keep one`, lines[at]);
          cells[column] = cellOf(value);
        }
        yield { cells, line: lines[at] };
      }
    },
  };
}

type Field = [header: string, value: unknown];

/** An entry's cells by header. The parts of an `Observation`, or of a prediction, are spread into columns. */
function fieldsOf(entry: object): Field[] {
  const fields = Object.entries(entry);
  if (!fields.some(([, value]) => isObject(value))) return fields;
  // The user's names come first, so a field that `predict` adds gives way to them.
  const givesWay = (key: string): boolean =>
    predictionFields.includes(key) &&
    fields.some(([part, value]) => namedParts.includes(part) && isObject(value) && Object.hasOwn(value, key));
  return fields.flatMap(([key, value]): Field[] => {
    if (!isObject(value)) return givesWay(key) ? [] : [[key, value]];
    if (namedParts.includes(key)) return Object.entries(value);
    if (key === "attributes" && Object.values(value).every(isObject)) return attributeFields(value);
    const prefix = key === "limits" ? "" : `${key}.`;
    return Object.entries(value).flatMap(([name, part]) => limitFields(prefix + name, part));
  });
}

function attributeFields(attributes: object): Field[] {
  return Object.entries(attributes).flatMap(([attribute, amounts]) =>
    Object.entries(amounts).map(([variable, amount]): Field => [`${variable}.${attribute}`, amount]),
  );
}

function limitFields(header: string, value: unknown): Field[] {
  // In `Limits`, null lifts a limit, while an empty cell would keep the model's.
  if (value === null && /\.(?:lower|upper)$/.test(header))
    return [[header, header.endsWith("lower") ? -Infinity : Infinity]];
  if (!isObject(value)) return [[header, value]];
  return Object.entries(value).flatMap(([key, part]) =>
    limitFields(`${header}.${key === "coefficients" ? "coef" : key}`, part),
  );
}

/** Each member is a column: a list, or as pandas writes it, an object keyed by the row's index. */
function gridOfColumns(members: readonly [string, object][], lines: Map<PropertyKey, number[]>, origin: Origin): Grid {
  const headerLines = members.map(([header]) => lines.get(header)![0] ?? 1);
  const keys = new Set<string>();
  members.forEach(([header, column], at) => {
    const own = Object.keys(column);
    if (Array.isArray(column) && at > 0 && own.length !== keys.size) {
      const reason = `${quote(header)} has ${own.length} values and the others ${keys.size}; fill each gap with null`;
      throw origin.error(reason, headerLines[at]);
    }
    for (const key of own) keys.add(key);
    checkSize("cells", keys.size * members.length, origin.place(headerLines[at]));
  });
  return {
    *rows() {
      yield { cells: ["", ...members.map(([header]) => header)], line: headerLines[0], lines: [1, ...headerLines] };
      for (const [at, key] of [...keys].entries()) {
        const cells = members.map(([, column]) => (Object.hasOwn(column, key) ? cellOf(Reflect.get(column, key)) : ""));
        const cellLines = members.map(([header]) => lines.get(header)![at]);
        yield { cells: [key, ...cells], line: cellLines[0] ?? 1, lines: [undefined, ...cellLines] };
      }
    },
  };
}

function isContainer(value: unknown): boolean {
  return typeof value === "object" && value !== null;
}

function cellOf(value: unknown): Cell {
  if (value === null) return "";
  return typeof value === "number" || typeof value === "string" ? value : JSON.stringify(value);
}
