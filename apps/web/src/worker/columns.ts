// Each table's columns with their roles, as far as they can be read, so that a table at fault can be mended in the page.
import { type Conditions, type FoundFit, InputError, type Model } from "@quantile-io/core";
import { NameIndex, readTable, surveyTable } from "@quantile-io/io/internal";
import { readProblem } from "@quantile-io/problems";
import type { Reading } from "../request/request.js";
import {
  forReaders,
  labelsUsedIn,
  listable,
  namesIn,
  type Role,
  singleRoleOf,
  type TableColumn,
  withoutRole,
} from "../request/roles.js";
import type { Upload } from "../request/uploads.js";
import { reading } from "./problems.js";

export interface TableFacts {
  readonly name: string;
  /** Empty where the file could not be opened as a table. */
  readonly columns: readonly TableColumn[];
  /** The names down a long table that the model does not know, whether or not they have been renamed since. */
  readonly strayNames: readonly string[];
  readonly attributes: readonly string[];
}

const CELLS_SHOWN = 3;

/** The reader of the whole table reports the same fault, so here it only leaves the columns unknown. */
async function unlessFaulty(upload: Upload, facts: Promise<Omit<TableFacts, "name">>): Promise<TableFacts> {
  try {
    return { name: upload.name, ...(await facts) };
  } catch (error) {
    if (error instanceof InputError) return { name: upload.name, columns: [], strayNames: [], attributes: [] };
    throw error;
  }
}

export function columnsUnder(
  model: Model,
  upload: Upload,
  options: Reading & { readonly fit?: FoundFit },
): Promise<TableFacts> {
  const survey = reading(upload, async (bytes, file) => {
    const { columns, skipped, absent } = await surveyTable(bytes, model, { ...forReaders(options), file });
    const headers = new NameIndex(columns.map(({ header }) => header));
    const renamed = Object.keys(options.rename ?? {}).filter((name) => !headers.has(name) && !absent.includes(name));
    return {
      columns: columns.map((column) => ({
        ...column,
        role: (column.role !== "decision" && singleRoleOf(column.header, options)) || column.role,
      })),
      attributes: [
        ...new Set(
          columns.flatMap(({ attribute, header }) => (options.labels?.includes(header) ? [] : (attribute ?? []))),
        ),
      ],
      strayNames: [...renamed, ...skipped].sort(),
    };
  });
  return unlessFaulty(upload, survey);
}

/** The columns of a table of a kind, with the roles that the options give them. */
export function plainColumns(upload: Upload, options: Reading, kind: string | undefined): Promise<TableFacts> {
  const survey = reading(upload, async (bytes, file) => {
    const table = await readTable(bytes, { ...options, file, names: namesIn(options) });
    const rows = table.entries("decision").slice(0, CELLS_SHOWN);
    const columns = table.headers.map((header, at) => ({
      header,
      readAs: header,
      role: givenRoleOf(header, options),
      cells: rows.map((row) => table.text(row, at)),
    }));
    const { applied } = appliedTo([{ name: file, columns, strayNames: [], attributes: [] }], options);
    const attributes = kind === "choice" ? ((await attributesOfChoices(bytes, applied)) ?? options.attributes) : [];
    return { columns, strayNames: [], attributes: attributes ?? [] };
  });
  return unlessFaulty(upload, survey);
}

function givenRoleOf(header: string, options: Reading): Role {
  if (options.features?.includes(listable(header))) return "feature";
  if (options.amounts?.includes(header)) return "amount";
  return singleRoleOf(header, options) ?? (options.labels?.includes(header) ? "label" : "detected");
}

/** Those that would be weighed if none were named. Nothing where the table cannot be read that way. */
async function attributesOfChoices(bytes: Uint8Array, options: Reading): Promise<readonly string[] | undefined> {
  const told = { ...forReaders(options), attributes: undefined, otherColumns: labelsUsedIn(options) };
  try {
    return (await readProblem("choice", bytes, told)).settings.attributes;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Those columns with the uses that the reader of a kind found for them. */
export function withDetectedRoles(
  table: TableFacts,
  rows: readonly Pick<Conditions, "labels">[],
  amountNames: readonly string[],
): TableFacts {
  const labels = new NameIndex(Object.keys(rows[0]?.labels ?? {}));
  const amounts = new NameIndex(amountNames);
  const roleOf = ({ header, role }: TableColumn): Role =>
    role !== "detected" ? role : amounts.has(header) ? "amount" : labels.has(header) ? "label" : role;
  return { ...table, columns: table.columns.map((column) => ({ ...column, role: roleOf(column) })) };
}

/** Parts the options into those that apply to these tables, and the names whose roles rest because no table has them. */
export function appliedTo(tables: readonly TableFacts[], options: Reading): { applied: Reading; resting: string[] } {
  if (tables.some(({ columns }) => columns.length === 0)) return { applied: options, resting: [] };
  const present = new NameIndex([
    ...tables.flatMap(({ columns }) => columns.map(({ header }) => header)),
    ...tables.flatMap(({ strayNames, attributes }) => [...strayNames, ...attributes]),
    // Several tables give each row its file's name as a label.
    ...(tables.length > 1 ? ["file"] : []),
  ]);
  const resting = namesIn(options).filter((name) => !present.has(name));
  return { applied: resting.reduce(withoutRole, options), resting };
}
